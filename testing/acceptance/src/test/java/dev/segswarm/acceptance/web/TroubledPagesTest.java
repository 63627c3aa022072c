package dev.segswarm.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Project;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Responses;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever is wrong, the player goes on over HTTP, and {@code stats()} says why. */
@Isolated
class TroubledPagesTest {
  private static Site site;
  private static HttpOrigin origin;
  private static SwarmNode seeder;
  private static String url;

  @BeforeAll
  static void start() throws IOException {
    site = new Site();
    origin = Site.origin(Clips.hls());
    url = origin.url("/master.m3u8");
    seeder = site.seed(url);
  }

  @AfterAll
  static void stop() {
    seeder.close();
    origin.close();
    site.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "delete window.RTCPeerConnection | no WebRTC",
        "window.RTCPeerConnection = function () { throw new Error('too many') } | refuses to connect: too many",
        "window.WebSocket = function () { throw new Error('insecure') } | no tracker can be used: insecure",
        "window.MessageChannel = function () { throw new Error('broken') } | could not start: broken",
        "TextEncoder.prototype.encode = () => { throw new Error('defect') } | defect"
      })
  void withoutAPartOfTheBrowser(String damage, String problem) {
    try (Visit visit = site.open()) {
      visit.run(damage);
      assertPlaysOnBecause(visit.join().play("hls.js", url), problem);
    }
  }

  @Test
  void withADeadTracker() {
    try (Visit visit =
        site.open().join(Map.of("trackers", List.of("ws://127.0.0.1:" + Ports.free())))) {
      assertPlaysOnBecause(visit.play("hls.js", url), "no tracker can be used");
    }
  }

  @ParameterizedTest
  @CsvSource({"404, could not be loaded", "-1, not loaded yet"})
  void whenTheEngineNeverArrives(int status, String problem) throws IOException {
    try (HttpOrigin host = new HttpOrigin().forBrowsers();
        InputStream script = URI.create(site.libraryUrl()).toURL().openStream();
        Visit page = site.open()) {
      String library = host.put("/segswarm.js", script.readAllBytes());
      host.statuses(request -> request.getRequestURI().getPath().contains("-") ? status : 200);
      Visit visit = new Visit(page.page(), library, page.trackerUrl()).join().play("hls.js", url);
      Patience.await("the request for the engine").until(() -> host.log().size() > 1);

      assertPlaysOnBecause(visit, problem);
    }
  }

  @Test
  void whenTheOriginForbidsRangeByCors() {
    try (HttpOrigin strict = Site.origin(Clips.hls());
        SwarmNode other = site.seed(strict.url("/master.m3u8"));
        Visit visit = site.open().join()) {
      strict.otherwise(
          request -> {
            if (request.getRequestHeaders().containsKey("Range")) {
              request.getResponseHeaders().remove("Access-Control-Allow-Origin");
            }
            Responses.sendFile(request, Clips.hls());
          });

      visit.play("hls.js", strict.url("/master.m3u8")).await("r.problem?.includes('forbid Range')");

      visit.awaitPlayingFromPeers();
      assertThat(other.traffic().uploadedBytes()).isPositive();
    }
  }

  @Test
  void anInsecurePageWithAStrictPolicyShares() throws IOException {
    try (HttpOrigin insecure = HttpOrigin.serve(Project.ACCEPTANCE, Site.OWN_ADDRESS);
        HttpOrigin media = HttpOrigin.serve(Clips.hls(), Site.OWN_ADDRESS);
        SwarmNode other = site.seed(media.url("/master.m3u8"))) {
      String policy =
          "default-src 'none'; script-src 'self' %s; connect-src %s %s; media-src blob:;"
              + " require-trusted-types-for 'script'; trusted-types site segswarm";
      String tracker = site.tracker.url().getAuthority();
      insecure.on(
          Site.PAGE,
          request -> {
            request
                .getResponseHeaders()
                .set(
                    "Content-Security-Policy",
                    policy.formatted("http://" + tracker, "ws://" + tracker, media.url("")));
            Responses.sendFile(request, Project.ACCEPTANCE);
          });
      try (Visit visit = site.open(insecure.url(Site.PAGE)).join()) {
        Map<String, ?> config = Map.of("config", Map.of("enableWorker", false));

        visit.play("hls.js", media.url("/master.m3u8"), config).awaitPlayingFromPeers();

        assertThat(visit.run("return isSecureContext").asBoolean()).isFalse();
        assertThat(other.traffic().uploadedBytes()).isPositive();
      }
    }
  }

  @Test
  void aBadOptionThrowsWithItsName() {
    Map<String, String> bad =
        Map.of(
            "trackers", "['https://tracker.example']",
            "iceServers", "['stun:a.example']",
            "swarmId", "''",
            "uploadLimit", "-1",
            "p2p", "'no'",
            "maxPeers", "1.5",
            "hashList", "'ftp://a.example/x'",
            "trustedKey", "'abc'",
            "trakers", "[]");
    try (Visit visit = site.open().join()) {
      bad.forEach(
          (name, value) -> {
            String attempt = "try { segswarm.create({%s: %s}) } catch (e) { return e.message }";
            assertThat(visit.run(attempt.formatted(name, value)).asText()).contains(name);
          });
      assertThat(visit.run("return swarm.attach({}).catch((e) => e.message)").asText())
          .contains("instance of Hls");
    }
  }

  private static void assertPlaysOnBecause(Visit visit, String problem) {
    visit.await("r.time > 0 && r.problem?.includes(" + Site.json(problem) + ")");
    visit.awaitPlayingOn();

    assertThat(visit.report().get("p2pBytes").asLong()).isZero();
  }
}
