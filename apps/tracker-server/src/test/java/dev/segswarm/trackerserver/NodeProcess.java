package dev.segswarm.trackerserver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Program;
import dev.segswarm.trackerserver.internal.cluster.RedisSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A node in a JVM of its own, to be killed or starved of memory. */
final class NodeProcess implements AutoCloseable {
  private final Program program;
  private final int port = Ports.free();

  NodeProcess(List<String> jvmFlags, String... redisUris) {
    var arguments = new ArrayList<>(List.of(String.valueOf(port)));
    arguments.addAll(List.of(redisUris));
    program = Program.start(Program.java(jvmFlags, getClass().getName(), arguments));
    Patience.await().until(() -> !program.isAlive() || program.out().contains("ready"));
    assertThat(program.out()).as("%s", program).contains("ready");
  }

  public static void main(String[] args) throws Exception {
    var builder = TrackerServer.builder().port(Integer.parseInt(args[0]));
    if (args.length > 1) {
      var usual = RedisSettings.of(List.of(args).subList(1, args.length));
      builder.redis(new RedisSettings(usual.servers(), Duration.ofSeconds(3), usual.timeout()));
    }
    try (TrackerServer server = builder.start()) {
      System.out.println("ready");
      server.awaitStop();
    }
  }

  int port() {
    return port;
  }

  /** Waits for the process to end. */
  String awaitOutput() {
    program.exitCode();
    return program.out() + program.err();
  }

  @Override
  public void close() {
    program.close();
  }
}
