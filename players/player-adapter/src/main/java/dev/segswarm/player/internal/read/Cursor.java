package dev.segswarm.player.internal.read;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.Choice;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.Session;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A reader's place in a stream, and the way on from there: over gaps, and from period to period.
 */
final class Cursor {
  /** Stands for the start of a stream on demand, and for the suggested position of a live one. */
  static final long BEGINNING = Long.MIN_VALUE;

  /** What comes next, if it is no segment. */
  enum Obstacle {
    /** The cursor has moved to a rendition or a time that has to be looked at anew. */
    MOVED,
    /** Its place has left the live window, and it is back at the live position. */
    EXPIRED,
    LIVE_EDGE,
    END
  }

  private final Session session;
  private OpenRendition rendition;

  /** What the user selected, to return to after a period that has nothing like it. */
  private Rendition selected;

  private @Nullable Step last;
  private long time = BEGINNING;
  private boolean joining = true;
  private boolean sought;
  private boolean periodUnchecked;
  private Obstacle obstacle = Obstacle.MOVED;

  Cursor(Session session, OpenRendition rendition) {
    this.session = session;
    this.rendition = rendition;
    selected = rendition.declared();
  }

  OpenRendition rendition() {
    return rendition;
  }

  /** Where the next step begins, or {@link #BEGINNING}. */
  long time() {
    return time;
  }

  /** Why {@link #peek} last gave nothing. */
  Obstacle obstacle() {
    return obstacle;
  }

  /**
   * Goes on from the segment that plays at a time.
   *
   * @param bySeek whether a time before the live window means its start, not the live position
   */
  void jumpTo(long to, boolean bySeek) {
    time = to;
    last = null;
    sought = bySeek;
    periodUnchecked = true;
  }

  void rejoin() {
    joining = false;
    jumpTo(BEGINNING, false);
  }

  void pass(Step step) {
    last = step;
    time = step.end();
    sought = false;
  }

  /** Goes on in another quality of the same period. */
  void switchTo(OpenRendition other) {
    rendition = other;
  }

  /** Goes on in a track of the user's choice, or in its like if that lies in another period. */
  void select(OpenRendition other) {
    rendition = other;
    selected = other.declared();
    periodUnchecked = true;
  }

  /** Whether the last step was in another rendition, so that this one's past does not matter. */
  boolean isSwitching() {
    return last != null && last.rendition() != rendition;
  }

  /** The next step, without taking it. The rendition must have been listed. */
  @Nullable Step peek() {
    Listing listing = Objects.requireNonNull(rendition.listing());
    Instant now = session.now();
    Obstacle found = place(listing, now);
    if (found == null) {
      Step step = following(listing, now);
      boolean jumped = last == null;
      while (step != null && step.segment().gap()) {
        pass(step);
        step = following(listing, now);
      }
      if (step != null) {
        return new Step(rendition, step.segment(), step.part(), step.shift(), jumped);
      }
      found = leavePeriod(listing, now);
    }
    obstacle = found;
    return null;
  }

  /** Brings the time into the stream, and the rendition into the time's period. */
  private @Nullable Obstacle place(Listing listing, Instant now) {
    SegmentList list = listing.list(false, now);
    if (time == BEGINNING) {
      if (listing.live() && list.isEmpty() && listing.manifest().kind().isHls()) {
        return Obstacle.LIVE_EDGE;
      }
      time = listing.live() ? LivePosition.suggested(session.top(), listing, now, joining) : 0;
      // A time before the window means its start.
      sought = true;
    }
    if (periodUnchecked) {
      periodUnchecked = false;
      if (enterPeriodAt(time + (last == null ? 0 : Step.ROUNDING))) {
        return Obstacle.MOVED;
      }
    }
    if (session.top().rendition(rendition.declared().id()) == null && listing.live()) {
      // Its period has left the MPD, and the stream may have nothing like it just now.
      Obstacle outcome = last == null && !joining ? Obstacle.LIVE_EDGE : Obstacle.EXPIRED;
      rejoin();
      return outcome;
    }
    if (!listing.live() || list.isEmpty() || listing.available(list, false, now) == 0) {
      return null;
    }
    long edge = listing.edge(now);
    if (last == null && time >= edge && session.successor(rendition) == null) {
      time = edge - LivePosition.holdBack(listing);
      sought = true;
    }
    long oldest = listing.start(list.get(0));
    if (sought) {
      time = Math.max(time, oldest);
    } else if (oldest - Math.max(time, periodStart(rendition)) > listing.target() / 2) {
      rejoin();
      return Obstacle.EXPIRED;
    }
    return null;
  }

