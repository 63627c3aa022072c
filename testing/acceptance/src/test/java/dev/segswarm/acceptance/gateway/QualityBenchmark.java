package dev.segswarm.acceptance.gateway;

import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Player;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.acceptance.support.Viewer;
import dev.segswarm.fixtures.HttpOrigin;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The quality that hls.js chooses on a limited link to the origin, alone and through the gateway.
 */
@Command(name = "scripts/benchmark quality", mixinStandardHelpOptions = true)
public final class QualityBenchmark implements Callable<Integer> {
  private static final int SEGMENTS = Clips.SECONDS / Clips.SEGMENT_SECONDS;
  private static final int JOIN_GAP_MILLIS = 1500;

  /** Ends before the live stream does. */
  private static final int WATCHED_SECONDS = 40;

  /**
   * One segment of the twenty or so may differ, as it does between two runs without the gateway.
   */
  private static final double SAME_QUALITY = 0.95;

  private static final String RECORD =
      "(window.levels = [], player.on(Hls.Events.FRAG_BUFFERED,"
          + " (_, e) => e.frag.sn !== 'initSegment' && levels.push(e.frag.level)), begin(), true)";

  /** What the viewers have beside the origin. */
  enum Peers {
    /** Nothing, and no gateway. */
    NONE,
    EACH_OTHER,
    /** Each other, with uplinks of 1 Mbit/s. */
    SLOW,
    /** Each other, and a seeder that is far faster than their link to the origin. */
    SEEDER
  }

  /** The levels of the segments that each player buffered. */
  private record Result(List<List<Integer>> levels, int stalls, long originBytes) {
    double bitrate() {
      return levels.stream()
          .flatMap(List::stream)
          .mapToInt(PaddedLadder.RATES::get)
          .average()
          .orElse(0);
    }

    long switches() {
      return levels.stream()
          .mapToLong(
              own ->
                  IntStream.range(1, own.size())
                      .filter(i -> !own.get(i).equals(own.get(i - 1)))
                      .count())
          .sum();
    }
  }

  @Parameters(description = "Any of each_other, slow and seeder. Default: all.")
  private List<Peers> cases = List.of(Peers.EACH_OTHER, Peers.SLOW, Peers.SEEDER);

  @Option(names = "--on-demand", description = "Play on demand, and not live.")
  private boolean onDemand;

  @Option(names = "--viewers", description = "How many watch. Default: 3.")
  private int viewers = 3;

  @Option(names = "--link", description = "Each one's Mbit/s from the origin. Default: 3.5.")
  private double megabits = 3.5;

  public static void main(String[] arguments) {
    if (System.getenv("SEGSWARM_ISOLATED") == null) {
      System.err.println("This benchmark needs a network namespace, which this system refuses");
      System.exit(1);
    }
    System.setProperty("sun.net.httpserver.nodelay", "true");
    CommandLine command = new CommandLine(new QualityBenchmark());
    System.exit(command.setCaseInsensitiveEnumValuesAllowed(true).execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    System.out.println("peers       Mbit/s  switches  stalls  origin MB  levels");
    Result alone = run(Peers.NONE);
    boolean holds = true;
    for (Peers peers : cases) {
      Result result = run(peers);
      holds &=
          result.bitrate() >= SAME_QUALITY * alone.bitrate()
              && result.switches() <= alone.switches()
              && result.stalls <= alone.stalls;
    }
    System.out.println(
        holds ? "No case is worse than hls.js alone" : "FAILED: worse than hls.js alone");
    return holds ? 0 : 1;
  }

  private Result run(Peers peers) throws Exception {
    List<AutoCloseable> parts = new ArrayList<>();
    AtomicLong liveFrom = new AtomicLong(System.nanoTime() + TimeUnit.DAYS.toNanos(1));
    try (HttpOrigin origin = PaddedLadder.onDemand(SEGMENTS);
        Server tracker = Segswarm.tracker();
        Chromium chromium = Chromium.start()) {
      if (!onDemand) {
        PaddedLadder.goLive(origin, SEGMENTS, liveFrom::get);
      }
      if (peers == Peers.SEEDER) {
        parts.add(Segswarm.seed(origin.url("/master.m3u8"), tracker, "--swarm-id", "ladder"));
      }
      List<Viewer> pages = new ArrayList<>();
      while (pages.size() < viewers) {
        String url = addViewer(peers, origin, tracker, parts);
        pages.add(chromium.play(Player.HLS_JS, url, Map.of("wait", "")));
      }
      liveFrom.set(System.nanoTime());
      Result result = watch(pages, origin);
      print(peers, result);
      return result;
    } finally {
      for (AutoCloseable part : parts) {
        part.close();
      }
    }
  }

  /** Gives a viewer its link and its gateway, and says what its player opens. */
  private String addViewer(
      Peers peers, HttpOrigin origin, Server tracker, List<AutoCloseable> parts)
      throws IOException {
    SlowLink link = new SlowLink(origin.url("/master.m3u8"), (long) (megabits * 1e6));
    parts.add(link);
    if (peers == Peers.NONE) {
      return link.url();
    }
    String uplink = peers == Peers.SLOW ? "1Mbit" : "100Mbit";
    Server gateway =
        Segswarm.proxy(link.url(), tracker, "--swarm-id", "ladder", "--upload-limit", uplink);
    parts.add(gateway);
    return gateway.url("/play");
  }

  private static Result watch(List<Viewer> pages, HttpOrigin origin) throws InterruptedException {
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(WATCHED_SECONDS);
    for (Viewer viewer : pages) {
      viewer.page().eval(RECORD);
      TimeUnit.MILLISECONDS.sleep(JOIN_GAP_MILLIS);
    }
    TimeUnit.NANOSECONDS.sleep(end - System.nanoTime());
    List<List<Integer>> levels = new ArrayList<>();
    int stalls = 0;
    for (Viewer viewer : pages) {
      List<Integer> own = new ArrayList<>();
      viewer.page().eval("levels").forEach(level -> own.add(level.asInt()));
      levels.add(own);
      stalls += viewer.await("playing", report -> report.playedSeconds() > 0).stalls();
    }
    return new Result(levels, stalls, origin.bytesSent(".m4s"));
  }

  private static void print(Peers peers, Result result) {
    String levels =
        result.levels.stream()
            .map(own -> own.stream().map(String::valueOf).collect(Collectors.joining()))
            .collect(Collectors.joining(" "));
    System.out.printf(
        Locale.ROOT,
        "%-11s %6.2f %9d %7d %10.1f  %s%n",
        peers.name().toLowerCase(Locale.ROOT),
        result.bitrate() / 1e6,
        result.switches(),
        result.stalls,
        result.originBytes / 1e6,
        levels);
  }
}
