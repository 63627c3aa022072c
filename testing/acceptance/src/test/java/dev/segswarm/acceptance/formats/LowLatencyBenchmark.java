package dev.segswarm.acceptance.formats;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.acceptance.support.Viewer;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * What the gateway adds to the latency of hls.js and dash.js. Three pages play one stream at once:
 * from the origin, and through two gateways that are each other's peers.
 */
public final class LowLatencyBenchmark {
  private static final int SETTLING_SECONDS = 12;

  /**
   * Notes, in milliseconds, the age of each part as it enters the buffer, and that of the picture.
   */
  private static final String PROBE =
      """
      (() => {
        const age = (seconds) => Date.now() - %d - seconds * 1000
        const end = () => video.buffered.end(video.buffered.length - 1)
        const stalls = report().stalls, arrivals = [], pictures = []
        let last = end()
        setInterval(() => {
          for (; last + 0.45 < end(); last += 0.5) arrivals.push(age(last + 0.5))
          pictures.push(age(video.currentTime))
        }, 10)
        const rank = (values, share) => values.sort((a, b) => a - b)[Math.floor(values.length * share)]
        window.figures = () => ({
          arrival: rank(arrivals, 0.5), late: rank(arrivals, 0.95), picture: rank(pictures, 0.5),
          stalls: report().stalls - stalls,
        })
      })()""";

  private LowLatencyBenchmark() {}

  /** Takes the seconds to measure for each player; 30 by default. */
  public static void main(String[] arguments) throws Exception {
    if (System.getenv("SEGSWARM_ISOLATED") == null) {
      System.err.println("This benchmark needs a network namespace, which this system refuses");
      System.exit(1);
    }
    System.setProperty("sun.net.httpserver.nodelay", "true");
    int seconds = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 30;
    boolean holds = true;
    for (LowLatencyPlayer player : LowLatencyPlayer.values()) {
      holds &= measure(player, seconds);
    }
    System.exit(holds ? 0 : 1);
  }

  private static boolean measure(LowLatencyPlayer player, int seconds) throws Exception {
    try (Chromium chromium = Chromium.start();
        Server tracker = Server.stockTracker();
        LowLatencyStream origin = new LowLatencyStream();
        Server first = Segswarm.proxy(origin.url(player.manifest), tracker);
        Server second = Segswarm.proxy(origin.url(player.manifest), tracker)) {
      List<Viewer> viewers =
          Stream.of(origin.url(player.manifest), first.url("/play"), second.url("/play"))
              .map(url -> player.play(chromium, url))
              .toList();
      viewers.forEach(
          viewer -> viewer.await("playback", report -> report.playedSeconds() > SETTLING_SECONDS));
      viewers.forEach(
          viewer ->
              viewer.page().eval(PROBE.strip().formatted(origin.encoder.zero().toEpochMilli())));
      TimeUnit.SECONDS.sleep(seconds);
      List<JsonNode> figures =
          viewers.stream().map(viewer -> viewer.page().eval("figures()")).toList();

      print(player + " direct", figures.get(0), "");
      print(player + " gateway 1", figures.get(1), peerShare(first));
      print(player + " gateway 2", figures.get(2), peerShare(second));
      double arrival = added(figures, "arrival");
      double picture = added(figures, "picture");
      boolean holds = Math.max(arrival, picture) < LiveEncoder.PART_MILLIS;
      System.out.printf(
          Locale.ROOT,
          "%-7s a gateway adds %.0f ms to a part's arrival and %.0f ms to the picture (under one part, %d ms)%n",
          holds ? "ok" : "FAILED",
          arrival,
          picture,
          LiveEncoder.PART_MILLIS);
      return holds;
    }
  }

  /** By the worse of the two gateways. */
  private static double added(List<JsonNode> figures, String name) {
    double worse =
        Math.max(figures.get(1).get(name).asDouble(), figures.get(2).get(name).asDouble());
    return worse - figures.get(0).get(name).asDouble();
  }

  private static void print(String name, JsonNode figures, String more) {
    System.out.printf(
        Locale.ROOT,
        "%-18s parts arrive after %4.0f ms (95%%: %4.0f ms), picture %4.0f ms behind, %d stalls%s%n",
        name,
        figures.get("arrival").asDouble(),
        figures.get("late").asDouble(),
        figures.get("picture").asDouble(),
        figures.get("stalls").asInt(),
        more);
  }

  private static String peerShare(Server gateway) {
    JsonNode stats = gateway.json("/stats.json");
    long fromPeers = stats.get("p2pBytes").asLong();
    return ", "
        + 100 * fromPeers / (fromPeers + stats.get("httpBytes").asLong())
        + "% from the peer";
  }
}
