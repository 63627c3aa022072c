package dev.segswarm.demo.internal.media;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.StreamSegment;
import dev.segswarm.player.SwarmStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** How far a player has got with its video or its audio, and what it has to read next. */
final class TrackBuffer {
  /** Where the buffered media ends, on the stream's timeline. */
  long bufferedTo;

  /** After a failure, nothing is asked before this time. */
  long retryAt;

  /** The read or the change of track that is under way. */
  @Nullable CompletableFuture<?> pending;

  private final SwarmStream stream;
  private final Ladder ladder;
  private MediaTrack track;
  private StreamContent content;
  private @Nullable StreamSegment last;
  private @Nullable StreamSegment upcoming;

  /** The quality of the next segment is settled. Opening the stream settles the first. */
  private boolean chosen = true;

  private long knownTo = NEVER;
  private long pollAt;

  TrackBuffer(SwarmStream stream, Ladder ladder, MediaTrack track) {
    this.stream = stream;
    this.ladder = ladder;
    this.track = track;
    this.content = contentOf(track, ladder);
  }

  MediaTrack track() {
    return track;
  }

  StreamContent content() {
    return content;
  }

  boolean isVideo() {
    return track.kind() == MediaTrack.Kind.VIDEO;
  }

  /** Whether the last segment of an on-demand stream is in the buffer. */
  boolean isComplete() {
    return !content.isLive() && bufferedTo > (content.segments() - 0.5) * content.segmentNanos();
  }

  /** The segments that can be read, or the parts in low-latency HLS. */
  List<StreamSegment> listed() {
    return content.partsPerSegment() > 1 ? stream.parts(track) : stream.segments(track);
  }

  /** Drops what is buffered or under way, and goes on from a time. */
  void restartAt(long position) {
    cancel();
    bufferedTo = position;
    last = null;
    upcoming = null;
  }

  void cancel() {
    CompletableFuture<?> underWay = pending;
    pending = null;
    if (underWay != null) {
      underWay.cancel(false);
    }
  }

  /** Learns of new segments only once per segment's length, and says when it will again. */
  long poll(long now) {
    List<StreamSegment> list = listed();
    if (now >= pollAt && !list.isEmpty()) {
      knownTo = list.get(list.size() - 1).end().toNanos();
      pollAt = now + content.segmentNanos();
    }
    return pollAt > now ? pollAt : NEVER;
  }

  /** The segment to read, or null while the player knows of none. */
  @Nullable StreamSegment next() {
    StreamSegment next = upcoming;
    if (next == null) {
      next = last == null ? findByTime() : stream.next(last).orElse(null);
    }
    if (next == null || next.end().toNanos() > knownTo) {
      return null;
    }
    upcoming = next;
    return next;
  }

  /** The track for the next segment. The stream is asked once for each. */
  MediaTrack chooseQuality(long buffered) {
    boolean open = !chosen && isVideo() && ladder.video().size() > 1;
    chosen = true;
    return open ? stream.chooseQuality(Duration.ofNanos(buffered)) : track;
  }

  void switchTo(MediaTrack next) {
    track = next;
    content = contentOf(next, ladder);
    restartAt(bufferedTo);
  }

  void append(StreamSegment segment) {
    last = segment;
    upcoming = null;
    chosen = false;
    bufferedTo = segment.end().toNanos();
  }

  /** A part's own number is the adapter's business, so its index comes from its place in time. */
  Part identify(StreamSegment segment) {
    if (content.partsPerSegment() == 1) {
      return new Part(content, segment.sequence());
    }
    StreamSegment known = stream.segments(track).get(0);
    double parts = (double) segment.start().minus(known.start()).toNanos() / content.partNanos();
    return new Part(content, known.sequence() * content.partsPerSegment() + Math.round(parts));
  }

  private @Nullable StreamSegment findByTime() {
    long middle = bufferedTo + content.partNanos() / 2;
    List<StreamSegment> list = listed();
    for (StreamSegment segment : list) {
      if (segment.end().toNanos() > middle) {
        return segment;
      }
    }
    // Asking for what follows makes the stream watch the playlist.
    return list.isEmpty() ? null : stream.next(list.get(list.size() - 1)).orElse(null);
  }

  private static StreamContent contentOf(MediaTrack track, Ladder ladder) {
    StreamContent audio = ladder.audio();
    return audio != null && track.kind() == MediaTrack.Kind.AUDIO
        ? audio
        : ladder.videoAt(track.bitrate());
  }
}
