package dev.segswarm.acceptance.stock;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Program;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.player.Seeder;
import dev.segswarm.player.StreamSegment;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.player.internal.identity.StreamIdentity;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.RtcConfig;
import java.io.File;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code segswarm seed} as a service. */
@Isolated
class SeedCommandTest {
  @AutoClose private final HttpOrigin origin = HttpOrigin.serve(Clips.hlsLadder());
  @AutoClose private TrackerServer tracker;
  @TempDir private Path folder;

  @BeforeEach
  void start() throws IOException {
    tracker = TrackerServer.builder().port(0).start();
  }

  @Test
  void followsItsConfigFileAndOutlastsABrokenOne() throws IOException {
    Path config = folder.resolve("seed.conf");
    String common = "protocol = 2.3\nstun = none\ntracker = " + tracker.url() + "\n";
    Files.writeString(config, common + "url = " + origin.url("/low.m3u8"));

    try (Server seeder = Segswarm.serve("seed", "--config", config.toString())) {
      Patience.await("the first stream").until(() -> swarms() == 1);

      Files.writeString(config, common + "url = # to be decided");
      Patience.await("the refusal").until(() -> seeder.get("/ready").statusCode() == 503);
      assertThat(seeder.get("/ready").body()).asString().contains("config: ", "line 4");
      assertThat(stat(seeder, "streams")).isEqualTo(1);

      Files.writeString(
          config,
          common
              + "max-peers = 3\nurl = "
              + origin.url("/high.m3u8")
              + "\nurl = "
              + origin.url("/de.m3u8"));
      Patience.await("the new streams")
          .until(() -> stat(seeder, "httpBytes") == size("low") + size("high") + size("de"));
      assertThat(stat(seeder, "streams")).isEqualTo(2);
      Patience.await("readiness").until(() -> seeder.get("/ready").statusCode() == 200);
      assertThat(seeder.program().err()).contains("need a restart: max-peers");
    }
  }

  @Test
  void seedsWhatAConfigFileNamesAndFetchesNothingAgainAfterARestart() throws IOException {
    Path config = folder.resolve("seed.conf");
    Files.write(
        config,
        List.of(
            "url = " + origin.url("/master.m3u8?token=hush"),
            "url = " + origin.url("/high.m3u8"),
            "max-height = 100",
            "language = de",
            "store = " + folder.resolve("store"),
            "tracker = " + tracker.url(),
            "stun = none"));
    long total = size("low") + size("de") + size("high");

    try (Server seeder = Segswarm.serve("seed", "--config", config.toString())) {
      Patience.await("all segments").until(() -> stat(seeder, "httpBytes") == total);
      assertThat(seeder.get("/health").statusCode()).isEqualTo(200);
      Patience.await("every dialect's swarms").until(() -> swarms() == 3 + 2 + 3);
      seeder.program().signal("TERM");

      assertThat(seeder.program().exitCode()).isZero();
      assertThat(seeder.program().err()).contains("video 72p", "audio de").doesNotContain("hush");
      Patience.await("the swarms to be left").until(() -> swarms() == 0);
    }
    try (Server seeder = Segswarm.serve("seed", "--config", config.toString())) {
      assertServes(origin.url("/high.m3u8"));
      assertThat(stat(seeder, "httpBytes")).isZero();
      assertThat(stat(seeder, "uploadedBytes")).isPositive();
    }
    assertThat(origin.bytesSent(".m4s"))
        .as("with the samples that check the store")
        .isBetween(total, total + total / 200);
  }

  @Test
  void seedsAStoredTitleWithoutItsOriginAndOutlastsItsTracker() throws IOException {
    String url = origin.url("/high.m3u8");
    String store = folder.toString();
    String id =
        Program.run(Segswarm.command(List.of("store", url, "--store", store, "--no-p2p"))).strip();
    int requests = origin.log().size();
    String trackerUrl = tracker.url().toString();

    try (Server seeder =
        Segswarm.serve(
            "seed", "offline:" + id, "--store", store, "--tracker", trackerUrl, "--stun", "none")) {
      Patience.await("the swarms").until(() -> swarms() == 3);
      int port = tracker.port();
      tracker.close();
      tracker = TrackerServer.builder().port(port).start();
      assertThat(origin.log()).hasSize(requests);

      assertServes(url);
      assertThat(stat(seeder, "httpBytes")).isZero();
    }
  }

