package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Ports;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Real redis-server processes on loopback, behind a password: one, or a cluster. */
final class Redis implements AutoCloseable {
  private static final String PASSWORD = "p@ss";

  private final Path folder;
  private final boolean clustered;
  private final Map<Integer, Process> servers = new LinkedHashMap<>();
  private final Map<Integer, Integer> busPorts = new HashMap<>();

  Redis(Path folder, int serverCount) throws Exception {
    this.folder = folder;
    clustered = serverCount > 1;
    var create = new ArrayList<>(List.of("--cluster", "create"));
    for (int i = 0; i < serverCount; i++) {
      create.add("127.0.0.1:" + add());
    }
    if (clustered) {
      create.add("--cluster-yes");
      assertThat(cli(ports().get(0), create.toArray(String[]::new))).contains("slots covered");
      awaitReady();
    }
  }

  /** Names only the first server, from which the nodes must find any others. */
  String uri() {
    return "redis://:" + PASSWORD.replace("@", "%40") + "@127.0.0.1:" + ports().get(0);
  }

  List<Integer> ports() {
    return List.copyOf(servers.keySet());
  }

  /** Starts one more server, and returns its port. */
  int add() throws Exception {
    int port = Ports.free();
    launch(port);
    return port;
  }

  /** Starts a server with no data. */
  void launch(int port) throws Exception {
    var command = new ArrayList<>(List.of("redis-server", "--bind", "127.0.0.1", "--save", ""));
    command.addAll(
        List.of("--port", "" + port, "--requirepass", PASSWORD, "--masterauth", PASSWORD));
    if (clustered) {
      busPorts.putIfAbsent(port, Ports.free());
      command.addAll(List.of("--cluster-enabled", "yes", "--cluster-config-file", port + ".conf"));
      command.addAll(
          List.of("--cluster-port", "" + busPorts.get(port), "--repl-diskless-sync-delay", "0"));
      command.addAll(List.of("--dbfilename", port + ".rdb"));
    }
    var server = new ProcessBuilder(command).directory(folder.toFile());
    servers.put(port, server.redirectOutput(ProcessBuilder.Redirect.DISCARD).start());
    await().until(() -> cli(port, "ping").contains("PONG"));
  }

  /** Starts a replica of a member of the cluster, and returns its port once it has caught up. */
  int replicate(int primary) throws Exception {
    int replica = add();
    cli(replica, "cluster", "meet", "127.0.0.1", "" + primary, "" + busPorts.get(primary));
    String id = cli(primary, "cluster", "myid").strip();
    await().until(() -> cli(replica, "cluster", "replicate", id).contains("OK"));
    await().until(() -> cli(replica, "info", "replication").contains("master_link_status:up"));
    for (int port : ports()) {
      await().until(() -> cli(port, "cluster", "replicas", id).contains(":" + replica));
    }
    return replica;
  }

  void awaitReady() {
    for (int port : clustered ? ports() : List.<Integer>of()) {
      await().until(() -> cli(port, "cluster", "info").contains("cluster_state:ok"));
    }
  }

  void kill(int port) {
    servers.get(port).destroyForcibly().onExit().join();
  }

  void signalAll(String signal) throws Exception {
    for (Process server : servers.values()) {
      new ProcessBuilder("sh", "-c", "kill -" + signal + " " + server.pid()).start().waitFor();
    }
  }

  String cli(int port, String... arguments) throws IOException {
    var command = new ArrayList<>(List.of("redis-cli", "-p", "" + port));
    command.addAll(List.of(arguments));
    var cli = new ProcessBuilder(command).redirectErrorStream(true);
    cli.environment().put("REDISCLI_AUTH", PASSWORD);
    return new String(cli.start().getInputStream().readAllBytes(), StandardCharsets.ISO_8859_1);
  }

  /** What all servers print for a command. */
  String all(String... arguments) throws IOException {
    var output = new StringBuilder();
    for (int port : ports()) {
      output.append(cli(port, arguments));
    }
    return output.toString();
  }

  /** A figure from INFO, added up over the servers. */
  long total(String name) throws IOException {
    return Pattern.compile("(?m)^" + name + ":(\\d+)")
        .matcher(all("info", "stats"))
        .results()
        .mapToLong(match -> Long.parseLong(match.group(1)))
        .sum();
  }

  @Override
  public void close() {
    ports().forEach(this::kill);
  }
}
