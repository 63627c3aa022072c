package dev.segswarm.acceptance.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.acceptance.formats.LowLatencyStream;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Player;
import dev.segswarm.acceptance.support.Viewer;
import dev.segswarm.common.internal.Hex;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Program;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.trackerserver.TrackerServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pages share with each other, with P2P Media Loader, and on a seeder's word. */
@Isolated
class SwarmsOfPagesTest {
  private static final String MASTER = "/master.m3u8";
  private static final Map<String, ?> WHOLE_CLIP =
      Map.of("config", Map.of("maxMaxBufferLength", 60));

  private static Site site;

  @BeforeAll
  static void start() throws IOException {
    site = new Site();
  }

  @AfterAll
  static void stop() {
    site.close();
  }

  /** hls.js gives each segment to its worker, which empties the buffer that it came in. */
  @Test
  void aPagePassesOnWhatItHasPlayed() {
    try (HttpOrigin origin = Site.origin(Clips.hls());
        Visit first = holderOf(origin);
        Visit second = site.open().join().play("hls.js", origin.url(MASTER))) {
      second.awaitPlayingFromPeers();

      assertThat(first.report().get("uploadedBytes").asLong()).isPositive();
      assertThat(first.report().get("problem").isNull()).isTrue();
    }
  }

  @Test
  void segmentsPassBothWaysWithP2pMediaLoader() {
    Map<String, String> stockOptions =
        Map.of("tracker", site.tracker.url().toString(), "loader", "{\"highDemandTimeWindow\":4}");
    try (HttpOrigin origin = Site.origin(Clips.hls())) {
      Visit first = holderOf(origin);
      try (Viewer stock = site.chromium.play(Player.STOCK_2_3, origin.url(MASTER), stockOptions)) {
        try (first) {
          stock.await("half of the clip", r -> r.p2pBytes() > 0 && r.bufferedUntil() > 30);
        }
        try (Visit second = site.open().join().play("hls.js", origin.url(MASTER))) {
          second.awaitPlayingFromPeers();
        }
      }
    }
  }

  @Test
  void firefoxPlaysFromChromium(@TempDir Path profile) throws IOException {
    Files.writeString(
        profile.resolve("user.js"),
        """
        user_pref("media.autoplay.default", 0);
        user_pref("network.manage-offline-status", false);
        user_pref("network.captive-portal-service.enabled", false);
        user_pref("network.dns.disabled", true);
        """);
    List<String> reports = new CopyOnWriteArrayList<>();
    site.pages.on(
        "/report",
        request -> {
          reports.add(new String(request.getRequestBody().readAllBytes(), UTF_8));
          request.sendResponseHeaders(204, -1);
        });
    try (HttpOrigin origin = Site.origin(Clips.hls());
        Visit chromium = holderOf(origin)) {
      String page =
          """
          <!doctype html><body><script src="/src/test/web/library.js"></script><script type="module">
          await join('%s', { trackers: ['%s'] })
          await play('hls.js', '%s')
          setInterval(() => {
            if (fromPeers.length > 0) window.end ??= report().bufferedUntil
            if (video.currentTime < window.end - 1) video.currentTime = end - 1
            const played = video.currentTime > window.end + 0.5
            fetch('/report', { method: 'POST', body: `${played ? 'played' : 'waiting'} ${JSON.stringify(report())}` })
          }, 300)
          </script>
          """
              .formatted(site.libraryUrl(), site.tracker.url(), origin.url(MASTER));
      String url = site.pages.put("/firefox.html", page);
      try (Program firefox =
          Program.start(
              List.of("firefox-esr", "--headless", "--profile", profile.toString(), url))) {
        Patience.await("Firefox playing a segment from its peer")
            .until(
                () -> reports.isEmpty() ? firefox.toString() : reports.get(reports.size() - 1),
                last -> last.startsWith("played"));
      }
      assertThat(chromium.report().get("uploadedBytes").asLong()).isPositive();
    }
  }

  @Test
  void lowLatencyPartsAreShared() throws IOException {
    try (LowLatencyStream origin = new LowLatencyStream();
        Visit one = site.open().join().play("hls.js", origin.url(MASTER));
        Visit other = site.open().join().play("hls.js", origin.url(MASTER))) {
      String state = "return fromPeers + JSON.stringify(report())";

      Patience.await("a part from a peer")
          .until(
              () -> one.run(state).asText() + other.run(state).asText(),
              both -> both.contains("/part"));

      assertThat(one.report().get("errors")).isEmpty();
      assertThat(other.report().get("errors")).isEmpty();
    }
  }

