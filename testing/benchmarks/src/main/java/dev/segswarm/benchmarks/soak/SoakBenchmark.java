package dev.segswarm.benchmarks.soak;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.Scratch;
import dev.segswarm.benchmarks.rig.ServedProgramme;
import dev.segswarm.benchmarks.rig.ServedProgramme.Fault;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.demo.internal.media.StreamContent;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A live swarm, a catalogue and a gateway in one process, with churn and upsets of every kind. */
@Command(name = "scripts/soak", mixinStandardHelpOptions = true)
public final class SoakBenchmark implements Callable<Integer> {
  private static final double CONNECTIONS_PER_SECOND = 5000 / 1800.0;
  private static final double BYTES_PER_SECOND = 20e9 / 1800;

  /** Churn aims this far above the required total. */
  private static final double MARGIN = 1.06;

  private static final int SEGMENT_BYTES = 1_800_000;
  private static final Duration LONGEST_SILENCE = Duration.ofSeconds(30);
  private static final int SAMPLE_EVERY = 5;
  private static final int LONGEST_VISITOR_GAP = 5;

  /** A visitor may meet a tracker's restart, and the next one a full Redis. */
  private static final Duration LONGEST_UNSERVED = Duration.ofMinutes(1);

  private static final long STORE_BYTES = 100_000_000;

  // Seconds.
  private static final int ORIGIN_PERIOD = 71;
  private static final int OUTAGE = 3;

  /** The share of requests that fail outside an outage. */
  private static final double FAULT_CHANCE = 0.02;

  private static final List<Fault> FAULTS =
      List.of(Fault.UNAVAILABLE, Fault.CUT_SHORT, Fault.SILENT);

  /** The launcher reads this word too, and chooses the JVM's flags by it. */
  @Parameters(paramLabel = "seed|proxy", description = "The command whose JVM flags are used")
  private String command = "";

  @Option(names = "--minutes", description = "Length; the required totals scale (default: 30)")
  private int minutes = 30;

  private final Footprint footprint = new Footprint();
  private final AtomicInteger crashes = new AtomicInteger();
  private final AtomicInteger faults = new AtomicInteger();
  private final Random random = new Random(1);
  private final long startedAt = System.nanoTime();
  private Duration silence = Duration.ZERO;

  public static void main(String[] arguments) {
    Rig.run(new SoakBenchmark(), arguments);
  }

  @Override
  public Integer call() throws Exception {
    System.out.printf(
        "With the flags of %s: %s%n",
        command, String.join(" ", ManagementFactory.getRuntimeMXBean().getInputArguments()));
    countCrashes();
    StreamContent content = StreamContent.noise(0, Nanos.SECOND, 1, SEGMENT_BYTES);
    try (var scratch = new Scratch(STORE_BYTES);
        var tracker = new UpsetTracker();
        var origin = new ServedProgramme(content, "127.0.0.1");
        var crowd = new Crowd(tracker.url(), origin);
        var library = new Library(tracker.url(), scratch.path, this::nextFault);
        var stalled = new StalledPlayers()) {
      origin.faults(this::nextFault);
      long replacedAt = 0;
      for (long second = 1; !isOver(second - 1, crowd); second++) {
        Thread.sleep(Math.max(0, second * 1000 - elapsed().toMillis()));
        tracker.step(second);
        library.step(second);
        stalled.step(second);
        observe(second, crowd);
        boolean behind =
            crowd.totals().connections() < MARGIN * CONNECTIONS_PER_SECOND * (second + 10);
        if (second - replacedAt >= (behind ? 2 : LONGEST_VISITOR_GAP)) {
          crowd.replaceOldestVisitor();
          replacedAt = second;
        }
      }
      System.out.printf(
          "%s, %d disk upsets, %d origin faults%n",
          tracker.upsets(), library.diskUpsets(), faults.get());
      boolean passed = judge(crowd) & judgeService(tracker, library, stalled);
      footprint.printGrowth(Duration.ofMinutes(minutes), elapsed());
      Footprint.printFreedNativeMemory();
      return passed ? 0 : 1;
    }
  }

