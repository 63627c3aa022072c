package dev.segswarm.benchmarks.scheduling;

import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.Locale;

/** Plays the same five minutes of a short and of a long video in a simulated swarm. */
public final class SchedulingBenchmark {
  private static final int SHORT = 500;
  private static final int LONG = 50_000;
  private static final int VIEWERS = 8;
  private static final int ROUNDS = 8;
  private static final Duration PLAYED = Duration.ofMinutes(5);

  private SchedulingBenchmark() {}

  public static void main(String[] arguments) {
    double brief = Double.MAX_VALUE;
    double lengthy = Double.MAX_VALUE;
    for (int round = 0; round < ROUNDS; round++) {
      brief = Math.min(brief, microsPerSegment(SHORT));
      lengthy = Math.min(lengthy, microsPerSegment(LONG));
    }
    System.out.printf(
        Locale.ROOT,
        "CPU for each segment played: %.0f us in a playlist of %d, %.0f us in one of %d; ratio %.2f%n",
        brief,
        SHORT,
        lengthy,
        LONG,
        lengthy / brief);
  }

  private static double microsPerSegment(int segments) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    try (Swarm swarm = Swarm.simulated(1).stream(TestStream.vod(segments, 500_000))) {
      for (int i = 0; i < VIEWERS; i++) {
        swarm.viewer();
      }
      // Reading the playlist once is not scheduling.
      swarm.runFor(Duration.ofSeconds(30));
      long before = threads.getCurrentThreadCpuTime();
      swarm.runFor(PLAYED);
      long played = VIEWERS * PLAYED.toSeconds() / 2;
      return (threads.getCurrentThreadCpuTime() - before) / 1e3 / played;
    }
  }
}
