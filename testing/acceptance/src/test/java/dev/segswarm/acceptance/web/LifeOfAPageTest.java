package dev.segswarm.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.acceptance.formats.DashClips;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Consent, metered links, hidden and frozen tabs, frameworks, and the end. */
@Isolated
class LifeOfAPageTest {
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

  @Test
  void noOneIsContactedBeforeConsentOrAfterItsEnd() {
    try (Visit visit = site.open().join(Map.of("p2p", false)).play("hls.js", url)) {
      visit.await("r.bufferedUntil > 10 && r.time > 0 && r.problem === 'P2P is switched off'");
      assertThat(visit.run("return sockets.length + connections.length").asInt()).isZero();

      visit.run("swarm.setP2p(true)");
      visit.awaitPlayingFromPeers();
      visit.run("swarm.setP2p(false)");

      assertThat(visit.run("return openLinks()").asInt()).isZero();
      assertThat(visit.report().get("p2pBytes").asLong()).isPositive();
    }
  }

  @Test
  void nothingIsUploadedOnAMeteredLinkOrFromASilentHiddenTab() {
    try (HttpOrigin own = Site.origin(Clips.hls());
        Visit metered = site.open()) {
      metered.run(
          """
          window.link = Object.assign(new EventTarget(), { type: 'cellular' })
          Object.defineProperty(navigator, 'connection', { value: link })
          window.change = (to) => Object.assign(link, to).dispatchEvent(new Event('change'))
          """);
      metered.join().play("hls.js", own.url("/master.m3u8")).await("r.peerId && !r.uploading");
      try (Visit other = site.open().join().play("hls.js", own.url("/master.m3u8"))) {
        other.await("r.peers > 0");
        other.awaitPlayingOn();
        assertThat(metered.report().get("uploadedBytes").asLong()).isZero();
      }

      metered.run("change({ type: 'wifi' })");
      metered.await("r.uploading");
      metered.run("change({ saveData: true })");
      metered.await("!r.uploading");
      metered.run(
          """
          change({ saveData: false })
          Object.defineProperty(document, 'hidden', { value: true })
          document.dispatchEvent(new Event('visibilitychange'))
          """);
      metered.await("!r.uploading");
      metered.run("video.muted = false");
      metered.await("r.uploading");
    }
  }

  @Test
  void aFrozenPageLeavesAtOnceAndComesBack() {
    try (Visit visit = site.open().join().play("hls.js", url)) {
      visit.await("r.peers > 0");

      JsonNode links = visit.run("dispatchEvent(new Event('pagehide')); return openLinks()");

      assertThat(links.asInt()).isZero();
      visit.run("fromPeers.length = 0; dispatchEvent(new Event('pageshow'))");
      visit.awaitPlayingFromPeers();
    }
  }

  @Test
  void linksEndAfterALongPause() {
    try (Visit visit = site.open()) {
      visit.run(
          "const set = setTimeout; window.setTimeout = (task, ms) => set(task, ms === 120000 ? 0 : ms)");
      visit.join().run("await make('hls.js'); await swarm.attach(player); load('" + url + "')");
      visit.await("r.peers > 0");

      visit.run("video.pause()");
      visit.await("openLinks() === 0 && r.problem.includes('paused')");
      visit.run("await video.play()");

      visit.await("r.peers > 0");
    }
  }

  @Test
  void aFrameworkMountsTwiceBehindProxiesAndInAZone() {
    try (Visit visit = site.open().join()) {
      visit.run(
          """
          // As zone.js: a task runs in the zone in which it was set up.
          const zone = (name) => ({ name, run(task) {
            const before = Zone.current
            Zone.current = this
            try { return task() } finally { Zone.current = before }
          } })
          window.Zone = { root: zone('root'), angular: zone('angular') }
          Zone.current = Zone.root
          window.ourTimers = { root: 0, angular: 0 }
          const bind = (set) => (task, ms) => {
            const { current } = Zone
            if (/segswarm/.test(new Error().stack.split('\\n')[2])) ourTimers[current.name]++
            return set(() => current.run(task), ms)
          }
          window.queueMicrotask = bind(queueMicrotask)
          window.setTimeout = bind(setTimeout)
          const inAngular = (xhr) => {
            const own = xhr.send
            xhr.send = () => Zone.angular.run(() => own.call(xhr))
          }
          await make('hls.js', { config: { xhrSetup: inAngular } })
          const early = swarm.attach(player)
          swarm.destroy()
          await early
          await join('%s', { trackers: ['%s'] })
          const reactive = (raw) => new Proxy(raw, { get: (target, name) => (name === '__v_raw' ? target : target[name]) })
          await new Proxy(swarm, {}).attach(reactive(player))
          load('%s')
          """
              .formatted(visit.libraryUrl(), visit.trackerUrl(), url));

      visit.awaitPlayingFromPeers();
      assertThat(visit.run("return ourTimers.root").asInt()).isPositive();
      assertThat(visit.run("return ourTimers.angular").asInt()).isZero();
    }
  }

  @Test
  void playersOfTwoFormatsShareAPageAndLeaveNothingBehind() {
    try (HttpOrigin dash = Site.origin(DashClips.numbers());
        SwarmNode dashSeeder = site.seed(dash.url("/manifest.mpd"));
        Visit visit = site.open().join().play("hls.js", url)) {
      visit.await("fromPeers.length > 0");
      visit.run("window.first = { player, video }");
      visit.play("shaka", dash.url("/manifest.mpd"));
      visit.await("fromPeers.some((url) => url.endsWith('.m4s'))");
      assertThat(dashSeeder.traffic().uploadedBytes()).isPositive();

      visit.run("first.player.destroy(); fromPeers.length = 0; load('" + url + "')");
      visit.await("fromPeers.some((url) => url.endsWith('.ts')) && r.peers === 1");
      visit.run("swarm.destroy()");

      assertThat(visit.run("return openLinks()").asInt()).isZero();
      visit.awaitPlayingOn();
      Patience.await("the seeders' links to end").until(() -> dashSeeder.traffic().peers() == 0);
    }
  }

  @Test
  void theLastPlayersEndClosesAllLinks() {
    try (Visit visit = site.open().join().play("hls.js", url)) {
      visit.await("r.peers > 0");

      assertThat(visit.run("player.destroy(); return openLinks()").asInt()).isZero();
    }
  }
}
