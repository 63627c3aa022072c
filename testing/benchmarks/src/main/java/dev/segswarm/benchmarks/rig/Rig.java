package dev.segswarm.benchmarks.rig;

import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.transport.RtcConfig;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import picocli.CommandLine;

/** The start, the waits and the verdict of a benchmark. */
public final class Rig {
  private Rig() {}

  /** Runs a picocli command that needs WebRTC, and exits with its code. */
  public static void run(Object command, String[] arguments) {
    if (System.getenv("SEGSWARM_ISOLATED") == null) {
      System.err.println("This benchmark needs a network namespace, which this system refuses");
      System.exit(1);
    }
    HybridLoader.isSupported()
        .reason()
        .ifPresent(
            reason -> {
              System.err.println("WebRTC cannot run here: " + reason);
              System.exit(1);
            });
    System.exit(new CommandLine(command).execute(arguments));
  }

  /** A node that talks to one tracker and no STUN server. */
  public static SettingsBuilder<SwarmNode> node(URI tracker) {
    return SwarmNode.builder()
        .trackerAnnounce(List.of(tracker.toString()))
        .rtcConfig(RtcConfig.withoutServers());
  }

  public static void await(String what, Duration limit, BooleanSupplier condition)
      throws InterruptedException {
    long end = System.nanoTime() + limit.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() > end) {
        throw new IllegalStateException("waited " + limit.toSeconds() + " s in vain for " + what);
      }
      Thread.sleep(100);
    }
  }

  public static double median(List<Double> values) {
    double[] sorted = values.stream().mapToDouble(Double::doubleValue).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  /** Prints a criterion with its outcome, and gives that outcome. */
  public static boolean check(boolean holds, String format, Object... values) {
    System.out.println((holds ? "ok      " : "FAILED  ") + format.formatted(values));
    return holds;
  }
}
