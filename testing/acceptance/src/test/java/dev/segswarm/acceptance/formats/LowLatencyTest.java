package dev.segswarm.acceptance.formats;

import static dev.segswarm.acceptance.formats.LiveEncoder.PARTS_PER_SEGMENT;
import static dev.segswarm.acceptance.formats.LiveEncoder.PART_MILLIS;

import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.acceptance.support.Viewer;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

@Isolated
class LowLatencyTest {
  private static Chromium chromium;

  @BeforeAll
  static void start() {
    chromium = Chromium.start();
  }

  @AfterAll
  static void stop() {
    chromium.close();
  }

  @Test
  void hlsPlayersStayAtTheEdgeAndShareParts() throws IOException {
    LowLatencyPlayer player = LowLatencyPlayer.HLS_JS;
    try (Server tracker = Server.stockTracker();
        LowLatencyStream origin = new LowLatencyStream();
        Server first = Segswarm.proxy(origin.url(player.manifest), tracker);
        Server second = Segswarm.proxy(origin.url(player.manifest), tracker);
        Viewer one = player.play(chromium, first.url("/play"));
        Viewer other = player.play(chromium, second.url("/play"))) {
      Stream.of(one, other)
          .forEach(viewer -> viewer.page().eval("performance.setResourceTimingBufferSize(1e5)"));
      awaitTheEdge(one, origin.encoder);
      awaitTheEdge(other, origin.encoder);

      Patience.await("a part that both have loaded and the origin sent once")
          .until(
              () -> {
                Set<Integer> both = loadedParts(one);
                both.retainAll(loadedParts(other));
                return both.stream().anyMatch(part -> origin.timesSent(part) == 1);
              });
    }
  }

  @Test
  void dashChunksReachThePlayerWhileTheirSegmentIsMade() throws IOException {
    LowLatencyPlayer player = LowLatencyPlayer.DASH_JS;
    try (LowLatencyStream origin = new LowLatencyStream();
        Server gateway = Segswarm.serve("proxy", origin.url(player.manifest), "--no-p2p");
        Viewer viewer = player.play(chromium, gateway.url("/play"))) {
      awaitTheEdge(viewer, origin.encoder);
    }
  }

  @Test
  void dashGatewaysShareChunksWhileTheirSegmentIsMade() throws IOException {
    LowLatencyPlayer player = LowLatencyPlayer.DASH_JS;
    try (Server tracker = Server.stockTracker();
        LowLatencyStream origin = new LowLatencyStream();
        Server first = Segswarm.proxy(origin.url(player.manifest), tracker);
        Server second = Segswarm.proxy(origin.url(player.manifest), tracker);
        Viewer one = player.play(chromium, first.url("/play"));
        Viewer other = player.play(chromium, second.url("/play"))) {
      awaitTheEdge(one, origin.encoder);
      awaitTheEdge(other, origin.encoder);
      Patience.await(
              "a segment that both have at the edge, and whose last chunk the origin sent once")
          .until(
              () -> {
                int finished = origin.encoder.published() / PARTS_PER_SEGMENT;
                boolean atEdge =
                    isAtTheEdge(one.report(), origin.encoder)
                        && isAtTheEdge(other.report(), origin.encoder);
                return atEdge && origin.timesEnded(finished - 1) == 1;
              });
    }
  }

  private static void awaitTheEdge(Viewer viewer, LiveEncoder encoder) {
    viewer.await("playback", report -> report.playedSeconds() > 1);
    viewer.await("a part of an unfinished segment", report -> isAtTheEdge(report, encoder));
  }

  /** By the encoder's count, the parts that the player has got as such. */
  private static Set<Integer> loadedParts(Viewer viewer) {
    String loaded =
        "performance.getEntriesByType('resource').filter(e => e.responseStatus === 200).map(e => e.name)";
    return Pattern.compile("/p(\\d+)(\\d{3})\\.m4s")
        .matcher(viewer.page().eval(loaded).toString())
        .results()
        .map(
            url ->
                Integer.parseInt(url.group(1)) * PARTS_PER_SEGMENT + Integer.parseInt(url.group(2)))
        .collect(Collectors.toCollection(HashSet::new));
  }

  /** The encoder is asked after the player, so a slow machine cannot make this true. */
  private static boolean isAtTheEdge(Viewer.Report report, LiveEncoder encoder) {
    int finishedParts = encoder.published() / PARTS_PER_SEGMENT * PARTS_PER_SEGMENT;
    return report.bufferedUntil() * 1000 > (finishedParts + 0.5) * PART_MILLIS;
  }
}
