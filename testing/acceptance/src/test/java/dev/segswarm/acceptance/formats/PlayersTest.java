package dev.segswarm.acceptance.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Player;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.acceptance.support.Viewer;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Ports;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Players as they come understand rewritten manifests, and never go around the gateway. */
@Isolated
class PlayersTest {
  private static Chromium chromium;
  private static Server gateway;

  @BeforeAll
  static void start() {
    gateway = Segswarm.serve("proxy", "--allow", Ports.LOOPBACK, "--no-p2p");
    chromium = Chromium.start();
  }

  @AfterAll
  static void stop() {
    gateway.close();
    chromium.close();
  }

  static Stream<Arguments> streams() throws IOException {
    Stream<Arguments> dash =
        Stream.of(DashClips.periods(), DashClips.ranges(), DashClips.sidx(), DashClips.webm())
            .flatMap(
                clip ->
                    Stream.of(Player.DASH_JS, Player.SHAKA)
                        .map(player -> arguments(player, clip, "/manifest.mpd")));
    return Stream.concat(
        dash,
        Stream.of(
            arguments(Player.DASH_JS, DashClips.smooth(), "/Manifest"),
            arguments(Player.HLS_JS, Clips.hlsLadder(), "/master.m3u8"),
            arguments(Player.SHAKA, Clips.hlsLadder(), "/master.m3u8")));
  }

  @ParameterizedTest
  @MethodSource("streams")
  void playsAndSeeksThroughTheGateway(Player player, Path clip, String manifest) {
    try (HttpOrigin origin = HttpOrigin.serve(clip);
        Viewer viewer = play(player, origin.url(manifest))) {
      viewer.await("playback", report -> report.playedSeconds() > 0.2);
      viewer.page().eval("video.currentTime = 55");
      viewer.await("the end of the clip", report -> report.bufferedUntil() > 59);

      assertAsksOnlyTheGateway(viewer, origin.url("/"));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DASH_JS", "SHAKA"})
  void followsALiveTimelineToItsNewLocation(Player player) throws IOException {
    try (LowLatencyStream origin = new LowLatencyStream();
        Viewer viewer = play(player, origin.url("/timeline.mpd"))) {
      viewer.await("playback", report -> report.playedSeconds() > 0.2);
      double listed = origin.encoder.published() * LiveEncoder.PART_MILLIS / 1000.0;
      viewer.await("a segment of a later MPD", report -> report.bufferedUntil() > listed + 0.1);

      assertAsksOnlyTheGateway(viewer, origin.url("/"));
    }
  }

  @Test
  void followsLiveSmoothStreamingByTheTimesInItsFragments() throws IOException {
    try (LiveSmoothStream origin = new LiveSmoothStream();
        Viewer viewer = play(Player.DASH_JS, origin.url("/Manifest"))) {
      viewer.await("playback", report -> report.playedSeconds() > 0.2);
      int listed = origin.published();
      viewer.await(
          "fragments that no manifest has listed",
          report -> report.bufferedUntil() > 2 * listed + 0.1);
      assertAsksOnlyTheGateway(viewer, origin.url("/"));
    }
  }

  @Test
  void playsSegmentSequencesOfAPatchedMpd() throws IOException {
    try (LowLatencyStream origin = new LowLatencyStream();
        Viewer viewer = play(Player.SHAKA, origin.url("/sequences.mpd"))) {
      viewer.await("playback", report -> report.playedSeconds() > 0.2);
      double listed = origin.encoder.published() * LiveEncoder.PART_MILLIS / 1000.0;
      viewer.await(
          "a segment that only a patch names", report -> report.bufferedUntil() > listed + 0.1);
      assertAsksOnlyTheGateway(viewer, origin.url("/"));
    }
  }

  private static Viewer play(Player player, String url) {
    return chromium.play(player, gateway.url("/play?url=" + URLEncoder.encode(url, UTF_8)));
  }

  private static void assertAsksOnlyTheGateway(Viewer viewer, String origin) {
    JsonNode asked =
        viewer.page().eval("performance.getEntriesByType('resource').map(e => e.name)");
    assertThat(asked.toString()).contains(gateway.url("/s/")).doesNotContain(origin);
  }
}
