package dev.segswarm.benchmarks.tracker;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.Usage;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A server under measurement, in a process of its own. */
record Service(Process process, InetSocketAddress address) implements AutoCloseable {
  private static final Path ROOT = Path.of(System.getProperty("segswarm.root"));
  private static final String HOST = "127.0.0.1";

  static Service segswarm(String... flags) throws IOException, InterruptedException {
    var command = new ArrayList<>(List.of(ROOT.resolve("segswarm").toString(), "tracker"));
    command.addAll(List.of(flags));
    command.add("--port");
    return start(command);
  }

  static Service bittorrentTracker() throws IOException, InterruptedException {
    return start(
        List.of(
            "node", ROOT.resolve("testing/acceptance/src/test/web/tracker.js").toString(), HOST));
  }

  static Service redis() throws IOException, InterruptedException {
    return start(List.of("redis-server", "--bind", HOST, "--save", "", "--port"));
  }

  long residentBytes() throws IOException {
    return Usage.of(process.toHandle()).residentBytes();
  }

  /** In user and system mode together. */
  long cpuMicros() {
    return process.info().totalCpuDuration().orElseThrow().toNanos() / 1000;
  }

  /** A figure of a Redis server's INFO, by a pattern for its line up to the figure. */
  long info(String name) throws IOException {
    try (var socket = new Socket(HOST, address.getPort())) {
      socket.getOutputStream().write("INFO ALL\r\nQUIT\r\n".getBytes(StandardCharsets.US_ASCII));
      String info = new String(socket.getInputStream().readAllBytes(), StandardCharsets.US_ASCII);
      return Long.parseLong(info.replaceFirst("(?s).*\n" + name + "[:=](\\d+).*", "$1"));
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private static Service start(List<String> commandBeforePort)
      throws IOException, InterruptedException {
    int port;
    try (var free = new ServerSocket(0)) {
      port = free.getLocalPort();
    }
    var command = new ArrayList<>(commandBeforePort);
    command.add(String.valueOf(port));
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    var service = new Service(process, new InetSocketAddress(HOST, port));
    Rig.await(command.get(0), Duration.ofMinutes(2), service::listens);
    return service;
  }

  private boolean listens() {
    try (var socket = new Socket(HOST, address.getPort())) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }
}
