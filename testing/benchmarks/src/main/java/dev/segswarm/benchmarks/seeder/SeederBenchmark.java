package dev.segswarm.benchmarks.seeder;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.ServedProgramme;
import dev.segswarm.benchmarks.rig.Usage;
import dev.segswarm.benchmarks.seeder.Audience.Viewer;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.trackerserver.TrackerServer;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs {@code segswarm seed} as a process, and has many viewers watch from it at 1 Mbit/s each. */
@Command(name = "scripts/benchmark seeder", mixinStandardHelpOptions = true)
public final class SeederBenchmark implements Callable<Integer> {
  private static final int SEGMENT_BYTES = 250_000;
  private static final Duration SEGMENT = Duration.ofSeconds(2);
  private static final int SEGMENTS = 256;
  private static final long MEMORY_TARGET = 400_000_000;
  private static final Duration JOIN_GAP = Duration.ofMillis(100);
  private static final int WARM_UP_TURNS = 5;

  @Option(names = "--viewers", description = "How many watch (default: 200)")
  private int viewerCount = 200;

  @Option(names = "--seconds", description = "How long is measured (default: 60)")
  private int seconds = 60;

  public static void main(String[] arguments) {
    Rig.run(new SeederBenchmark(), arguments);
  }

  @Override
  public Integer call() throws Exception {
    var stream = StreamContent.noise(SEGMENTS, SEGMENT.toNanos(), 1, SEGMENT_BYTES);
    try (var tracker = TrackerServer.builder().port(0).start();
        var origin = new ServedProgramme(stream, "127.0.0.1")) {
      Process seeder = seed(origin, tracker.url());
      try {
        Rig.await("the seeder", Duration.ofMinutes(1), () -> origin.copies(0, SEGMENTS) >= 1);
        List<Viewer> viewers = gather(new Audience(origin, tracker.url()));
        watch(viewers, WARM_UP_TURNS);
        return measure(viewers, seeder.toHandle()) ? 0 : 1;
      } finally {
        seeder.destroyForcibly();
      }
    }
  }

  private static Process seed(ServedProgramme origin, URI tracker) throws IOException {
    String launcher = System.getProperty("segswarm.root") + "/segswarm";
    List<String> command = new ArrayList<>(List.of(launcher, "seed", origin.playlistUrl()));
    command.addAll(List.of("--tracker", tracker.toString(), "--stun", "none", "--port", "0"));
    ProcessBuilder builder = new ProcessBuilder(command).inheritIO();
    builder.environment().remove("SEGSWARM_ISOLATED");
    return builder.start();
  }

  private List<Viewer> gather(Audience audience) throws InterruptedException {
    List<Viewer> viewers = new ArrayList<>();
    while (viewers.size() < viewerCount) {
      viewers.add(audience.join(viewers.size()));
      Thread.sleep(JOIN_GAP.toMillis());
    }
    Rig.await(
        "all to find the seeder",
        Duration.ofMinutes(3),
        () -> viewers.stream().noneMatch(Viewer::isWaiting));
    List<Double> waits = waits(viewers);
    System.out.printf(
        "%d viewers joined; the first segment took %.1f s in the median, and %.1f s at worst%n",
        viewerCount, Rig.median(waits), waits.get(waits.size() - 1));
    return viewers;
  }

  /** In each turn every viewer asks for one segment, at its own moment. */
  private static void watch(List<Viewer> viewers, long turns) throws InterruptedException {
    long start = System.nanoTime();
    for (long i = 0; i < turns * viewers.size(); i++) {
      TimeUnit.NANOSECONDS.sleep(
          start + i * SEGMENT.toNanos() / viewers.size() - System.nanoTime());
      viewers.get((int) (i % viewers.size())).ask();
    }
  }

  private boolean measure(List<Viewer> viewers, ProcessHandle seeder) throws Exception {
    long turns = seconds / SEGMENT.toSeconds();
    viewers.forEach(Viewer::reset);
    Usage before = Usage.of(seeder);
    long start = System.nanoTime();
    watch(viewers, turns);
    Usage after = Usage.of(seeder);
    double elapsed = System.nanoTime() - start;

    long bytes = viewers.stream().mapToLong(Viewer::arrived).sum() * SEGMENT_BYTES;
    System.out.printf(
        "The seeder sent %.0f Mbit/s with %.2f cores and %d threads%n",
        8e3 * bytes / elapsed,
        after.cpu().minus(before.cpu()).toNanos() / elapsed,
        after.threads());
    List<Double> waits = waits(viewers);
    double longest = waits.get(waits.size() - 1);
    int wrong = viewers.stream().mapToInt(Viewer::wrong).sum();
    long cache = (long) SEGMENTS * SEGMENT_BYTES;
    return Rig.check(wrong == 0, "%d wrong segments", wrong)
        & Rig.check(
            longest <= SEGMENT.toSeconds(),
            "the longest wait for a segment was %.2f s (starved: over its %d s of playing time)",
            longest,
            SEGMENT.toSeconds())
        & Rig.check(
            after.peakBytes() - cache <= MEMORY_TARGET,
            "peak resident memory was %d MB beyond the cache of %d MB (target: %d MB)",
            (after.peakBytes() - cache) / 1_000_000,
            cache / 1_000_000,
            MEMORY_TARGET / 1_000_000);
  }

  /** Each viewer's longest wait in seconds, in ascending order. */
  private static List<Double> waits(List<Viewer> viewers) {
    return viewers.stream().map(viewer -> viewer.longestWait().toNanos() / 1e9).sorted().toList();
  }
}
