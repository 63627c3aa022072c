package dev.segswarm.acceptance.browsers;

import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Player;
import dev.segswarm.acceptance.support.Project;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.acceptance.support.Viewer;
import dev.segswarm.fixtures.Ports;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the origin sends to eight real players, with segswarm and with P2P Media Loader. */
@Command(name = "scripts/benchmark browsers", mixinStandardHelpOptions = true)
public final class BrowsersBenchmark implements Callable<Integer> {
  private static final int VIEWERS = 8;
  private static final int JOIN_GAP_MILLIS = 1500;
  private static final int SETTLING_SECONDS = 8;
  private static final int MEASURED_SECONDS = 60;

  /** The age of the picture in seconds, in both generations of hls.js. */
  private static final String LATENCY =
      """
      ((part) => (Date.now() - part.programDateTime) / 1000 - (video.currentTime - part.start))(
        player.streamController.fragPlaying)""";

  /** What a viewer runs. */
  enum Loader {
    /** The browser library. */
    WEB(Player.HLS_JS_WITH_LIBRARY),
    /** A gateway beside each page. */
    SEGSWARM(Player.HLS_JS),
    STOCK_0_6(Player.STOCK_0_6),
    STOCK_2_3(Player.STOCK_2_3),
    /** Chooses its own distance from the live edge, where all others are held 3 segments behind. */
    STOCK_2_3_DEFAULT(Player.STOCK_2_3),
    NONE(Player.HLS_JS);

    final Player player;

    Loader(Player player) {
      this.player = player;
    }
  }

  @Parameters(description = "Any of ${COMPLETION-CANDIDATES}. Default: all.")
  private List<Loader> loaders = List.of(Loader.values());

  @Option(names = "--on-demand", description = "Play on demand, and not live.")
  private boolean onDemand;

  @Option(names = "--scheduler", description = "Passed on to segswarm. Default: deadline.")
  private String scheduler = "deadline";

  public static void main(String[] arguments) {
    if (System.getenv("SEGSWARM_ISOLATED") == null) {
      System.err.println("This benchmark needs a network namespace, which this system refuses");
      System.exit(1);
    }
    System.setProperty("sun.net.httpserver.nodelay", "true");
    CommandLine command = new CommandLine(new BrowsersBenchmark());
    System.exit(command.setCaseInsensitiveEnumValuesAllowed(true).execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    System.out.println("                  copies  stalls  start-up  latency");
    for (Loader loader : loaders) {
      List<Server> gateways = new ArrayList<>();
      try (Chromium chromium = Chromium.start();
          Server tracker = Server.stockTracker();
          Server library = Segswarm.tracker();
          DistantStream origin = new DistantStream(!onDemand)) {
        while (loader == Loader.SEGSWARM && gateways.size() < VIEWERS) {
          gateways.add(gateway(origin, tracker));
        }
        List<Viewer> viewers = new ArrayList<>();
        for (int i = 0; i < VIEWERS; i++) {
          String url = gateways.isEmpty() ? origin.url() : gateways.get(i).url("/play");
          Map<String, String> options =
              Map.of(
                  "tracker",
                  tracker.webSocketUrl(),
                  "config",
                  loader == Loader.STOCK_2_3_DEFAULT ? "{}" : "{\"liveSyncDurationCount\":3}",
                  "library",
                  library.url("/segswarm.js"),
                  "wait",
                  "");
          viewers.add(chromium.play(loader.player, url, options));
        }
        watch(loader, viewers, origin);
      } finally {
        gateways.forEach(Server::close);
      }
    }
    return 0;
  }

  /** Through the launcher, whose JVM flags and class archive bear on the start-up. */
  private Server gateway(DistantStream origin, Server tracker) {
    int port = Ports.free();
    List<String> command = new ArrayList<>();
    command.addAll(List.of(Project.ROOT.resolve("segswarm").toString(), "proxy", origin.url()));
    command.addAll(List.of("--tracker", tracker.webSocketUrl(), "--stun", "none"));
    command.addAll(List.of("--scheduler", scheduler, "--port", String.valueOf(port)));
    return Server.start(command, Ports.LOOPBACK, port);
  }

  private void watch(Loader loader, List<Viewer> viewers, DistantStream origin)
      throws InterruptedException {
    for (Viewer viewer : viewers) {
      long next = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(JOIN_GAP_MILLIS);
      viewer.page().eval("begin()");
      TimeUnit.NANOSECONDS.sleep(next - System.nanoTime());
    }
    TimeUnit.SECONDS.sleep(SETTLING_SECONDS);
    int first = onDemand ? 0 : origin.published();
    TimeUnit.SECONDS.sleep(MEASURED_SECONDS);
    int end = origin.published();
    // The last segment that counts may be fetched until it is played.
    TimeUnit.SECONDS.sleep(onDemand ? 0 : SETTLING_SECONDS + (long) median(viewers, LATENCY));

    int stalls = 0;
    for (Viewer viewer : viewers) {
      stalls +=
          viewer.await("playing", report -> report.playedSeconds() > MEASURED_SECONDS).stalls();
    }
    System.out.printf(
        Locale.ROOT,
        "%-17s %6.2f %7d %7.2f s %8s%n",
        loader.name().toLowerCase(Locale.ROOT),
        origin.copies(first, end),
        stalls,
        median(viewers, "startupSeconds"),
        onDemand ? "" : String.format(Locale.ROOT, "%.1f s", median(viewers, LATENCY)));
  }

  private static double median(List<Viewer> viewers, String expression) {
    double[] all =
        viewers.stream()
            .mapToDouble(viewer -> viewer.page().eval(expression).asDouble())
            .sorted()
            .toArray();
    return (all[(all.length - 1) / 2] + all[all.length / 2]) / 2;
  }
}
