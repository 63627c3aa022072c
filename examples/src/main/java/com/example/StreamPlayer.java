package com.example;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.MediaPiece;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.QualityChooser;
import dev.segswarm.player.StreamEvent;
import dev.segswarm.player.StreamOptions;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Players that leave the manifest to segswarm, and read a video to its end. */
public final class StreamPlayer {
  /** Your decoder. */
  public interface Decoder {
    void configure(MediaTrack track);

    /** Blocks while its buffer is full. */
    void feed(SegmentBytes data, Duration start);
  }

  private StreamPlayer() {}

  /** For a decoder that takes a stream of bytes, such as ffmpeg's standard input. */
  public static void play(
      String tracker, List<String> stunServers, String url, OutputStream decoder)
      throws IOException {
    // @start region=stream
    var rtc = RtcConfig.builder().stunServers(stunServers).build();
    try (var node = SwarmNode.builder().trackerAnnounce(List.of(tracker)).rtcConfig(rtc).build();
        var stream = SwarmStream.open(node, url).join()) {
      stream.reader(MediaTrack.Kind.VIDEO).asInputStream().transferTo(decoder);
    }
    // @end
  }

  /** For one that wants to know of times and formats. */
  public static void playByPieces(SwarmStream stream, Decoder decoder) {
    // @start region=pieces
    try (var reader = stream.reader(MediaTrack.Kind.VIDEO)) {
      for (Optional<MediaPiece> next; (next = reader.next().join()).isPresent(); ) {
        MediaPiece piece = next.get();
        if (piece.formatChanged()) {
          decoder.configure(piece.segment().track());
        }
        decoder.feed(piece.bytes(), piece.segment().start());
      }
    }
    // @end
  }

  public static SwarmStream open(SwarmNode node, String url, Consumer<String> log) {
    // @start region=options
    var options =
        StreamOptions.builder()
            .quality(QualityChooser.standard())
            .maxHeight(720)
            .audioLanguages("de", "en")
            .build();
    var stream = SwarmStream.open(node, url, options).join();
    // @end
    // @start region=events
    stream.on(StreamEvent.ManifestFailed.class, e -> log.accept(e.error().getMessage()));
    stream.onLoader(LoaderEvent.SegmentLoaded.class, e -> log.accept("loaded " + e.segment()));
    // @end
    return stream;
  }
}