  @Test
  void aChoiceThatMatchesNothingEndsItWithTheRenditionsThatThereAre() {
    String url = origin.url("/master.m3u8");
    try (Program seeder =
        Segswarm.start("seed", url, "--min-height", "720", "--no-p2p", "--port", "0")) {
      assertThat(seeder.exitCode()).isOne();
      assertThat(seeder.err()).contains("segswarm: no rendition of " + url, "video 108p");
    }
  }

  /** The others never answer, so the viewer has to meet the seeder with its first offers. */
  @Test
  void aNewViewersFirstOffersReachItInASwarmOfHundreds() throws Exception {
    String url = origin.url("/high.m3u8");
    var playlist =
        ManifestReader.read(Files.readAllBytes(Clips.hlsLadder().resolve("high.m3u8")), url);
    RenditionId id =
        StreamIdentity.of(playlist, url, null).rendition(playlist.renditions().get(0), playlist);
    String hash = Dialect.V2_3.infoHash(id.streamSwarmId(Dialect.V2_3).orElseThrow());
    String announce = "{\"action\":\"announce\",\"info_hash\":\"%s\",\"peer_id\":\"%020d\"}";
    HttpClient client = HttpClient.newHttpClient();
    List<WebSocket> crowd = new ArrayList<>();
    while (crowd.size() < 400) {
      WebSocket socket =
          client
              .newWebSocketBuilder()
              .buildAsync(tracker.url(), new WebSocket.Listener() {})
              .join();
      crowd.add(socket.sendText(announce.formatted(hash, crowd.size()), true).join());
    }

    // It makes no offer itself, which leaves nothing to luck.
    try (SwarmNode seeder = node().peerRequestsPerAnnounce(0).cachedSegmentsCount(50).build()) {
      Seeder.start(seeder, List.of(url));
      Patience.await("the seeder to join").until(() -> trackerStat("peers") == crowd.size() + 1);

      assertServes(url);

      assertThat(trackerStat("offers")).isLessThanOrEqualTo(30);
    } finally {
      crowd.forEach(WebSocket::abort);
    }
  }

  @Test
  void aCatalogueOfStreamsStaysWithinTheTrackersLimits() throws IOException {
    String playlist = "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nen-0.m4s\n#EXT-X-ENDLIST\n";
    List<String> urls = new ArrayList<>();
    for (int i = 0; i < 150; i++) {
      urls.add(origin.generate("/" + i + ".m3u8", () -> playlist).url("/" + i + ".m3u8"));
    }

    try (SwarmNode seeder = node().dialects(Set.of(Dialect.values())).build()) {
      Seeder.start(seeder, urls);
      Patience.await("all swarms").until(() -> swarms() == 3 * urls.size());
      int port = tracker.port();
      tracker.close();
      tracker = TrackerServer.builder().port(port).start();

      Patience.await("all swarms again").until(() -> swarms() == 3 * urls.size());
    }
  }

  /** A viewer that may not use the origin gets the last segment of the larger video. */
  private void assertServes(String url) throws IOException {
    try (SwarmNode node = node().p2pOnly(true).p2pOnlyTimeout(Patience.LIMIT).build()) {
      SwarmStream stream = SwarmStream.open(node, url).join();
      StreamSegment last = stream.segments(stream.tracks().get(0)).get(29);
      assertThat(stream.read(last).join().toArray())
          .isEqualTo(Files.readAllBytes(Clips.hlsLadder().resolve("high-29.m4s")));
    }
  }

  private SettingsBuilder<SwarmNode> node() {
    return SwarmNode.builder()
        .trackerAnnounce(List.of(tracker.url().toString()))
        .rtcConfig(RtcConfig.withoutServers());
  }

  private long swarms() {
    return trackerStat("swarms");
  }

  private long trackerStat(String name) {
    return stat(new Server(null, Ports.LOOPBACK, tracker.port()), name);
  }

  private static long stat(Server node, String name) {
    return node.json("/stats.json").get(name).asLong();
  }

  private static long size(String rendition) {
    File[] files =
        Clips.hlsLadder().toFile().listFiles((dir, name) -> name.startsWith(rendition + "-"));
    return Arrays.stream(files).mapToLong(File::length).sum();
  }
}