  @Test
  void aHashListLetsRightBytesInAndKeepsWrongOnesOut() throws Exception {
    Map<String, String> digests = new HashMap<>();
    for (int i = 0; i < Clips.SECONDS / Clips.SEGMENT_SECONDS; i++) {
      byte[] segment = Files.readAllBytes(Clips.hls().resolve("s" + i + ".ts"));
      digests.put("s" + i + ".ts", Hex.of(MessageDigest.getInstance("SHA-256").digest(segment)));
    }
    try (HttpOrigin origin = Site.origin(Clips.hls())) {
      byte[] right = Files.readAllBytes(Clips.hls().resolve("s28.ts"));
      byte[] wrong = right.clone();
      wrong[wrong.length / 2]++;
      origin.on(
          "/s28.ts",
          request ->
              Responses.send(
                  request, request.getRequestHeaders().containsKey("Origin") ? right : wrong));
      String list = origin.put("/hashes.json", Site.json(digests));
      try (SwarmNode seeder = site.seed(origin.url(MASTER));
          Visit visit = site.open().join(Map.of("hashList", list))) {
        Patience.await("the seeder's copy")
            .until(() -> seeder.traffic().httpBytes() >= sizeOfClip());
        visit.run("window.refused = []; swarm.on('segmentError', (event) => refused.push(event))");

        visit.play("hls.js", origin.url(MASTER), WHOLE_CLIP).await("r.bufferedUntil > 59");

        assertThat(visit.run("return refused"))
            .extracting(event -> event.get("url").asText() + " " + event.get("code").asText())
            .containsOnly(origin.url("/s28.ts") + " VALIDATION");
        assertThat(visit.run("return fromPeers"))
            .isNotEmpty()
            .noneMatch(url -> url.asText().endsWith("s28.ts"));
      }
    }
  }

  @Test
  void onlyWhatTheTrustedKeyHasSignedComesFromPeers() throws GeneralSecurityException {
    KeyPair signer = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    KeyPair stranger = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    try (HttpOrigin origin = Site.origin(Clips.hls());
        SwarmNode seeder =
            site.seed(origin.url(MASTER), settings -> settings.signingKey(signer.getPrivate()))) {
      try (Visit trusting = site.open().join(Map.of("trustedKey", pem(signer)))) {
        trusting.play("hls.js", origin.url(MASTER)).awaitPlayingFromPeers();
      }
      assertThat(seeder.traffic().uploadedBytes()).isPositive();
      try (Visit wary = site.open().join(Map.of("trustedKey", pem(stranger)))) {
        wary.play("hls.js", origin.url(MASTER))
            .await("r.warnings.some((line) => line.includes('did not sign'))");
        wary.awaitPlayingOn();

        assertThat(wary.run("return fromPeers")).isEmpty();
      }
    }
  }

  @Test
  void aPageReportsToItsOperatorAndShowsItsToken(@TempDir Path folder) throws IOException {
    String secret = "the-token-of-the-console";
    try (TrackerServer operator =
            TrackerServer.builder()
                .port(0)
                .console(secret, folder.resolve("policy.json"))
                .reportInterval(Duration.ofSeconds(1))
                .start();
        HttpOrigin origin = Site.origin(Clips.hls());
        SwarmNode seeder =
            site.seed(
                origin.url(MASTER),
                settings -> settings.trackerAnnounce(List.of(operator.url().toString())));
        Visit visit = site.open()) {
      visit.run(
          """
          const send = WebSocket.prototype.send
          window.said = ''
          WebSocket.prototype.send = function (text) { said += text; send.call(this, text) }
          await join('%s', { operatorTracker: '%s', streamName: 'news', trackerToken: async (name) => `for-${name}` })
          """
              .formatted(site.libraryUrl(), operator.url()));

      visit.play("hls.js", origin.url(MASTER)).awaitPlayingFromPeers();

      visit.await("['for-news', 'browser', 'play_millis'].every((word) => said.includes(word))");
      assertThat(seeder.traffic().uploadedBytes()).isPositive();
    }
  }

  @Test
  void aPlayerOfOurOwnUsesTheDocumentedInterface() throws IOException {
    try (HttpOrigin origin = Site.origin(Clips.hls());
        SwarmNode seeder = site.seed(origin.url("/media.m3u8"));
        Visit visit = site.open().join().play("hls.js", origin.url("/media.m3u8"))) {
      visit.await("fromPeers.length > 0");

      JsonNode digest =
          visit.run(
              """
              const [url, segment] = ['%s', '%s']
              const stream = swarm.open(url, { media: () => video })
              stream.manifestLoaded(url, await (await fetch(url)).text())
              const data = await new Promise((done, fallback) => stream.segment({ url: segment }, { done, fallback }))
              stream.close()
              return btoa(new Uint8Array(data).reduce((text, byte) => text + String.fromCharCode(byte), ''))
              """
                  .formatted(origin.url("/media.m3u8"), origin.url("/s25.ts")));

      assertThat(Base64.getDecoder().decode(digest.asText()))
          .isEqualTo(Files.readAllBytes(Clips.hls().resolve("s25.ts")));
      assertThat(seeder.traffic().uploadedBytes()).isPositive();
    }
  }

  /** A page that has the clip, but for the first segments, which its player fetched itself. */
  private static Visit holderOf(HttpOrigin origin) {
    Visit holder = site.open().join();
    holder.play("hls.js", origin.url(MASTER), Map.of("config", Map.of("maxMaxBufferLength", 6)));
    holder.await("r.peerId");
    holder.run("player.config.maxMaxBufferLength = 60");
    holder.await("r.bufferedUntil > 59");
    return holder;
  }

  private static long sizeOfClip() throws IOException {
    try (Stream<Path> files = Files.list(Clips.hls())) {
      return files
          .filter(file -> file.toString().endsWith(".ts"))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }

  private static String pem(KeyPair pair) {
    String base64 = Base64.getEncoder().encodeToString(pair.getPublic().getEncoded());
    return "\uFEFF-----BEGIN PUBLIC KEY-----\r\n" + base64 + "\r\n-----END PUBLIC KEY-----\r\n";
  }
}
