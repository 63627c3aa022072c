package dev.segswarm.benchmarks.tracker;

import dev.segswarm.benchmarks.rig.Rig;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Loads bittorrent-tracker, a lone node and a cluster in turn, and says what each costs. */
@Command(name = "scripts/benchmark tracker", mixinStandardHelpOptions = true)
public final class TrackerBenchmark implements Callable<Integer> {
  private static final double TARGET = 2.5;
  private static final int SWARM_SIZE = 100;

  @Option(names = "--peers", description = "Peers, a multiple of 1000 (default: 15000)")
  private int peers = 15_000;

  @Option(names = "--seconds", description = "Length of each measurement (default: 5)")
  private int seconds = 5;

  @Option(names = "--rate", description = "Handshakes a second in a steady load (default: 2000)")
  private int rate = 2000;

  private long lost;

  private record Cost(double handshakesPerCpuSecond, long residentBytes) {}

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new TrackerBenchmark()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Cost stock = alone("bittorrent-tracker", Service.bittorrentTracker());
    lost = 0;
    Cost ours = alone("segswarm", Service.segswarm());
    cluster();
    double ratio = ours.handshakesPerCpuSecond / stock.handshakesPerCpuSecond;
    double memory = (double) ours.residentBytes / stock.residentBytes;
    boolean holds =
        Rig.check(
            ratio >= TARGET,
            "%.2f times the handshakes per CPU second (target: %.1f)",
            ratio,
            TARGET);
    holds &= Rig.check(memory < 1, "%.2f times the memory (target: under 1)", memory);
    holds &= Rig.check(lost == 0, "%d handshakes lost by segswarm", lost);
    return holds ? 0 : 1;
  }

  private Cost alone(String name, Service tracker) throws IOException {
    System.out.printf("%s, swarms of %d%n", name, SWARM_SIZE);
    try (var crowd = new Crowd(List.of(tracker.address()), SWARM_SIZE);
        tracker) {
      long idle = tracker.residentBytes();
      System.out.printf("  no peers: %.0f MB%n", idle / 1e6);
      long resident = idle;
      // Memory is read after load, which also warms up the compiler.
      for (int size : List.of(peers / 10, peers)) {
        crowd.growTo(size);
        crowd.saturate(Duration.ofSeconds(seconds));
        long before = resident;
        resident = tracker.residentBytes();
        System.out.printf(
            "  %d peers: %.0f MB, %.1f kB a peer, %.1f kB for each added%n",
            size,
            resident / 1e6,
            resident / 1e3 / size,
            (resident - before) / 1e3 / (size == peers ? size * 0.9 : size));
      }
      double micros = measure(crowd, List.of(tracker), null);
      return new Cost(1e6 / micros, resident);
    }
  }

  private void cluster() throws IOException, InterruptedException {
    System.out.printf("segswarm, three nodes and Redis, one swarm of %d%n", peers);
    try (var redis = Service.redis();
        var first = node(redis);
        var second = node(redis);
        var third = node(redis);
        var crowd = new Crowd(List.of(first.address(), second.address(), third.address()), peers)) {
      long empty = redis.info("used_memory");
      crowd.growTo(peers);
      System.out.printf(
          "  Redis memory: %d bytes a peer%n", (redis.info("used_memory") - empty) / peers);
      // Three compilers share the machine.
      crowd.saturate(Duration.ofSeconds(7L * seconds));
      long bytes = traffic(redis);
      long handshakes = crowd.handshakes();
      measure(crowd, List.of(first, second, third), redis);
      System.out.printf(
          "  Redis traffic: %d bytes a handshake%n",
          (traffic(redis) - bytes) / (crowd.handshakes() - handshakes));
    }
  }

  private static Service node(Service redis) throws IOException, InterruptedException {
    return Service.segswarm("--redis", "redis://127.0.0.1:" + redis.address().getPort());
  }

  private static long traffic(Service redis) throws IOException {
    return redis.info("total_net_input_bytes") + redis.info("total_net_output_bytes");
  }

  /** Returns the nodes' CPU microseconds for a handshake at full load. */
  private double measure(Crowd crowd, List<Service> nodes, @Nullable Service redis)
      throws IOException {
    Duration time = Duration.ofSeconds(seconds);
    var full = new Meter(crowd, nodes, redis);
    crowd.saturate(time);
    double micros = full.print("full load");
    var steady = new Meter(crowd, nodes, redis);
    Histogram relay = crowd.pace(rate, time);
    steady.print("steady load");
    System.out.printf(
        "  relay latency in the steady load: median %.2f ms, 99th percentile %.2f ms%n",
        relay.getValueAtPercentile(50) / 1e3, relay.getValueAtPercentile(99) / 1e3);
    lost += crowd.lost();
    return micros;
  }
}
