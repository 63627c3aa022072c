package com.example;

import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.gateway.SwarmMetrics;
import dev.segswarm.transport.RtcConfig;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.util.List;
import java.util.function.BiConsumer;

/** Several loaders on one node, and that node's figures in an application's own registry. */
public final class SharedNode {
  private SharedNode() {}

  /** Gives the share of the bytes that came from peers. */
  public static double play(
      String tracker, RtcConfig rtc, BiConsumer<HybridLoader, HybridLoader> player) {
    // @start region=tracks
    try (var node = SwarmNode.builder().trackerAnnounce(List.of(tracker)).rtcConfig(rtc).build()) {
      HybridLoader video = node.loader().build();
      HybridLoader audio = node.loader().build();
      node.setUploadLimit(2_000_000);
      player.accept(video, audio);
      return node.traffic().offload();
    }
    // @end
  }

  public static HybridLoader liveLoader(SwarmNode node, Runnable reloadPlaylist) {
    // @start region=live
    var loader =
        node.loader().live(true).segmentDuration(Duration.ofSeconds(6)).bitrate(3_000_000).build();
    loader.onNewerSegment(sequence -> reloadPlaylist.run());
    // @end
    return loader;
  }

  public static SwarmMetrics meter(SwarmNode node, MeterRegistry registry) {
    // @start region=metrics
    var metrics = new SwarmMetrics(node, Tags.of("stream", "news"));
    metrics.bindTo(registry);
    // @end
    return metrics;
  }
}
