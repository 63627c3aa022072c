package dev.segswarm.benchmarks.catalogue;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.Scratch;
import dev.segswarm.benchmarks.rig.ServedProgramme;
import dev.segswarm.benchmarks.rig.SharedThreads;
import dev.segswarm.benchmarks.rig.Usage;
import dev.segswarm.benchmarks.rig.Zipf;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.Traffic;
import dev.segswarm.demo.internal.media.Ladder;
import dev.segswarm.demo.internal.media.Player;
import dev.segswarm.demo.internal.media.PlayerSettings;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.transport.RtcConfig;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A seeder with a catalogue: its start, its cost while idle, and what viewers get from it. */
@Command(name = "scripts/benchmark catalogue", mixinStandardHelpOptions = true)
public final class CatalogueBenchmark implements Callable<Integer> {
  private static final Duration SEGMENT = Duration.ofSeconds(2);

  /** Each title plays for half an hour. */
  private static final int SEGMENTS = 900;

  private static final int SCALE = 10;
  private static final double MOST_GROWTH = 12;
  private static final Duration IDLE = Duration.ofSeconds(30);
  private static final Duration JOIN_GAP = Duration.ofMillis(200);
  private static final Duration WARM_UP = Duration.ofSeconds(30);

  private record Idle(Duration toStart, long heap) {}

  private record Viewer(SwarmNode node, Player player) {}

  /** Sums over all viewers. */
  private record Received(long fromSeeder, long fromOrigin, long stalls, long wrong) {
    static Received by(List<Viewer> viewers) {
      List<Traffic> traffic = viewers.stream().map(each -> each.node.traffic()).toList();
      List<Player.Figures> played = viewers.stream().map(each -> each.player.figures()).toList();
      return new Received(
          traffic.stream().mapToLong(Traffic::p2pBytes).sum(),
          traffic.stream().mapToLong(Traffic::httpBytes).sum(),
          played.stream().mapToLong(each -> each.stalls() + (each.startup() < 0 ? 1 : 0)).sum(),
          played.stream().mapToLong(Player.Figures::wrongSegments).sum());
    }
  }

  @Option(names = "--titles", description = "Each has three renditions (default: 2000)")
  private int titles = 2000;

  @Option(
      names = "--viewers",
      description = "How many watch; 0 leaves that part out (default: 200)")
  private int viewerCount = 200;

  @Option(names = "--seconds", description = "How long the viewers are measured (default: 60)")
  private int seconds = 60;

  @Option(names = "--no-idle", description = "Leave out the part without viewers")
  private boolean noIdle;

  private boolean passed = true;

  public static void main(String[] arguments) {
    Rig.run(new CatalogueBenchmark(), arguments);
  }

  @Override
  public Integer call() throws Exception {
    List<StreamContent> video =
        IntStream.of(62_500, 125_000, 250_000)
            .mapToObj(bytes -> StreamContent.noise(SEGMENTS, SEGMENT.toNanos(), 1, bytes))
            .toList();
    try (var origin = new ServedProgramme(new Ladder(video, null));
        var scratch = new Scratch(2_000_000_000L)) {
      if (!noIdle) {
        Idle few = idle(origin, titles / SCALE, scratch.path);
        Idle many = idle(origin, titles, scratch.path);
        checkGrowth("the live heap", (double) many.heap / few.heap);
        checkGrowth("the time to start", (double) many.toStart.toNanos() / few.toStart.toNanos());
      }
      if (viewerCount > 0) {
        watch(origin, scratch.path);
      }
    }
    return passed ? 0 : 1;
  }

  /** The cache is tiny, so that the heap shows what the titles themselves cost. */
  private Idle idle(ServedProgramme origin, int count, Path folder) throws Exception {
    try (var seeder = new CatalogueSeeder(origin, count, folder, "cache-size = 1MB")) {
      Usage before = seeder.process.usage();
      long start = System.nanoTime();
      Thread.sleep(IDLE.toMillis());
      double cores =
          (double) seeder.process.usage().cpu().minus(before.cpu()).toNanos()
              / (System.nanoTime() - start);
      long heap = seeder.liveHeap();
      System.out.printf(
          "%d titles: all joined after %.1f s; live heap %.1f MB, resident %d MB%n",
          count,
          seeder.toStart.toMillis() / 1e3,
          heap / 1e6,
          seeder.process.usage().residentBytes() / 1_000_000);
      checkStart(seeder);
      passed &=
          Rig.check(
              cores < 0.1, "idle, it took %.1f%% of a core (target: under 10%%)", 100 * cores);
      return new Idle(seeder.toStart, heap);
    }
  }

