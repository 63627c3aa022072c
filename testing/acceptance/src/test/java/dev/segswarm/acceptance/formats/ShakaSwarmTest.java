package dev.segswarm.acceptance.formats;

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
import dev.segswarm.fixtures.Patience;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** DASH swarm ids and segment numbers, against Shaka Player with P2P Media Loader's plug-ins. */
@Isolated
class ShakaSwarmTest {
  private static final String BUFFER_ALL =
      """
      {"streaming": {"bufferingGoal": 100, "retryParameters": {"timeout": 0}},
       "abr": {"enabled": false}}""";
  private static final String PEERS_ONLY = "{\"simultaneousHttpDownloads\":0}";

  private static Chromium chromium;
  private static Server tracker;
  private static HttpOrigin origin;
  private static LowLatencyStream live;
  private static Server seeder;

  @BeforeAll
  static void start() throws IOException {
    tracker = Server.stockTracker();
    origin = HttpOrigin.serve(DashClips.numbers().getParent());
    live = new LowLatencyStream();
    String[] clips =
        seeded().map(each -> urlOf((Path) each.get()[1])).distinct().toArray(String[]::new);
    seeder = Segswarm.seed(live.url("/moved.mpd"), tracker, clips);
    chromium = Chromium.start();
  }

  @AfterAll
  static void stop() {
    seeder.close();
    live.close();
    origin.close();
    tracker.close();
    chromium.close();
  }

  /** Of a static timeline, the 2.2 plug-in sees only the first segment, so that case is live. */
  static Stream<Arguments> seeded() throws IOException {
    return Stream.of(
        arguments(Player.STOCK_2_2_SHAKA, DashClips.numbers()),
        arguments(Player.STOCK_2_2_SHAKA, DashClips.ranges()),
        arguments(Player.STOCK_2_2_SHAKA, DashClips.sidx()),
        arguments(Player.STOCK_2_2_SHAKA, DashClips.webm()),
        arguments(Player.STOCK_0_6_SHAKA, DashClips.timeline()),
        arguments(Player.STOCK_0_6_SHAKA, DashClips.sidx()));
  }

  @ParameterizedTest
  @MethodSource("seeded")
  void aBrowserTakesEverySegmentFromASeeder(Player player, Path clip) {
    try (Viewer viewer = watch(player, urlOf(clip), PEERS_ONLY)) {
      Viewer.Report report = viewer.await("the whole clip", ShakaSwarmTest::hasAll);

      assertThat(report.httpBytes()).isZero();
      assertThat(report.p2pBytes()).isGreaterThan(500_000);
      // Bytes of another time or rendition would leave holes, or change the size.
      assertThat(viewer.page().eval("video.buffered.length").asInt()).isEqualTo(1);
      assertThat(viewer.page().eval("video.videoWidth")).isEqualTo(active(viewer, "width"));
    }
  }

  @Test
  void aBrowserFollowsALiveTimelineFromASeeder() {
    try (Viewer viewer = watch(Player.STOCK_2_2_SHAKA, live.url("/moved.mpd"), PEERS_ONLY)) {
      Viewer.Report first = viewer.await("a segment", report -> report.bufferedUntil() > 0);
      viewer.page().eval("void video.play()");
      Viewer.Report later =
          viewer.await(
              "later ones",
              now ->
                  now.bufferedUntil() > first.bufferedUntil() + 3
                      && now.p2pBytes() > first.p2pBytes());

      assertThat(later.httpBytes()).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "STOCK_2_2_SHAKA, 2.2, originalVideoId originalAudioId",
    "STOCK_0_6_SHAKA, 0.6, originalVideoId"
  })
  void aGatewayTakesSegmentsFromABrowser(Player player, String dialect, String tracks)
      throws Exception {
    Path clip = DashClips.numbers();
    // The seeder does not know this URL.
    String url = urlOf(clip).replace("manifest.mpd", dialect + ".mpd");
    String mpd = Files.readString(clip.resolve("manifest.mpd"));
    origin.generate(URI.create(url).getPath(), () -> mpd);
    try (Viewer viewer = watch(player, url, "{\"highDemandTimeWindow\":100}");
        Server gateway = Segswarm.proxy(url, tracker, "--protocol", dialect, "--p2p-only")) {
      viewer.await("the whole clip", ShakaSwarmTest::hasAll);
      Manifest local = ManifestReader.read(gateway.get("/play").body(), gateway.url("/play"));

      for (String track : tracks.split(" ")) {
        int stream = active(viewer, track).asInt();
        String segment = local.renditions().get(stream).segments(Instant.now()).get(6).url();
        HttpResponse<byte[]> response =
            Patience.await("the browser's segment")
                .until(() -> gateway.get(segment), answer -> answer.statusCode() == 200);
        assertThat(clip.resolve("chunk-stream" + stream + "-00007.m4s"))
            .hasBinaryContent(response.body());
      }
    }
  }

  private static String urlOf(Path clip) {
    return origin.url("/" + clip.getFileName() + "/manifest.mpd");
  }

  private static Viewer watch(Player player, String url, String loader) {
    return chromium.play(
        player,
        url,
        Map.of(
            "tracker",
            tracker.webSocketUrl(),
            "rate",
            "0",
            "config",
            BUFFER_ALL,
            "loader",
            loader));
  }

  private static JsonNode active(Viewer viewer, String property) {
    return viewer.page().eval("player.getVariantTracks().find(track => track.active)." + property);
  }

  private static boolean hasAll(Viewer.Report report) {
    return report.bufferedUntil() > Clips.SECONDS - 0.5;
  }
}
