package dev.segswarm.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.formats.DashClips;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Project;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Program;
import dev.segswarm.fixtures.Responses;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each player takes segments from a seeder, and behaves as it does without us. */
@Isolated
class PlayersInPagesTest {
  private static Site site;

  @BeforeAll
  static void start() throws IOException {
    // RxPlayer ships no script for a tag.
    Program.run(
        List.of(
            Project.ROOT.resolve("players/web/node_modules/.bin/esbuild").toString(),
            Project.nodeModules().resolve("rx-player/dist/es2017/index.js").toString(),
            "--bundle",
            "--global-name=rx",
            "--outfile=" + Project.ACCEPTANCE.resolve("target/rx-player.js")));
    site = new Site();
  }

  @AfterAll
  static void stop() {
    site.close();
  }

  /** With hooks, the origin refuses a browser's request that lacks what the hook adds. */
  @ParameterizedTest
  @CsvSource({
    "hls.js,    ladder,  master.m3u8,  true",
    "shaka,     ladder,  master.m3u8,  true",
    "shaka,     sidx,    manifest.mpd, false",
    "shaka-4,   numbers, manifest.mpd, true",
    "dash.js,   numbers, manifest.mpd, true",
    "dash.js,   smooth,  Manifest,     false",
    "video.js,  ladder,  master.m3u8,  true",
    "rx-player, numbers, manifest.mpd, true",
    "rx-player, smooth,  Manifest,     false"
  })
  void playsFromASeederThroughItsOwnHooks(String player, String clip, String file, boolean hooks)
      throws IOException {
    List<URI> refused = new CopyOnWriteArrayList<>();
    try (HttpOrigin origin = Site.origin(clip(clip));
        SwarmNode seeder = site.seed(origin.url("/" + file));
        Visit visit = site.open().join()) {
      origin.statuses(
          request -> {
            boolean hooked =
                request.getRequestHeaders().containsKey("X-Viewer")
                    && "ticket=1".equals(request.getRequestURI().getQuery());
            boolean lacks = hooks && request.getRequestHeaders().containsKey("Origin") && !hooked;
            return lacks && refused.add(request.getRequestURI()) ? 403 : 200;
          });

      visit.play(player, origin.url("/" + file), Map.of("hooks", hooks)).awaitPlayingFromPeers();

      assertThat(refused).isEmpty();
      assertThat(seeder.traffic().uploadedBytes()).isPositive();
      assertThat(origin.asked("/" + file))
          .as("the page's requests for the manifest, of which the engine needs none")
          .filteredOn(asked -> asked.headers().containsKey("Origin"))
          .filteredOn(asked -> !asked.headers().containsKey("Access-Control-Request-Method"))
          .hasSizeLessThanOrEqualTo(file.equals("Manifest") ? 2 : 1);
    }
  }

  @Test
  void theHlsJsInsideAWrapperIsAttachedWhileItPlays() {
    try (HttpOrigin origin = Site.origin(Clips.hls());
        SwarmNode seeder = site.seed(origin.url("/master.m3u8"));
        Visit visit = site.open().join()) {
      visit.run(
          """
          await npm('@clappr/player/dist/clappr.min.js')
          const playback = { hlsjsConfig: { maxMaxBufferLength: 10 } }
          window.clappr = new Clappr.Player({ source: '%s', parent: document.body, autoPlay: true, mute: true, playback })
          """
              .formatted(origin.url("/master.m3u8")));
      visit.await("(window.video = document.querySelector('video'))?.currentTime > 0");

      visit.run("await swarm.attach(clappr.core.activePlayback._hls); video.playbackRate = 2");

      visit.awaitPlayingFromPeers();
      assertThat(seeder.traffic().uploadedBytes()).isPositive();
    }
  }

  @ParameterizedTest
  @CsvSource({"hls.js, fragLoadError 404", "shaka, Shaka 1001"})
  void aMissingSegmentIsThePlayersOwnError(String player, String error) {
    try (HttpOrigin origin = Site.origin(Clips.hlsLadder());
        Visit visit = site.open().join()) {
      origin.statuses(request -> request.getRequestURI().getPath().endsWith("-9.m4s") ? 404 : 200);
      Map<String, ?> noRetry = Map.of("fragLoadingMaxRetry", 0, "maxMaxBufferLength", 8);
      visit.play(player, origin.url("/low.m3u8"), Map.of("config", noRetry));
      visit.await("r.peerId");

      visit.run("video.currentTime = 13");

      Patience.await("the error").until(() -> !visit.report().get("errors").isEmpty());
      assertThat(visit.report().at("/errors/0").asText()).isEqualTo(error);
    }
  }

  @Test
  void theEstimateOfBandwidthStaysThatOfTheOrigin() {
    int bytesPerMilli = 250;
    try (HttpOrigin origin = HttpOrigin.serve(Clips.hls());
        SwarmNode seeder = site.seed(origin.url("/master.m3u8"));
        Visit visit = site.open().join()) {
      origin.otherwise(
          request -> {
            if (request.getRequestHeaders().containsKey("Origin")) {
              Responses.beforeEachWrite(request, bytes -> Thread.sleep(bytes / bytesPerMilli));
            }
            Responses.sendFile(request, Clips.hls());
          });
      visit.play(
          "hls.js", origin.url("/master.m3u8"), Map.of("config", Map.of("maxMaxBufferLength", 60)));

      visit.await("r.bufferedUntil > 55 && r.p2pBytes > r.httpBytes");

      assertThat(seeder.traffic().uploadedBytes()).isPositive();
      assertThat(visit.run("return player.bandwidthEstimate").asDouble())
          .as("bits per second, where the seeder gives hundreds of millions")
          .isLessThan(2 * bytesPerMilli * 8000.0);
    }
  }

  private static Path clip(String name) throws IOException {
    return switch (name) {
      case "ladder" -> Clips.hlsLadder();
      case "numbers" -> DashClips.numbers();
      case "sidx" -> DashClips.sidx();
      default -> DashClips.smooth();
    };
  }
}
