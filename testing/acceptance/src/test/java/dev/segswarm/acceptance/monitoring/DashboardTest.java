package dev.segswarm.acceptance.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.gateway.Gateway;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.RtcConfig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Isolated
class DashboardTest {
  /** As a player that gives up at its first error. */
  private static final String ASK_FOR_A_SEGMENT =
      """
      (async () => {
        let answer = await fetch("play");
        for (let depth = 0; depth < 2; depth++) {
          answer = await fetch(new URL((await answer.text()).match(/^[^#\\s].*/m), answer.url));
        }
        return answer.status;
      })()
      """;

  private static Chromium browser;

  @BeforeAll
  static void start() {
    browser = Chromium.start();
  }

  @AfterAll
  static void stop() {
    browser.close();
  }

  @Test
  void demoPlaysAndDrawsASwarmThatOnlyItsOwnPageCanChange(@TempDir Path empty) throws Exception {
    try (Server demo = Segswarm.serve("demo", "--viewers", "6");
        HttpOrigin otherSite = HttpOrigin.serve(empty).generate("/page.html", () -> "<p>");
        DashboardPage page = new DashboardPage(browser, demo.url("/"))) {
      page.awaitPicture();
      page.awaitCount("#graph .viewer", "== 8");
      page.awaitCount("#graph .flow.peers", "> 0");
      page.awaitText("#health", "Sharing");

      page.click("#add");
      page.awaitText("#swarm-note", "8 viewers and you");
      page.click("#add");
      page.awaitCount("#graph .viewer", "== 10");
      page.click("#remove");
      page.awaitCount("#graph .viewer", "== 9");
      page.tabTo("#swarm summary");
      page.press(DashboardPage.ENTER);
      assertThat(page.text("#viewer-rows").strip())
          .hasLineCount(9)
          .containsPattern("you\\s+\\d.*B\\s+\\d.*B");
      page.press(DashboardPage.ENTER);
      page.await("document.querySelector('#offload-chart .line.peers').getTotalLength() > 20");

      assertThat(page.isDark()).isFalse();
      page.screenshot("demo-light");
      page.assertFitsAPhone("demo-phone");
      page.prefer("dark");
      assertThat(page.isDark()).isTrue();
      page.screenshot("demo-dark");
      page.click("#theme");
      assertThat(page.isDark()).isFalse();
      JsonNode urls = demo.json("/dashboard/state.json").get("demo");
      page.assertNoFaultAndNoOutsideRequest(
          urls.get("stream").asText(), urls.get("library").asText());

      try (Chromium.Page other = browser.open(otherSite.url("/page.html"))) {
        String remove = demo.url("/dashboard/viewers/remove");
        other.eval("fetch('" + remove + "', {method: 'POST', mode: 'no-cors'}).then(() => 0)");
      }
      assertThat(demo.json("/dashboard/state.json").get("crowd")).hasSize(9);
      try (Chromium.Page secondTab = browser.open(demo.url("/"))) {
        Patience.await("the second tab, with bytes from peers")
            .until(() -> demo.json("/dashboard/state.json").at("/crowd/9/peers").asLong() > 0);
      }
      page.awaitCount("#graph .viewer", "== 9");

      demo.program().signal("TERM");
      assertThat(demo.program().exitCode()).isZero();
      assertThat(demo.program().out()).matches("(?s).*\noffload \\d+\\.\\d%\n");
      page.awaitText("#health", "Not answering");
      assertThat(page.text("main"))
          .contains("The node does not answer")
          .doesNotContain("Nothing is wrong", "connected", "bit/s now", "-SW", "viewers and you");
      page.screenshot("ended");
    }
  }

  @Test
  void proxyPlaysHlsFromASeederAndNeitherShowsASecret(@TempDir Path folder) throws Exception {
    Path tokenFolder = Files.createDirectory(folder.resolve("secret1"));
    try (var files = Files.newDirectoryStream(Clips.hls())) {
      for (Path file : files) {
        Files.copy(file, tokenFolder.resolve(file.getFileName()));
      }
    }
    try (HttpOrigin origin = HttpOrigin.serve(folder);
        TrackerServer tracker = TrackerServer.builder().port(0).start();
        Server seed = node("seed", origin, tracker);
        Server proxy = node("proxy", origin, tracker)) {
      try (DashboardPage page = new DashboardPage(browser, proxy.url("/"))) {
        page.awaitText("#findings", "until a player asks");
        assertThat(page.text("#origin-bytes")).isEqualTo("0 B");
        assertThat(page.shows("#swarm")).isFalse();

        page.click("#start");
        page.awaitPicture();
        page.awaitCount(".segment[style*=' 0%']", "> 3");
        page.await("parseFloat(document.querySelector('#offload').innerText) > 20");
        assertThat(page.text("#peer-rows")).containsPattern("(?s)-SW.*2\\.3 segswarm.*bit/s");
        assertThat(page.text("#trackers")).contains("127.0.0.1:" + tracker.port(), "connected");
        page.screenshot("proxy");
        page.assertFitsAPhone("proxy-phone");
        page.assertNoFaultAndNoOutsideRequest();
      }
      try (DashboardPage page = new DashboardPage(browser, seed.url("/"))) {
        page.awaitCount(".segment[style*=' 100%']", "== 30");
        page.await("parseFloat(document.querySelector('#uploaded-bytes').innerText) > 0");
        assertThat(page.text("h1")).isEqualTo("segswarm seed");
        assertThat(page.shows("#player")).isFalse();
        page.screenshot("seed");
        page.assertNoFaultAndNoOutsideRequest();
      }
      for (Server server : List.of(seed, proxy)) {
        for (String path : List.of("/", "/dashboard/state.json", "/stats.json", "/metrics")) {
          assertThat(server.get(path).statusCode()).isEqualTo(200);
          assertThat(new String(server.get(path).body(), UTF_8)).doesNotContain("secret");
        }
      }
    }
  }

