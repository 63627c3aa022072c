package dev.segswarm.benchmarks.shaped;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.ServedProgramme;
import dev.segswarm.benchmarks.shaped.ShapedViewer.Figures;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.sim.Impairments;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.demo.simulation.Mode;
import dev.segswarm.demo.simulation.Outcome;
import dev.segswarm.demo.simulation.Scenario;
import dev.segswarm.demo.simulation.Simulation;
import dev.segswarm.trackerserver.TrackerServer;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Real viewers of a live stream on delayed, lossy and limited links, beside the simulator. */
@Command(name = "scripts/benchmark shaped", mixinStandardHelpOptions = true)
public final class ShapedBenchmark implements Callable<Integer> {
  static final StreamContent PROGRAMME = StreamContent.noise(0, 2 * Nanos.SECOND, 1, 500_000);

  private static final String HUB = "10.77.0.1";
  private static final int DELAY_MILLIS = 15;

  private static final String DOWNLINK = "20Mbit";
  private static final int JOIN_GAP_SECONDS = 1;
  private static final int SETTLE_SECONDS = 14;

  /** What shape-link lets wait in an uplink. */
  private static final int QUEUE_MILLIS = 100;

  /** Not a multiple of the segment's length, so that hiccups meet each phase of it. */
  private static final int HICCUP_EVERY_MILLIS = 14_500;

  /** Each request that a hiccup holds takes one, and playlists must still be answered. */
  private static final int THREADS_PER_VIEWER = 12;

  /** The last segment that counts may be fetched until it is played. */
  private static final int DRAIN_SECONDS = 8;

  @Option(names = "--viewers", description = "How many watch (default: 16)")
  private int viewers = 16;

  @Option(names = "--seconds", description = "How long is measured (default: 120)")
  private int seconds = 120;

  @Option(names = "--loss", description = "Percent lost on each link, each way (default: 0.25)")
  private double lossPercent = 0.25;

  @Option(
      names = "--uplinks",
      arity = "2",
      description = "Those of each half (default: 4Mbit 10Mbit)")
  private List<String> uplinks = List.of("4Mbit", "10Mbit");

  @Option(
      names = "--hiccup",
      description = "Seconds of every 14.5 in which the origin begins no segment (default: 0)")
  private int hiccupSeconds;

  @Option(names = "--http-only", description = "Turns peers off, in both")
  private boolean httpOnly;

  private record Result(
      double copies, double stallRatio, long stalls, double startup, long wrong) {}

  public static void main(String[] arguments) {
    Rig.run(new ShapedBenchmark(), arguments);
  }

  @Override
  public Integer call() throws Exception {
    // Refuses bad options before the long run.
    Scenario scenario = scenario();
    shell("ip link add name net address 02:00:00:00:00:01 type bridge");
    shell("ip address add " + HUB + "/24 dev net && ip link set dev net up");
    Result real = runReal();
    System.out.println("                     copies  offload  stall ratio  stalls  start-up");
    print("real", real);
    for (int seed = 1; seed <= 3; seed++) {
      print("simulated, seed " + seed, simulate(scenario, seed));
    }
    return Rig.check(real.wrong == 0, "%d wrong segments", real.wrong) ? 0 : 1;
  }

  private Result runReal() throws Exception {
    try (var tracker = TrackerServer.builder().bind(InetAddress.getByName(HUB)).port(0).start();
        var origin = new ServedProgramme(PROGRAMME, HUB, viewers * THREADS_PER_VIEWER)) {
      if (hiccupSeconds > 0) {
        origin.silences(
            new Impairments.Silences(
                HICCUP_EVERY_MILLIS * Nanos.MILLI, hiccupSeconds * Nanos.SECOND));
      }
      return watch(tracker.url().toString(), origin);
    }
  }