  private void checkStart(CatalogueSeeder seeder) {
    long dropped = seeder.trackerStat("droppedConnections");
    passed &=
        Rig.check(
            seeder.toAnnounce.toSeconds() < 120 && dropped == 0,
            "announced in all swarms after %d s (target: 120 s), and dropped by the tracker %d times",
            seeder.toAnnounce.toSeconds(),
            dropped);
    passed &=
        Rig.check(
            seeder.mostThreads() < 100,
            "%d threads at most (target: under 100)",
            seeder.mostThreads());
  }

  private void checkGrowth(String what, double ratio) {
    passed &=
        Rig.check(
            ratio <= MOST_GROWTH,
            "%d times the titles took %.1f times %s (target: %.0f)",
            SCALE,
            ratio,
            what,
            MOST_GROWTH);
  }

  /** The viewers give nothing to each other, and turn to the origin when the seeder is late. */
  private void watch(ServedProgramme origin, Path folder) throws Exception {
    try (var seeder =
        new CatalogueSeeder(
            origin, titles, folder, "store = " + folder.resolve("store"), "store-size = 2GB")) {
      LoaderSettings settings =
          LoaderSettings.builder()
              .trackerAnnounce(List.of(seeder.tracker.url().toString()))
              .rtcConfig(RtcConfig.withoutServers())
              .consumeOnly(true)
              .cachedSegmentsCount(2)
              .build();
      SharedThreads threads = new SharedThreads(settings);
      Zipf popularity = new Zipf(titles);
      Set<Integer> watched = new HashSet<>();
      List<Viewer> viewers = new ArrayList<>();
      while (viewers.size() < viewerCount) {
        int title = popularity.next();
        watched.add(title);
        SwarmNode node = threads.node(settings);
        Player player =
            new Player(
                node,
                origin.titleUrl(title),
                origin.broadcast(),
                PlayerSettings.usual(origin.broadcast().programme()));
        player.start(part -> {});
        viewers.add(new Viewer(node, player));
        Thread.sleep(JOIN_GAP.toMillis());
        seeder.mostThreads();
      }
      Thread.sleep(WARM_UP.toMillis());
      System.out.printf(
          "%d viewers of %d of the %d titles, with a store on disk:%n",
          viewerCount, watched.size(), titles);
      measure(seeder, viewers);
      checkStart(seeder);
    }
  }

  private void measure(CatalogueSeeder seeder, List<Viewer> viewers) throws Exception {
    Received before = Received.by(viewers);
    Usage usedBefore = seeder.process.usage();
    long start = System.nanoTime();
    for (int second = 0; second < seconds; second++) {
      Thread.sleep(1000);
      seeder.mostThreads();
    }
    Usage used = seeder.process.usage();
    double elapsed = System.nanoTime() - start;
    Received after = Received.by(viewers);
    long given = after.fromSeeder - before.fromSeeder;
    double share = (double) given / (given + after.fromOrigin - before.fromOrigin);
    System.out.printf(
        "The seeder sent %.0f Mbit/s with %.2f cores; live heap %d MB, peak resident %d MB%n",
        8e3 * given / elapsed,
        used.cpu().minus(usedBefore.cpu()).toNanos() / elapsed,
        seeder.liveHeap() / 1_000_000,
        used.peakBytes() / 1_000_000);
    passed &=
        Rig.check(
            share >= 0.9,
            "%.1f%% of the viewers' bytes came from the seeder (target: 90%%)",
            100 * share);
    passed &=
        Rig.check(
            after.stalls == 0 && after.wrong == 0,
            "%d stalls and %d wrong segments, warm-up included",
            after.stalls,
            after.wrong);
  }
}
