package dev.segswarm.player.internal.read;

import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.ServerControl;
import dev.segswarm.player.internal.Choice;
import dev.segswarm.player.internal.Listing;
import java.time.Duration;
import java.time.Instant;

/** Where a live stream tells its players to begin. Times are the stream's, in nanoseconds. */
final class LivePosition {
  /** HLS's rule where a playlist states no hold-back. It serves the other formats as well. */
  private static final int TARGETS_BEHIND = 3;

  /** More than any window, and little enough to count in nanoseconds. */
  private static final Duration FURTHEST = Duration.ofDays(3650);

  private LivePosition() {}

  /**
   * The time to play from, which may lie outside the window.
   *
   * @param joining false for a return after a pause. An offset from the window's start is then
   *     passed over, as it would lead to the next segment that expires.
   */
  static long suggested(Manifest top, Listing listing, Instant now, boolean joining) {
    Duration offset =
        top.startOffset() != null ? top.startOffset() : listing.manifest().startOffset();
    SegmentList list = listing.list(false, now);
    if (offset != null && offset.isNegative()) {
      return listing.edge(now) - nanos(offset.negated());
    }
    if (offset != null && joining && !list.isEmpty()) {
      return listing.start(list.get(0)) + nanos(offset);
    }
    // DASH counts its delay from the time of day, and not from the newest segment.
    boolean byClock = top.refresh().availabilityStart() != null;
    return (byClock ? Choice.startOf(top, now).toNanos() : listing.edge(now)) - holdBack(listing);
  }

  /** How far to stay behind the edge. */
  static long holdBack(Listing listing) {
    ServerControl control = listing.manifest().serverControl();
    Duration stated = listing.manifest().refresh().holdBack();
    if (control != null && control.partHoldBack() != null && hasUsableParts(listing)) {
      stated = control.partHoldBack();
    }
    return stated == null || stated.isZero() ? TARGETS_BEHIND * listing.target() : nanos(stated);
  }

  /** Packagers disagree on whether the parts of an AES-128 segment can be decrypted one by one. */
  static boolean hasUsableParts(Listing listing) {
    SegmentList parts = listing.media().parts();
    MediaSegment first = parts.isEmpty() ? null : parts.get(0);
    return first != null && first.keys().stream().noneMatch(Key::encryptsWholeFiles);
  }

  private static long nanos(Duration length) {
    return (length.compareTo(FURTHEST) < 0 ? length : FURTHEST).toNanos();
  }
}
