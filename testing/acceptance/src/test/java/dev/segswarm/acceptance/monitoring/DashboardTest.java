package dev.segswarm.acceptance.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.gateway.Gateway;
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
      page.awaitCount("#graph .viewer", "== 7");
      page.awaitCount("#graph .flow.peers", "> 0");
      page.awaitText("#health", "Sharing");

      page.click("#add");
      page.awaitText("#swarm-note", "7 viewers");
      page.click("#add");
      page.awaitCount("#graph .viewer", "== 9");
      page.click("#remove");
      page.awaitCount("#graph .viewer", "== 8");
      page.await("document.querySelector('#offload-chart .line.peers').getTotalLength() > 20");

      assertThat(page.isDark()).isFalse();
      page.screenshot("demo-light");
      page.assertFitsAPhone("demo-phone");
      page.prefer("dark");
      assertThat(page.isDark()).isTrue();
      page.screenshot("demo-dark");
      page.click("#theme");
      assertThat(page.isDark()).isFalse();
      page.assertNoFaultAndNoOutsideRequest();

      try (Chromium.Page other = browser.open(otherSite.url("/page.html"))) {
        String remove = demo.url("/dashboard/viewers/remove");
        other.eval("fetch('" + remove + "', {method: 'POST', mode: 'no-cors'}).then(() => 0)");
      }
      assertThat(demo.json("/dashboard/state.json").get("crowd")).hasSize(8);

      demo.program().signal("TERM");
      assertThat(demo.program().exitCode()).isZero();
      assertThat(demo.program().out()).matches("(?s).*\noffload \\d+\\.\\d%\n");
      page.awaitText("#health", "Not answering");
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
        page.awaitCount(".segment[title*=', 0 B from the origin']", "> 3");
        page.await("parseFloat(document.querySelector('#offload').innerText) > 20");
        assertThat(page.text("#peer-rows")).containsPattern("-SW.*2\\.3 segswarm.*bit/s");
        assertThat(page.text("#trackers")).contains("127.0.0.1:" + tracker.port(), "connected");
        page.screenshot("proxy");
        page.assertFitsAPhone("proxy-phone");
        page.assertNoFaultAndNoOutsideRequest();
      }
      try (DashboardPage page = new DashboardPage(browser, seed.url("/"))) {
        page.awaitCount(".segment[title*=': 0 B from peers']", "== 30");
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
      page.click("#start");
      page.awaitPicture();
      page.awaitCount(".lane", "== 2");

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

  private static Server node(String command, HttpOrigin origin, TrackerServer tracker) {
    return Segswarm.serve(
        command,
        origin.url("/secret1/master.m3u8?token=secret2"),
        "--tracker=ws://127.0.0.1:" + tracker.port() + "/secret3?key=secret4",
        "--header=Cookie: session=secret5",
        "--stun=none");
  }
}
