package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.timeline.Timeline;
import dev.segswarm.manifest.internal.timeline.Timescale;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the segment index box of an MP4 file (ISO/IEC 14496-12, 8.16.3), the boxes that it refers
 * to, and further boxes that carry on where it ends.
 *
 * @param probes how many fetches have gone into finding the box that is wanted now
 * @param index what has been read, unless the first box is still to come
 */
record Sidx(Goal goal, Resource wanted, Search search, int probes, @Nullable Index index)
    implements FileIndex {
  private static final int FIRST_PROBE_BYTES = 16 << 10;

  /** A file may have a box for each fragment, and these are small. */
  private static final int LATER_PROBE_BYTES = 1 << 10;

  /** A day in fragments of a second. */
  private static final int MOST_BOXES = 100_000;

  private static final int MOST_PROBES = 8;

  /** Tracks end a little before their period as a rule, which is not worth a request. */
  private static final Duration USUAL_SHORTFALL = Duration.ofMillis(500);

  private static final int SIDX = 0x73696478;
  private static final int MOOF = 0x6d6f6f66;
  private static final int MDAT = 0x6d646174;

  /** Why a box is expected in the bytes that are wanted. */
  enum Search {
    /** The MPD or another box says so. */
    STATED,
    /** The MPD does not say whether the file has an index. */
    FIRST,
    /** The index ends early, and there is room between its last box and its media. */
    BESIDE,
    /** The index ends early, and the file may go on after its media. */
    BEYOND
  }

  /**
   * The file, and the stretch of its time that the period plays.
   *
   * @param length null if the period has none
   */
  record Goal(Resource file, Duration offset, @Nullable Duration length) {}

  /** A reference, in a list that steps can share. */
  record Link(boolean isIndex, Span range, long duration, @Nullable Link next) {}

  /** What one box says. Its references are the last first. */
  record Box(
      int track, Timescale scale, long earliest, long end, long media, List<Link> references) {}

  /**
   * The boxes so far.
   *
   * @param waiting references that are not looked at yet, in order
   * @param found the segments, the last first
   * @param beside where another box may follow the last outer one, or -1
   * @param several whether a further outer box has been found
   */
  record Index(
      Box first,
      int boxes,
      long references,
      @Nullable Link waiting,
      @Nullable Link found,
      long ticks,
      long beside,
      boolean several) {
    long mediaEnd() {
      return found == null ? 0 : found.range.offset() + found.range.length();
    }
  }

  static Sidx at(Goal goal, Resource index) {
    return new Sidx(goal, index, Search.STATED, 1, null);
  }

  static Sidx somewhereIn(Goal goal) {
    Resource start = new Resource(goal.file.urls(), new Span(0, FIRST_PROBE_BYTES));
    return new Sidx(goal, start, Search.FIRST, 1, null);
  }

  @Override
  public boolean isGuess() {
    return search == Search.BESIDE || search == Search.BEYOND;
  }

  @Override
  public IndexStep read(ByteBuffer bytes, Limits limits) throws ManifestException {
    long base = FileIndex.offsetOf(wanted);
    Span asked = wanted.range();
    boolean mayGoOn = asked != null && asked.length() == bytes.remaining() && probes < MOST_PROBES;
    long at = 0;
    while (at + 16 <= bytes.limit()) {
      long size = Integer.toUnsignedLong(bytes.position((int) at).getInt());
      int type = bytes.getInt();
      size = size == 1 ? bytes.getLong() : size;
      if (size < 8 || size > Integer.MAX_VALUE || type == MOOF || type == MDAT) {
        mayGoOn = false;
        break;
      }
      if (type == SIDX && at + size > bytes.limit() && mayGoOn) {
        Refusals.checkSize(size, limits);
        return fetching(new Span(base + at, size));
      }
      if (type == SIDX) {
        // Offsets in an index of its own count from the start of the media file.
        Box box = readBox(bytes, wanted.url().equals(goal.file.url()) ? base + at + size : 0);
        if (!isGuess() || carriesOn(box)) {
          return follow(with(box, limits));
        }
      }
      at += size;
    }
    if (search == Search.STATED) {
      throw Refusals.malformed("there is no sidx box where the MPD or an outer sidx box says");
    }
    if (mayGoOn) {
      return fetching(new Span(base + at, index == null ? FIRST_PROBE_BYTES : LATER_PROBE_BYTES));
    }
    if (index == null) {
      return Cuts.NONE;
    }
    return search == Search.BESIDE ? probing(Search.BEYOND, index.mediaEnd(), index) : cuts(index);
  }

  private Sidx fetching(Span range) {
    return new Sidx(goal, new Resource(wanted.urls(), range), search, probes + 1, index);
  }

  private Sidx probing(Search why, long offset, Index read) {
    return new Sidx(
        goal, new Resource(goal.file.urls(), new Span(offset, LATER_PROBE_BYTES)), why, 1, read);
  }

  /** A box for another track of the file, or one that an outer box refers to, adds nothing. */
  private boolean carriesOn(Box box) {
    return index != null
        && box.track == index.first.track
        && box.media >= index.mediaEnd()
        && !box.references.isEmpty();
  }

  private static Box readBox(ByteBuffer box, long anchor) throws ManifestException {
    boolean wide = box.getInt() >>> 24 != 0;
    int track = box.getInt();
    Timescale scale = Timescale.read(Integer.toUnsignedString(box.getInt()), 0);
    long earliest = wide ? box.getLong() : Integer.toUnsignedLong(box.getInt());
    long gap = wide ? box.getLong() : Integer.toUnsignedLong(box.getInt());
    if (gap < 0 || gap > Timeline.MAX_TICKS || anchor > Timeline.MAX_TICKS) {
      throw Refusals.malformed("a sidx box points outside of any file");
    }
    List<Link> references = new ArrayList<>();
    long offset = anchor + gap;
    for (int left = box.getInt() & 0xFFFF; left > 0; left--) {
      int typeAndSize = box.getInt();
      Span range = new Span(offset, typeAndSize & Integer.MAX_VALUE);
      references.add(new Link(typeAndSize < 0, range, Integer.toUnsignedLong(box.getInt()), null));
      FileIndex.skip(box, 4);
      offset += range.length();
    }
    Collections.reverse(references);
    return new Box(track, scale, earliest, anchor, anchor + gap, references);
  }

  private Index with(Box box, Limits limits) throws ManifestException {
    Index before = index != null ? index : new Index(box, 0, 0, null, null, 0, -1, false);
    long references = before.references + box.references.size();
    Refusals.checkSegments(references, limits);
    if (before.boxes == MOST_BOXES) {
      throw Refusals.overLimit("the number of sidx boxes", MOST_BOXES, "in a file");
    }
    Link waiting = before.waiting;
    for (Link link : box.references) {
      if (link.range.length() > 0) {
        waiting = new Link(link.isIndex, link.range, link.duration, waiting);
      }
    }
    long beside = before.beside;
    if (index == null || isGuess()) {
      beside = search != Search.BEYOND && box.end > 0 && box.media > box.end ? box.end : -1;
    }
    return new Index(
        before.first,
        before.boxes + 1,
        references,
        waiting,
        before.found,
        before.ticks,
        beside,
        before.several || isGuess());
  }

  /** Takes the references up to the next one that is to another box. */
  private IndexStep follow(Index read) throws ManifestException {
    Link found = read.found;
    long ticks = read.ticks;
    Link next = read.waiting;
    for (; next != null && !next.isIndex; next = next.next) {
      found = new Link(false, next.range, next.duration, found);
      ticks += next.duration;
    }
    Link rest = next == null ? null : next.next;
    Index now =
        new Index(
            read.first, read.boxes, read.references, rest, found, ticks, read.beside, read.several);
    if (next != null) {
      Span head = new Span(next.range.offset(), Math.min(next.range.length(), LATER_PROBE_BYTES));
      return new Sidx(goal, new Resource(goal.file.urls(), head), Search.STATED, 1, now);
    }
    if (found == null || !endsEarly(now)) {
      return cuts(now);
    }
    return now.beside >= 0
        ? probing(Search.BESIDE, now.beside, now)
        : probing(Search.BEYOND, now.mediaEnd(), now);
  }

  private boolean endsEarly(Index read) {
    if (goal.length == null
        || read.first.earliest < 0
        || read.first.earliest > Timeline.MAX_TICKS) {
      return false;
    }
    Duration unplayed = goal.offset.minus(read.first.scale.duration(read.first.earliest));
    Duration needed = unplayed.isNegative() ? goal.length : goal.length.plus(unplayed);
    Duration covered = read.first.scale.duration(read.ticks);
    return covered.plus(read.several ? Duration.ZERO : USUAL_SHORTFALL).compareTo(needed) < 0;
  }

  private static Cuts cuts(Index read) throws ManifestException {
    Deque<Link> inOrder = new ArrayDeque<>();
    for (Link link = read.found; link != null; link = link.next) {
      inOrder.push(link);
    }
    Timeline.Builder timeline = new Timeline.Builder(inOrder.size());
    for (Link link : inOrder) {
      long from = timeline.count() == 0 ? read.first.earliest : timeline.end();
      if (!timeline.add(from, Math.max(1, link.duration), 1)) {
        throw Refusals.malformed("a sidx box has times that are out of range");
      }
    }
    return new Cuts(
        timeline.build(false), read.first.scale, inOrder.stream().map(Link::range).toList());
  }
}