  private @Nullable Step following(Listing listing, Instant now) {
    SegmentList parts = listing.list(true, now);
    int partCount = LivePosition.hasUsableParts(listing) ? listing.available(parts, true, now) : 0;
    Step before = isSwitching() ? null : last;
    int known =
        before != null && before.part() ? parts.indexOfNumber(before.segment().number()) : -1;
    if (known >= 0 && (known + 1 < partCount || listing.live())) {
      return known + 1 < partCount ? step(listing, parts.get(known + 1), true) : null;
    }
    SegmentList list = listing.list(false, now);
    known = before != null && !before.part() ? list.indexOfNumber(before.segment().number()) : -1;
    int index = known >= 0 ? known + 1 : indexAtTime(listing, list);
    if (index < listing.available(list, false, now)) {
      return step(listing, list.get(index), false);
    }
    // The segment is still being made. A decoder can only begin with its first part.
    long making = list.isEmpty() ? -1 : list.get(list.size() - 1).number() + 1;
    int first = parts.indexOfNumber(MediaSegment.partNumber(making, 0));
    if (!listing.live() || first < 0 || first >= partCount) {
      return null;
    }
    // Another rendition may have been ahead of this one, and given nearly all of it already.
    boolean had = last != null && time - listing.start(parts.get(first)) > listing.target() * 3 / 4;
    return had ? null : step(listing, parts.get(first), true);
  }

  /** Leaves out a segment that, but for rounding, has been read in another rendition. */
  private int indexAtTime(Listing listing, SegmentList list) {
    int index = listing.indexAt(list, time);
    if (last == null || index == list.size()) {
      return index;
    }
    MediaSegment segment = list.get(index);
    long unread = listing.end(segment) - time;
    return unread < Math.min(segment.duration().toNanos() / 4, 2 * Step.ROUNDING)
        ? index + 1
        : index;
  }

  private Obstacle leavePeriod(Listing listing, Instant now) {
    OpenRendition successor = session.successor(rendition);
    if (successor == null) {
      return listing.live() ? Obstacle.LIVE_EDGE : Obstacle.END;
    }
    long start = periodStart(successor);
    // A live MPD may announce a period while segments of the one before are still to come.
    boolean moreToCome =
        listing.live()
            && start - time > Step.ROUNDING
            && Choice.startOf(session.top(), now).toNanos() - start < listing.target();
    if (moreToCome) {
      return Obstacle.LIVE_EDGE;
    }
    time = last == null ? Math.max(time, start) : start;
    if (successor.declared().traits().language().equals(selected.traits().language())
        || !enterPeriodAt(start)) {
      rendition = successor;
    }
    return Obstacle.MOVED;
  }

  /** Says whether that took another rendition. */
  private boolean enterPeriodAt(long at) {
    Rendition like = Choice.closest(selected, Choice.at(session.top(), Duration.ofNanos(at)));
    Rendition current = session.top().rendition(rendition.declared().id());
    if (like == null
        || (current != null && Choice.periodOf(like).equals(Choice.periodOf(current)))) {
      return false;
    }
    rendition = session.rendition(like);
    return true;
  }

  private Step step(Listing listing, MediaSegment segment, boolean part) {
    return new Step(rendition, segment, part, listing.shift(), false);
  }

  private static long periodStart(OpenRendition rendition) {
    return rendition.declared().placement() instanceof Placement.InPeriod in
        ? in.periodStart().toNanos()
        : Long.MIN_VALUE;
  }
}
