package com.example;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.SeedOptions;
import dev.segswarm.player.Seeder;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.RtcConfig;
import java.util.EnumSet;
import java.util.List;

/** Serves a stream to segswarm's peers and to browsers with any version of P2P Media Loader. */
public final class StreamSeeder {
  private StreamSeeder() {}

  /** Seeds for as long as {@code awaitShutdown} runs. */
  public static void seed(String tracker, RtcConfig rtc, String url, Runnable awaitShutdown) {
    // @start region=seeder
    try (var node =
        SwarmNode.builder()
            .trackerAnnounce(List.of(tracker))
            .rtcConfig(rtc)
            .dialects(EnumSet.allOf(Dialect.class))
            .cachedSegmentsBytes(256_000_000)
            .build()) {
      Seeder seeder = Seeder.start(node, List.of());
      seeder.add(url, SeedOptions.builder().maxHeight(1080).build());
      awaitShutdown.run();
    }
    // @end
  }
}
