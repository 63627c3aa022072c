package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.timeline.Timeline;
import dev.segswarm.manifest.internal.timeline.Timescale;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Reads the segment index box of an MP4 file (ISO/IEC 14496-12, 8.16.3), and the boxes that it
 * refers to in turn.
 *
 * @param searching whether the MPD does not say where the box is, or if there is one
 * @param waiting references that are not looked at yet, in order
 * @param found the segments so far, the last first
 * @param first the time and scale of the first box
 */
record Sidx(
    Resource file,
    Resource wanted,
    boolean searching,
    int fetches,
    @Nullable Link waiting,
    @Nullable Link found,
    long count,
    @Nullable Start first)
    implements FileIndex {
  private static final int PROBE_BYTES = 16 << 10;
  private static final int MOST_FETCHES = 5000;
  private static final int MOST_PROBES = 8;
  private static final int SIDX = 0x73696478;
  private static final int MOOF = 0x6d6f6f66;
  private static final int MDAT = 0x6d646174;

  /** A reference, in a list that steps can share. */
  record Link(boolean isIndex, Span range, long duration, @Nullable Link next) {}

  record Start(Timescale scale, long ticks) {}

  static Sidx at(Resource file, Resource index) {
    return new Sidx(file, index, false, 1, null, null, 0, null);
  }

  static Sidx somewhereIn(Resource file) {
    return new Sidx(
        file, new Resource(file.urls(), new Span(0, PROBE_BYTES)), true, 1, null, null, 0, null);
  }

  @Override
  public IndexStep read(ByteBuffer bytes, Limits limits) throws ManifestException {
    long base = FileIndex.offsetOf(wanted);
    Span asked = wanted.range();
    boolean mayGoOn = asked != null && asked.length() == bytes.remaining();
    long at = 0;
    while (at + 8 <= bytes.limit()) {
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
        return readBox(bytes, wanted.url().equals(file.url()) ? base + at + size : 0, limits);
      }
      at += size;
    }
    if (!searching) {
      throw Refusals.malformed("there is no sidx box where the MPD or an outer sidx box says");
    }
    return mayGoOn && fetches < MOST_PROBES
        ? fetching(new Span(base + at, PROBE_BYTES))
        : Cuts.NONE;
  }

  private Sidx fetching(Span range) throws ManifestException {
    return new Sidx(
        file,
        new Resource(wanted.urls(), range),
        searching,
        nextFetch(),
        waiting,
        found,
        count,
        first);
  }

  private IndexStep readBox(ByteBuffer box, long anchor, Limits limits) throws ManifestException {
    boolean wide = box.getInt() >>> 24 != 0;
    FileIndex.skip(box, 4);
    Timescale scale = Timescale.read(Integer.toUnsignedString(box.getInt()), 0);
    long earliest = wide ? box.getLong() : Integer.toUnsignedLong(box.getInt());
    long gap = wide ? box.getLong() : Integer.toUnsignedLong(box.getInt());
    if (gap < 0 || gap > Timeline.MAX_TICKS || anchor > Timeline.MAX_TICKS) {
      throw Refusals.malformed("a sidx box points outside of any file");
    }
    Deque<Link> references = new ArrayDeque<>();
    long offset = anchor + gap;
    for (int left = box.getInt() & 0xFFFF; left > 0; left--) {
      int typeAndSize = box.getInt();
      Span range = new Span(offset, typeAndSize & Integer.MAX_VALUE);
      references.push(new Link(typeAndSize < 0, range, Integer.toUnsignedLong(box.getInt()), null));
      FileIndex.skip(box, 4);
      offset += range.length();
    }
    Refusals.checkSegments(count + references.size(), limits);
    Link rest = waiting;
    for (Link link : references) {
      rest =
          link.range.length() == 0 ? rest : new Link(link.isIndex, link.range, link.duration, rest);
    }
    return proceed(
        rest, count + references.size(), first != null ? first : new Start(scale, earliest));
  }

  private IndexStep proceed(@Nullable Link references, long total, Start start)
      throws ManifestException {
    Link done = found;
    for (Link link = references; link != null; link = link.next) {
      if (link.isIndex) {
        Span head = new Span(link.range.offset(), Math.min(link.range.length(), PROBE_BYTES));
        Resource inner = new Resource(file.urls(), head);
        return new Sidx(file, inner, false, nextFetch(), link.next, done, total, start);
      }
      done = new Link(false, link.range, link.duration, done);
    }
    Deque<Link> inOrder = new ArrayDeque<>();
    for (Link link = done; link != null; link = link.next) {
      inOrder.push(link);
    }
    Timeline.Builder timeline = new Timeline.Builder(inOrder.size());
    for (Link link : inOrder) {
      long from = timeline.count() == 0 ? start.ticks : timeline.end();
      if (!timeline.add(from, Math.max(1, link.duration), 1)) {
        throw Refusals.malformed("a sidx box has times that are out of range");
      }
    }
    return new Cuts(timeline.build(false), start.scale, inOrder.stream().map(Link::range).toList());
  }

  private int nextFetch() throws ManifestException {
    if (fetches >= MOST_FETCHES) {
      throw Refusals.overLimit("the number of nested sidx boxes", MOST_FETCHES, "boxes");
    }
    return fetches + 1;
  }
}
