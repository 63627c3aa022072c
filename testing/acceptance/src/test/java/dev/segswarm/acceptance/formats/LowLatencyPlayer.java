package dev.segswarm.acceptance.formats;

import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Player;
import dev.segswarm.acceptance.support.Viewer;
import java.util.Map;

/** A player in low-latency mode, and its manifest at the {@link LowLatencyStream}. */
enum LowLatencyPlayer {
  HLS_JS(
      Player.HLS_JS, "/master.m3u8", "{\"lowLatencyMode\":true,\"maxLiveSyncPlaybackRate\":1.1}"),
  DASH_JS(Player.DASH_JS, "/live.mpd", "{\"streaming\":{\"liveCatchup\":{\"enabled\":true}}}");

  final String manifest;
  private final Player player;
  private final String config;

  LowLatencyPlayer(Player player, String manifest, String config) {
    this.player = player;
    this.manifest = manifest;
    this.config = config;
  }

  Viewer play(Chromium chromium, String url) {
    return chromium.play(player, url, Map.of("config", config));
  }
}
