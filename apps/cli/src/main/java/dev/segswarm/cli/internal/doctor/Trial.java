package dev.segswarm.cli.internal.doctor;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.MediaPiece;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.StreamOptions;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.player.TrackReader;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plays a stream's main track without a screen, for what only shows once segments are loaded. */
final class Trial {
  /** What hls.js keeps by default. */
  private static final Duration BUFFER = Duration.ofSeconds(30);

  private Trial() {}

  /** Loads the first segment, and then goes on for a time or to the stream's end. Blocks. */
  static void play(SwarmNode node, String url, @Nullable String swarmId, Duration time)
      throws LoadException, InterruptedException {
    StreamOptions.Builder options = StreamOptions.builder();
    Optional.ofNullable(swarmId).ifPresent(options::swarmId);
    try (SwarmStream stream = Visit.await(SwarmStream.open(node, url, options.build()));
        TrackReader reader = stream.reader(mainKindOf(stream))) {
      Optional<MediaPiece> piece = Visit.await(reader.next());
      long start = System.nanoTime();
      long end = start + time.toNanos();
      long read = 0;
      while (piece.isPresent()) {
        read += piece.get().segment().duration().toNanos();
        long roomAt = Math.min(end, start + read - BUFFER.toNanos());
        TimeUnit.NANOSECONDS.sleep(roomAt - System.nanoTime());
        long left = end - System.nanoTime();
        piece = left <= 0 ? Optional.empty() : nextWithin(reader, left);
      }
    }
  }

  private static Optional<MediaPiece> nextWithin(TrackReader reader, long nanos)
      throws LoadException, InterruptedException {
    CompletableFuture<Optional<MediaPiece>> next = reader.next().copy();
    return Visit.await(next.completeOnTimeout(Optional.empty(), nanos, TimeUnit.NANOSECONDS));
  }

  private static MediaTrack.Kind mainKindOf(SwarmStream stream) {
    return Stream.of(MediaTrack.Kind.VIDEO, MediaTrack.Kind.AUDIO)
        .filter(kind -> stream.selected(kind).isPresent())
        .findFirst()
        .orElse(MediaTrack.Kind.TEXT);
  }
}
