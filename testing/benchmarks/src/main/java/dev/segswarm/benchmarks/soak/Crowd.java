package dev.segswarm.benchmarks.soak;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.ServedProgramme;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.demo.internal.media.Player;
import dev.segswarm.demo.internal.media.PlayerSettings;
import dev.segswarm.player.Seeder;
import dev.segswarm.transport.Dialect;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** A seeder and some viewers who stay for the whole run, and visitors who come and go. */
final class Crowd implements AutoCloseable {
  private static final int RESIDENTS = 4;
  private static final int VISITORS = 4;
  private static final int CACHED_SEGMENTS = 12;
  private static final int VISITORS_SEGMENTS = 3;
  private static final PlayerSettings HABITS =
      new PlayerSettings(5 * Nanos.SECOND, 30 * Nanos.SECOND, false);

  /** Sums over all nodes, past and present. Each connection has two ends. */
  record Totals(
      long linkEnds, long p2pBytes, long httpBytes, long bans, long segments, long wrongSegments) {
    private Totals plus(SwarmNode member, int played, int wrong) {
      NodeStatus node = status(member);
      return new Totals(
          linkEnds + node.counts().linksOpened(),
          p2pBytes + node.p2pBytes(),
          httpBytes + node.httpBytes(),
          bans + node.counts().peersBanned(),
          segments + played,
          wrongSegments + wrong);
    }

    private Totals plus(Viewer viewer) {
      Player.Figures figures = viewer.player.figures();
      return plus(viewer.node, figures.segments(), figures.wrongSegments());
    }

    long connections() {
      return linkEnds / 2;
    }
  }

  private record Viewer(SwarmNode node, Player player, AtomicLong playedAt) {
    void close() {
      player.stop();
      node.close();
    }
  }

  private final URI tracker;
  private final ServedProgramme origin;
  private final SwarmNode seeder;
  private final List<Viewer> residents = new ArrayList<>();
  private final Deque<Viewer> visitors = new ArrayDeque<>();
  private Totals departed = new Totals(0, 0, 0, 0, 0, 0);
  private int arrivals;

  Crowd(URI tracker, ServedProgramme origin) {
    this.tracker = tracker;
    this.origin = origin;
    seeder = node().dialects(Set.of(Dialect.values())).build();
    Seeder.start(seeder, List.of(origin.playlistUrl()));
    while (residents.size() < RESIDENTS) {
      residents.add(view(node()));
    }
    while (visitors.size() < VISITORS) {
      visitors.add(visit());
    }
  }

  void replaceOldestVisitor() {
    Viewer leaving = visitors.remove();
    departed = departed.plus(leaving);
    leaving.close();
    visitors.add(visit());
  }

  Totals totals() {
    Totals totals = departed.plus(seeder, 0, 0);
    for (Viewer viewer : viewers()) {
      totals = totals.plus(viewer);
    }
    return totals;
  }

  /**
   * How many more segments the caches could hold. That goes up and down with the machine's load.
   */
  int cacheRoom() {
    return Stream.concat(Stream.of(seeder), viewers().stream().map(Viewer::node))
        .mapToInt(
            node ->
                node.settings().cachedSegmentsCount()
                    - status(node).swarms().stream().mapToInt(swarm -> swarm.segmentsHeld()).sum())
        .sum();
  }

  /** The longest that any resident has now gone without a segment. */
  Duration longestSilence() {
    return residents.stream()
        .map(viewer -> Duration.ofNanos(System.nanoTime() - viewer.playedAt.get()))
        .max(Comparator.naturalOrder())
        .orElseThrow();
  }

  @Override
  public void close() {
    viewers().forEach(Viewer::close);
    seeder.close();
  }

  /** Some visitors speak a stock dialect, and a few of those one that only the seeder knows. */
  private Viewer visit() {
    SettingsBuilder<SwarmNode> settings = node();
    arrivals++;
    if (arrivals % 4 == 0) {
      settings.scheduling(Scheduling.PRIORITY);
    }
    // A visit is short, and its first segments would otherwise come from the origin.
    settings.p2pOnly(arrivals % 3 != 0).cachedSegmentsCount(VISITORS_SEGMENTS);
    if (arrivals % 16 == 0) {
      settings.dialects(Set.of(Dialect.V0_6));
    }
    return view(settings);
  }

  private Viewer view(SettingsBuilder<SwarmNode> settings) {
    SwarmNode node = settings.build();

    Player player = new Player(node, origin.playlistUrl(), origin.broadcast(), HABITS);
    AtomicLong playedAt = new AtomicLong(System.nanoTime());
    player.start(sequence -> playedAt.set(System.nanoTime()));
    return new Viewer(node, player, playedAt);
  }

  private SettingsBuilder<SwarmNode> node() {
    return Rig.node(tracker).cachedSegmentsCount(CACHED_SEGMENTS);
  }

  private List<Viewer> viewers() {
    return Stream.concat(residents.stream(), visitors.stream()).toList();
  }

  /** Fails if the node's loop has stopped turning. */
  private static NodeStatus status(SwarmNode node) {
    Engine engine = node.unwrap(Engine.class);
    return CompletableFuture.supplyAsync(engine::status, engine.loop())
        .orTimeout(1, TimeUnit.MINUTES)
        .join();
  }
}