  /** The viewers end before their tracker, or each would warn that it is gone. */
  private Result watch(String trackerUrl, ServedProgramme origin) throws Exception {
    List<ShapedHost> hosts = new ArrayList<>();
    try {
      while (hosts.size() < viewers) {
        String uplink = uplinks.get(hosts.size() % 2);
        var access = new ShapedHost.Access(DELAY_MILLIS, lossPercent, uplink, DOWNLINK);
        hosts.add(
            new ShapedHost(
                hosts.size(),
                access,
                List.of(trackerUrl, origin.playlistUrl(), String.valueOf(!httpOnly))));
      }
      for (ShapedHost host : hosts) {
        host.figures();
        TimeUnit.SECONDS.sleep(JOIN_GAP_SECONDS);
      }
      TimeUnit.SECONDS.sleep(SETTLE_SECONDS);
      return measure(hosts, origin);
    } finally {
      for (ShapedHost host : hosts) {
        host.close();
      }
    }
  }

  private Result measure(List<ShapedHost> hosts, ServedProgramme origin) throws Exception {
    List<Figures> before = figures(hosts);
    long first = origin.broadcast().elapsed() / PROGRAMME.segmentNanos();
    String pings = shell("ping -q -i 0.2 -w " + seconds + " 10.77.0.10 | tail -n 2");
    List<Figures> after = figures(hosts);
    long end = origin.broadcast().elapsed() / PROGRAMME.segmentNanos();
    TimeUnit.SECONDS.sleep(DRAIN_SECONDS);

    System.out.printf("From the origin to one viewer, under load:%n%s", pings);
    System.out.printf(
        "A viewer had %.1f peers on average%n", sum(after, Figures::peers) / (double) viewers);
    double stalled = sum(after, Figures::stalled) - sum(before, Figures::stalled);
    double played = sum(after, Figures::played) - sum(before, Figures::played);
    return new Result(
        origin.copies(first, end),
        stalled / (stalled + played),
        sum(after, Figures::stalls) - sum(before, Figures::stalls),
        Rig.median(after.stream().map(each -> each.startup() / 1e9).toList()),
        sum(after, Figures::wrong));
  }

  /** The same audience and links. A packet between two viewers crosses both their links. */
  private Scenario scenario() {
    int joining = viewers * JOIN_GAP_SECONDS;
    String text =
        String.join(
            "\n",
            "viewers = " + viewers,
            "join-over = " + joining + "s",
            "measure-from = " + (joining + SETTLE_SECONDS) + "s",
            "measure-for = " + seconds + "s",
            "round-trip = " + 4 * DELAY_MILLIS + "ms",
            "origin-round-trip = " + 2 * DELAY_MILLIS + "ms",
            "uplinks = " + uplinks.get(0) + ":50%, " + uplinks.get(1) + ":50%",
            "downlink = " + DOWNLINK,
            "uplink-queue = " + QUEUE_MILLIS + "ms",
            String.format(Locale.ROOT, "loss = %.4f%%", 2 * lossPercent),
            "silence-every = " + (hiccupSeconds > 0 ? HICCUP_EVERY_MILLIS : 0) + "ms",
            "silence-for = " + hiccupSeconds + "s",
            "unreachable-pairs = 0");
    return Scenario.parse("shaped", text);
  }

  private Result simulate(Scenario scenario, int seed) {
    Outcome outcome = Simulation.run(scenario, httpOnly ? Mode.HTTP_ONLY : Mode.DEADLINE, seed);
    return new Result(
        outcome.originCopies(),
        outcome.stallRatio(),
        outcome.stalls(),
        outcome.startup().toNanos() / 1e9,
        outcome.wrongSegments());
  }

  private void print(String label, Result result) {
    System.out.printf(
        "%-20s %6.2f %7.1f%% %12.4f %7d %7.2f s%n",
        label,
        result.copies,
        100 * (1 - result.copies / viewers),
        result.stallRatio,
        result.stalls,
        result.startup);
  }

  private static List<Figures> figures(List<ShapedHost> hosts) throws IOException {
    List<Figures> all = new ArrayList<>();
    for (ShapedHost host : hosts) {
      all.add(host.figures());
    }
    return all;
  }

  private static long sum(List<Figures> all, ToLongFunction<Figures> figure) {
    return all.stream().mapToLong(figure).sum();
  }

  private static String shell(String commands) throws IOException, InterruptedException {
    Process shell =
        new ProcessBuilder("bash", "-o", "pipefail", "-c", commands)
            .redirectErrorStream(true)
            .start();
    String output = new String(shell.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (shell.waitFor() != 0) {
      throw new IOException(commands + " failed: " + output);
    }
    return output;
  }
}
