package com.example;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.RtcConfig;
import java.util.List;
import java.util.function.Consumer;

/** A player that leaves the manifest to segswarm, and reads an on-demand video to its end. */
public final class StreamPlayer {
  private StreamPlayer() {}

  /** The decoder blocks while its buffer is full. */
  public static void play(
      String tracker, RtcConfig rtc, String url, Consumer<SegmentBytes> decoder) {
    // @start region=stream
    try (var node = SwarmNode.builder().trackerAnnounce(List.of(tracker)).rtcConfig(rtc).build();
        var stream = SwarmStream.open(node, url).join()) {
      var video = stream.selected(MediaTrack.Kind.VIDEO).orElseThrow();
      var segments = stream.segments(video);
      segments.get(0).initialization().ifPresent(init -> decoder.accept(stream.read(init).join()));
      for (var segment : segments) {
        decoder.accept(stream.read(segment).join());
      }
    }
    // @end
  }
}
