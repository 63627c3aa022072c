package com.example;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.gateway.Gateway;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.net.URI;
import java.util.List;

/** Gives peers to any player that can open a URL, such as VLC's or JavaFX's. */
public final class EmbeddedGateway {
  /** Your player. */
  public interface Player {
    void playToEnd(URI manifest) throws IOException;
  }

  private EmbeddedGateway() {}

  public static void play(String tracker, RtcConfig rtc, String url, Player player)
      throws IOException {
    // @start region=gateway
    try (var node = SwarmNode.builder().trackerAnnounce(List.of(tracker)).rtcConfig(rtc).build();
        var gateway = Gateway.builder(node).stream(url).start()) {
      player.playToEnd(gateway.playUrl());
    }
    // @end
  }
}
