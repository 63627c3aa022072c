package com.example;

import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.LoaderEvent.SegmentError;
import dev.segswarm.core.LoaderEvent.SegmentLoaded;
import dev.segswarm.core.Segment;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.RtcConfig;
import java.util.List;

/** The loader in a player that reads its own manifests, and knows which segments it wants. */
public final class QueueLoader {
  /** Your player. */
  public interface Player {
    /** Segments come as they are ready, which need not be in order. */
    void feed(Segment segment, SegmentBytes data);

    void warn(Exception error);

    void awaitEnd() throws InterruptedException;
  }

  private QueueLoader() {}

  /** For viewers on the internet, {@code rtc} is {@link RtcConfig#defaults} or your own servers. */
  public static void play(String tracker, RtcConfig rtc, String baseUrl, Player player)
      throws InterruptedException {
    // @start region=loader
    try (var loader =
        HybridLoader.builder().trackerAnnounce(List.of(tracker)).rtcConfig(rtc).build()) {
      loader.on(SegmentLoaded.class, e -> player.feed(e.segment(), e.data()));
      loader.on(SegmentError.class, e -> player.warn(e.error()));
      loader.load(
          List.of(
              Segment.builder("s0", baseUrl + "0.ts").priority(0).build(),
              Segment.builder("s1", baseUrl + "1.ts").priority(1).build(),
              Segment.builder("s2", baseUrl + "2.ts").priority(2).build()),
          "my-stream");
      player.awaitEnd();
    }
    // @end
  }
}