  /** A slow or busy machine gets up to twice the time to reach the totals. */
  private boolean isOver(long seconds, Crowd crowd) {
    long planned = minutes * 60L;
    if (seconds < planned || seconds % 60 != 0) {
      return false;
    }
    Crowd.Totals totals = crowd.totals();
    return seconds >= 2 * planned
        || (totals.connections() >= CONNECTIONS_PER_SECOND * planned
            && totals.p2pBytes() >= BYTES_PER_SECOND * planned);
  }

  private Fault nextFault() {
    boolean outage = elapsed().toSeconds() % ORIGIN_PERIOD >= ORIGIN_PERIOD - OUTAGE;
    if (!outage && random.nextDouble() >= FAULT_CHANCE) {
      return Fault.NONE;
    }
    return FAULTS.get(faults.incrementAndGet() % FAULTS.size());
  }

  private void observe(long second, Crowd crowd) throws IOException {
    Duration now = Duration.ofSeconds(second);
    Duration current = crowd.longestSilence();
    silence = current.compareTo(silence) > 0 ? current : silence;
    if (second % SAMPLE_EVERY == 0) {
      footprint.sample(now, (long) crowd.cacheRoom() * SEGMENT_BYTES);
    }
    if (second % 60 == 0) {
      Crowd.Totals totals = crowd.totals();
      System.out.printf(
          "minute %2d: %4d connections, %4.1f GB from peers, %4.1f from the origin; %s%n",
          now.toMinutes(),
          totals.connections(),
          totals.p2pBytes() / 1e9,
          totals.httpBytes() / 1e9,
          footprint.describe(now.minusMinutes(1), now));
    }
  }

  private boolean judge(Crowd crowd) {
    Duration run = Duration.ofMinutes(minutes);
    Crowd.Totals totals = crowd.totals();
    long connections = Math.round(CONNECTIONS_PER_SECOND * run.toSeconds());
    double bytes = BYTES_PER_SECOND * run.toSeconds();

    return Rig.check(
            totals.connections() >= connections,
            "%d connections (at least %d)",
            totals.connections(),
            connections)
        & Rig.check(
            totals.p2pBytes() >= bytes,
            "%.1f GB between peers (at least %.1f)",
            totals.p2pBytes() / 1e9,
            bytes / 1e9)
        & Rig.check(
            totals.wrongSegments() == 0 && totals.bans() == 0,
            "%d of %d segments played were wrong, and %d peers were blamed for wrong bytes",
            totals.wrongSegments(),
            totals.segments(),
            totals.bans())
        & Rig.check(crashes.get() == 0, "%d uncaught exceptions or logged errors", crashes.get())
        & Rig.check(
            silence.compareTo(LONGEST_SILENCE) <= 0,
            "a lasting viewer went %d s without a segment at most (limit: %d s)",
            silence.toSeconds(),
            LONGEST_SILENCE.toSeconds())
        & footprint.isSteady(run, elapsed());
  }

  private static boolean judgeService(UpsetTracker tracker, Library library, StalledPlayers stalled)
      throws IOException, InterruptedException {
    tracker.mend();
    library.mendDisk();
    Rig.await(
        "the tracker, Redis and the store to recover",
        Duration.ofMinutes(2),
        () -> library.isStoreSound() && tracker.isReadyWith(Library.SWARMS));
    return Rig.check(
            library.longestUnserved().compareTo(LONGEST_UNSERVED) <= 0
                && library.wrongSegments() == 0,
            "the catalogue served no visitor for %d s at most (limit: %d s), and %d wrong segments",
            library.longestUnserved().toSeconds(),
            LONGEST_UNSERVED.toSeconds(),
            library.wrongSegments())
        & Rig.check(
            stalled.kept() == 0,
            "the gateway dropped %d of %d players that had stopped reading",
            stalled.dropped(),
            stalled.dropped() + stalled.kept());
  }

  /** Loops and native callbacks catch what their tasks throw, and log it. */
  private void countCrashes() {
    Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    AppenderBase<ILoggingEvent> counter =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            boolean thrown = event.getLevel() == Level.WARN && event.getThrowableProxy() != null;
            if (thrown || event.getLevel() == Level.ERROR) {
              crashes.incrementAndGet();
            }
          }
        };
    counter.start();
    root.addAppender(counter);
    ((Logger) LoggerFactory.getLogger("dev.segswarm")).setLevel(Level.WARN);
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> root.error("Thread {} died", thread.getName(), failure));
  }

  private Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startedAt);
  }
}
