package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Puts the media playlists of a live HLS stream on one timeline. Each begins at zero when it is
 * first read, so without this a switch of rendition would look like a seek.
 */
final class LiveTimeline {
  private @Nullable Listing anchor;
  private long anchoredAt;

  /** The listing for a new reading of a media playlist. */
  Listing place(Manifest playlist, @Nullable Listing before, long now, Instant timeOfDay) {
    SegmentList segments = playlist.renditions().get(0).segments(timeOfDay);
    long shift = before == null ? 0 : before.shift();
    if (anchor != null && !segments.isEmpty() && !goesOn(playlist, segments, before, timeOfDay)) {
      shift = align(anchor, playlist, segments, now - anchoredAt, timeOfDay);
    }
    Listing listing = new Listing(playlist, playlist.renditions().get(0), shift);
    if (!segments.isEmpty() && (playlist.live() || anchor != null)) {
      anchor = listing;
      anchoredAt = now;
    }
    return listing;
  }

  /** Whether the reader had a segment in common with the last reading, to carry times over by. */
  private static boolean goesOn(
      Manifest playlist, SegmentList segments, @Nullable Listing before, Instant timeOfDay) {
    MediaSegment last = before == null ? null : Listing.last(before.list(false, timeOfDay));
    return last != null
        && playlist.continuity() == Continuity.CONTINUES
        && segments.get(0).number() <= last.number() + 1;
  }

  private static long align(
      Listing anchor, Manifest playlist, SegmentList segments, long elapsed, Instant timeOfDay) {
    SegmentList known = anchor.list(false, timeOfDay);
    MediaSegment theirs = known.get(known.size() - 1);
    MediaSegment ours = segments.get(segments.size() - 1);
    long byEdge = anchor.end(theirs) + (anchor.live() ? elapsed : 0) - ours.end().toNanos();
    long best = byEdge;
    MediaSegment twin = known.byNumber(Math.min(theirs.number(), ours.number()));
    MediaSegment own = twin == null ? null : segments.byNumber(twin.number());
    if (ours.dateTime() != null && theirs.dateTime() != null) {
      Duration apart = Duration.between(theirs.dateTime(), ours.dateTime());
      if (apart.abs().toDays() == 0) {
        best = anchor.start(theirs) + apart.toNanos() - ours.start().toNanos();
      }
    } else if (twin != null && own != null) {
      best = anchor.start(twin) - own.start().toNanos();
    }
    // Renditions need not agree in numbers or dates, but they all end at about the present.
    return !playlist.live() || Math.abs(best - byEdge) <= 2 * anchor.target() ? best : byEdge;
  }
}
