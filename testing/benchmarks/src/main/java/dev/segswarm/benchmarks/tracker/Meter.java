package dev.segswarm.benchmarks.tracker;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The CPU time that handshakes have cost the servers since a moment. */
final class Meter {
  private final Crowd crowd;
  private final List<Service> nodes;
  private final @Nullable Service redis;
  private final Reading start;

  private record Reading(
      long nanos, long handshakes, long nodeMicros, long redisMicros, long scriptMicros) {}

  Meter(Crowd crowd, List<Service> nodes, @Nullable Service redis) throws IOException {
    this.crowd = crowd;
    this.nodes = nodes;
    this.redis = redis;
    start = read();
  }

  /** Returns the nodes' microseconds for a handshake. */
  double print(String label) throws IOException {
    Reading end = read();
    double handshakes = end.handshakes - start.handshakes;
    double micros = (end.nodeMicros - start.nodeMicros) / handshakes;
    System.out.printf(
        "  %s: %.0f handshakes a second, %.1f us of CPU each, %.0f a CPU second%n",
        label, handshakes * 1e9 / (end.nanos - start.nanos), micros, 1e6 / micros);
    if (redis != null) {
      System.out.printf(
          "    and in Redis %.1f us each, which includes %.1f us for each announce's script%n",
          (end.redisMicros - start.redisMicros) / handshakes,
          (end.scriptMicros - start.scriptMicros) * Crowd.OFFERS / handshakes);
    }
    return micros;
  }

  private Reading read() throws IOException {
    return new Reading(
        System.nanoTime(),
        crowd.handshakes(),
        nodes.stream().mapToLong(Service::cpuMicros).sum(),
        redis == null ? 0 : redis.cpuMicros(),
        redis == null ? 0 : redis.info("cmdstat_evalsha:calls=\\d+,usec"));
  }
}