  @Test
  void proxyPlaysDashAndShowsAStrangersWordsAsText() throws Exception {
    String markup = "<img src=x onerror=faults.push('ran')>";
    try (HttpOrigin origin = HttpOrigin.serve(Clips.dash());
        DeafTracker tracker = DeafTracker.refusing(markup);
        SwarmNode node =
            SwarmNode.builder()
                .trackerAnnounce(List.of(tracker.url()))
                .rtcConfig(RtcConfig.loopback())
                .build();
        Gateway gateway = Gateway.builder(node).stream(origin.url("/manifest.mpd")).start();
        DashboardPage page = new DashboardPage(browser, gateway.url().toString())) {
      page.awaitText("#streams", "dash-static");
      page.tabTo("#start");
      page.press(DashboardPage.ENTER);
      page.awaitPicture();
      page.press(" ");
      page.await("document.querySelector('video').paused");
      page.awaitCount(".lane", "== 2");
      page.awaitCount(".lane:first-child .segment", "> 2");
      page.tabTo(".strip");
      page.press(DashboardPage.HOME + DashboardPage.RIGHT);
      String second = page.text(".figures");
      page.tap(".segment");
      String first = page.text(".figures");
      assertThat(first).isNotEqualTo(second);
      for (String figures : List.of(first, second)) {
        assertThat(figures).matches(".*: 0 B from peers, .* from the origin");
        assertThat(origin.paths()).contains("/" + figures.split(":")[0]);
      }
      page.tabTo("video");

      page.awaitCount(".finding.problem[data-code=tracker-refusing]", "== 1");
      assertThat(page.text("#findings")).contains(markup, "What to do:");
      assertThat(page.text("#trackers")).contains(markup, "refusing");
      assertThat(page.eval("document.querySelectorAll('main img').length").asInt()).isZero();
      assertThat(page.eval("document.querySelector('video').controls").asBoolean()).isTrue();
      page.prefer("dark");
      page.screenshot("problem");
      page.assertNoFaultAndNoOutsideRequest();
    }
  }

  @Test
  void findingsComeAndGoWithTheOriginsFaultsThoughNoPlayerAsksAgain() throws Exception {
    try (HttpOrigin origin = HttpOrigin.serve(Clips.hls()).statuses(request -> 404);
        TrackerServer tracker = TrackerServer.builder().port(0).start();
        SwarmNode node = node(tracker);
        Gateway gateway = Gateway.builder(node).stream(origin.url("/master.m3u8")).start();
        DashboardPage page = new DashboardPage(browser, gateway.url().toString())) {
      String finding = ".finding.problem[data-code=origin-failing]";
      page.awaitCount(finding, "== 1");
      assertThat(page.text(finding)).contains("The stream cannot be read", "404", "Check the URL");

      failSegments(origin, 500);
      page.awaitCount(finding, "== 0");
      page.eval(ASK_FOR_A_SEGMENT);
      page.awaitCount(finding, "== 1");
      assertThat(page.text(finding)).contains("no segments", "500").doesNotContain("token");
      page.screenshot("origin-failing");

      failSegments(origin, 403);
      page.awaitText(finding, "token");

      failSegments(origin, 200);
      page.awaitCount(finding, "== 0");
    }
  }

  @Test
  void aSeederTellsItsStreamsApartAndCountsAViewerOnce(@TempDir Path folder) throws Exception {
    Files.createSymbolicLink(folder.resolve("news"), Clips.dash());
    Files.createSymbolicLink(folder.resolve("sport"), Clips.dash());
    try (HttpOrigin origin = HttpOrigin.serve(folder);
        TrackerServer tracker = TrackerServer.builder().port(0).start();
        Server seed =
            Segswarm.serve(
                "seed",
                origin.url("/news/manifest.mpd"),
                origin.url("/sport/manifest.mpd"),
                "--tracker=ws://127.0.0.1:" + tracker.port(),
                "--protocol=2.3",
                "--stun=none");
        SwarmNode viewer = node(tracker);
        DashboardPage page = new DashboardPage(browser, seed.url("/"))) {
      SwarmStream.open(viewer, origin.url("/news/manifest.mpd"));

      page.await(
          "/video.*audio|audio.*video/s.test(document.querySelector('#peer-rows').innerText)");
      assertThat(page.text("#peer-count")).isEqualTo("1 connected");
      assertThat(page.text("#peer-rows")).containsOnlyOnce("-SW").doesNotContain("sport");
      assertThat(seed.json("/stats.json").get("peers").asInt()).isOne();
      page.awaitText("#segments", "news/manifest.mpd: audio");
      page.awaitText("#segments", "sport/manifest.mpd: audio");
      page.screenshot("two-streams");
      page.assertFitsAPhone("two-streams-phone");
    }
  }

  private static void failSegments(HttpOrigin origin, int status) {
    origin.statuses(request -> request.getRequestURI().getPath().endsWith(".m3u8") ? 200 : status);
  }

  private static SwarmNode node(TrackerServer tracker) {
    return SwarmNode.builder()
        .trackerAnnounce(List.of("ws://127.0.0.1:" + tracker.port()))
        .rtcConfig(RtcConfig.loopback())
        .build();
  }

  private static Server node(String command, HttpOrigin origin, TrackerServer tracker) {
    return Segswarm.serve(
        command,
        origin.url("/secret1/master.m3u8?token=secret2"),
        "--tracker=ws://127.0.0.1:" + tracker.port() + "/secret3?key=secret4",
        "--header=Cookie: session=secret5",
        "--stun=none");
  }
}
