package dev.segswarm.benchmarks.transfer;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.ServedProgramme;
import dev.segswarm.benchmarks.rig.Usage;
import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.Dialect;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Takes turns between a bare channel and a loader that drains a seeder, and compares the rates. */
@Command(name = "scripts/benchmark transfer", mixinStandardHelpOptions = true)
public final class TransferBenchmark implements Callable<Integer> {
  private static final double TARGET = 0.85;
  private static final String SWARM = "transfer";
  private static final int SEGMENT_BYTES = 1_000_000;
  private static final Duration SEGMENT = Duration.ofSeconds(2);
  private static final int SEGMENTS = 100;
  private static final int QUEUE = 10;
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  /**
   * What a loader speaks with the seeder. Scheduling by priority keeps it to the stock messages.
   */
  private enum Protocol {
    EXTENSION("the extension", Scheduling.DEADLINE, Dialect.V2_3),
    V2_3("dialect 2.3", Scheduling.PRIORITY, Dialect.V2_3),
    V2_2("dialect 2.2", Scheduling.PRIORITY, Dialect.V2_2),
    V0_6("dialect 0.6", Scheduling.PRIORITY, Dialect.V0_6);

    private final String label;
    private final Scheduling scheduling;
    private final Dialect dialect;

    Protocol(String label, Scheduling scheduling, Dialect dialect) {
      this.label = label;
      this.scheduling = scheduling;
      this.dialect = dialect;
    }
  }

  /** Bytes per second, and the CPU seconds that both ends spent on each gigabyte. */
  private record Cost(double rate, double cpu) {}

  @Option(names = "--rounds", description = "Measured rounds, after three to warm up (default: 7)")
  private int rounds = 7;

  public static void main(String[] arguments) {
    Rig.run(new TransferBenchmark(), arguments);
  }

  @Override
  public Integer call() throws Exception {
    Map<Protocol, List<Cost>> ratios = new EnumMap<>(Protocol.class);
    List<Double> inTurns = new ArrayList<>();
    try (var tracker = TrackerServer.builder().port(0).start();
        var origin =
            new ServedProgramme(
                StreamContent.noise(SEGMENTS, SEGMENT.toNanos(), 1, SEGMENT_BYTES), "127.0.0.1");
        var seeder =
            Rig.node(tracker.url())
                .dialects(EnumSet.allOf(Dialect.class))
                .cachedSegmentsCount(SEGMENTS)
                .build();
        var bare = new BareChannel()) {
      fill(seeder, origin);
      for (int round = -2; round <= rounds; round++) {
        Cost baseline = cost(SEGMENTS, () -> bare.measure(SEGMENTS * SEGMENT_BYTES));
        double waiting = bare.measureInTurns(SEGMENTS, SEGMENT_BYTES);
        System.out.printf(
            "%-8s MB/s: bare %5.1f, bare in turns %5.1f",
            round < 1 ? "warm-up" : "round " + round, baseline.rate / 1e6, waiting / 1e6);
        if (round >= 1) {
          inTurns.add(waiting / baseline.rate);
        }
        for (Protocol protocol : Protocol.values()) {
          Cost cost = drain(tracker.url(), origin, protocol);
          System.out.printf(", %s %5.1f", protocol.label, cost.rate / 1e6);
          if (round >= 1) {
            ratios
                .computeIfAbsent(protocol, key -> new ArrayList<>())
                .add(new Cost(cost.rate / baseline.rate, cost.cpu / baseline.cpu));
          }
        }
        System.out.println();
      }
    }
    System.out.printf(
        "Asked for one segment at a time, as the stock dialects demand, the bare channel itself carries %.0f%%%n",
        100 * Rig.median(inTurns));
    boolean holds = true;
    for (Map.Entry<Protocol, List<Cost>> measured : ratios.entrySet()) {
      double ratio = Rig.median(measured.getValue().stream().map(Cost::rate).toList());
      holds &=
          Rig.check(
              ratio >= TARGET,
              "%s: %.0f%% of the bare channel's rate in the median round (target: %.0f%%), for %.2f times its CPU",
              measured.getKey().label,
              100 * ratio,
              100 * TARGET,
              Rig.median(measured.getValue().stream().map(Cost::cpu).toList()));
    }
    return holds ? 0 : 1;
  }

  private static Cost cost(int segments, Callable<Double> transfer) throws Exception {
    Duration before = Usage.of(ProcessHandle.current()).cpu();
    double rate = transfer.call();
    Duration spent = Usage.of(ProcessHandle.current()).cpu().minus(before);
    return new Cost(rate, (double) spent.toNanos() / segments / SEGMENT_BYTES);
  }

  private void fill(SwarmNode seeder, ServedProgramme origin) throws InterruptedException {
    Engine engine = seeder.unwrap(Engine.class);
    var options = new TrackOptions(TrackOptions.Role.SEEDER, SWARM, 0, SEGMENT, false);
    List<Segment> all = segments(origin, 0, SEGMENTS);
    engine.loop().execute(() -> engine.open(RenditionId.of(SWARM), options, event -> {}).load(all));
    long bytes = (long) SEGMENTS * SEGMENT_BYTES;
    Rig.await("the seeder to fill", PATIENCE, () -> seeder.traffic().httpBytes() >= bytes);
  }

  /** The rate at which a new loader takes the stream, counted from its first segment's arrival. */
  private Cost drain(URI tracker, ServedProgramme origin, Protocol protocol) throws Exception {
    BlockingQueue<LoaderEvent.SegmentLoaded> arrivals = new LinkedBlockingQueue<>();
    try (SwarmNode node =
        Rig.node(tracker)
            .scheduling(protocol.scheduling)
            .dialects(Set.of(protocol.dialect))
            .p2pOnly(true)
            .p2pOnlyTimeout(PATIENCE)
            .build()) {
      HybridLoader loader = node.loader().build();
      loader.on(LoaderEvent.SegmentLoaded.class, arrivals::add);
      loader.load(segments(origin, 0, 1), SWARM);
      Map<Long, LoaderEvent.SegmentLoaded> arrived = new HashMap<>();
      takeNext(arrivals, arrived);
      Cost cost =
          cost(
              SEGMENTS - 1,
              () -> {
                long start = System.nanoTime();
                for (int next = 1; next < SEGMENTS; ) {
                  loader.load(segments(origin, next, Math.min(SEGMENTS, next + QUEUE)), SWARM);
                  takeNext(arrivals, arrived);
                  while (arrived.containsKey((long) next)) {
                    next++;
                  }
                }
                return 1e9 * (SEGMENTS - 1) * SEGMENT_BYTES / (System.nanoTime() - start);
              });
      arrived.forEach(
          (sequence, event) -> {
            if (event.peerId().isEmpty() || !origin.matches(event)) {
              throw new IllegalStateException("segment " + sequence + " is wrong, or no peer's");
            }
          });
      return cost;
    }
  }

  private static void takeNext(
      BlockingQueue<LoaderEvent.SegmentLoaded> arrivals,
      Map<Long, LoaderEvent.SegmentLoaded> arrived)
      throws InterruptedException {
    LoaderEvent.SegmentLoaded event = arrivals.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    if (event == null) {
      throw new IllegalStateException("no segment came from the seeder");
    }
    arrived.put(event.segment().sequence().orElseThrow(), event);
  }

  private static List<Segment> segments(ServedProgramme origin, int first, int end) {
    List<Segment> queue = new ArrayList<>();
    for (int i = first; i < end; i++) {
      queue.add(origin.segment(i).toBuilder().priority(i - first).build());
    }
    return queue;
  }
}
