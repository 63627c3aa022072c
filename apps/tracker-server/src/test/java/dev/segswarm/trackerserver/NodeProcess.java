package dev.segswarm.trackerserver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.trackerserver.internal.cluster.RedisSettings;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** A node in a JVM of its own, to be killed or starved of memory. */
final class NodeProcess implements AutoCloseable {
  private final Process process;
  private final int port = Redis.freePort();

  NodeProcess(List<String> jvmFlags, String... redisUris) throws IOException {
    var command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(jvmFlags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), getClass().getName()));
    command.add(String.valueOf(port));
    command.addAll(List.of(redisUris));
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    assertThat(process.inputReader().lines().anyMatch("ready"::equals)).isTrue();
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
  String awaitOutput() throws InterruptedException {
    assertThat(process.waitFor(TestSocket.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    return process.inputReader().lines().collect(Collectors.joining("\n"));
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
