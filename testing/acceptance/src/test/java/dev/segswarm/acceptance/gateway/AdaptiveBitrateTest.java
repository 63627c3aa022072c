package dev.segswarm.acceptance.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Player;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.acceptance.support.Viewer;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Segments that the gateway has loaded ahead must not tempt a player beyond its link. */
@Isolated
class AdaptiveBitrateTest {
  private static final int MIDDLE = 1;
  private static final int SEGMENTS = 12;

  /** The level of each segment that hls.js loads, or abandons. */
  private static final String RECORD =
      "(window.levels = [], player.on(Hls.Events.FRAG_LOADING, (_, e) => levels.push(e.frag.level)),"
          + " player.startLoad(), video.play(), true)";

  @Test
  void onThreeMegabitsHlsJsSettlesOnTwoWithoutAStall() throws IOException {
    try (HttpOrigin origin = PaddedLadder.onDemand(SEGMENTS);
        SlowLink link = new SlowLink(origin.url("/master.m3u8"), 3_000_000);
        Server proxy = Segswarm.serve("proxy", link.url(), "--no-p2p");
        Chromium chromium = Chromium.start()) {
      Map<String, String> waiting = Map.of("config", "{\"autoStartLoad\":false}");
      Viewer viewer = chromium.play(Player.HLS_JS, proxy.url("/play"), waiting);
      Patience.await("the manifest")
          .until(() -> viewer.page().eval("window.player?.levels.length === 3").asBoolean());

      cacheTheStartOfTheMiddle(proxy);
      viewer.page().eval(RECORD);
      Viewer.Report report =
          viewer.await("the last segment", seen -> seen.bufferedUntil() > 2 * SEGMENTS - 1);

      List<Integer> levels = new ArrayList<>();
      viewer.page().eval("levels").forEach(level -> levels.add(level.asInt()));
      assertThat(levels)
          .allMatch(level -> level <= MIDDLE)
          .endsWith(MIDDLE, MIDDLE, MIDDLE, MIDDLE);
      assertThat(report.stalls()).isZero();
    }
  }

  /** Without a head start, the cache would never be ahead of a player that fills its buffer. */
  private static void cacheTheStartOfTheMiddle(Server proxy) {
    String playlist = "/" + entries(proxy, "/play").get(MIDDLE);
    for (String segment : entries(proxy, playlist).subList(0, SEGMENTS / 2)) {
      assertThat(proxy.get(URI.create(playlist).resolve(segment).getPath()).statusCode())
          .isEqualTo(200);
    }
  }

  private static List<String> entries(Server proxy, String path) {
    String text = new String(proxy.get(path).body(), StandardCharsets.UTF_8);
    return text.lines().filter(line -> !line.startsWith("#")).toList();
  }
}
