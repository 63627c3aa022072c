package dev.segswarm.manifest.internal.model;

import java.time.Duration;
import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** A rendition's segments in order of time. Each is computed when asked for; lookups bisect. */
public abstract class SegmentList extends AbstractList<MediaSegment> implements RandomAccess {
  private static final SegmentList EMPTY = of(List.of());

  public static SegmentList empty() {
    return EMPTY;
  }

  /** A list of segments that exist already, with growing numbers. */
  public static SegmentList of(List<MediaSegment> segments) {
    return new SegmentList() {
      @Override
      public MediaSegment get(int index) {
        return segments.get(index);
      }

      @Override
      public int size() {
        return segments.size();
      }
    };
  }

  /** The index of the segment with this number, or -1. */
  public int indexOfNumber(long number) {
    int index = lastWhere(i -> get(i).number() <= number);
    return index >= 0 && get(index).number() == number ? index : -1;
  }

  /** The segment with this number, if it is listed. */
  public final @Nullable MediaSegment byNumber(long number) {
    int index = indexOfNumber(number);
    return index < 0 ? null : get(index);
  }

  /** The index of the segment that plays at a time or, failing that, after it; else the size. */
  public int indexAt(Duration time) {
    return lastWhere(i -> get(i).end().compareTo(time) <= 0) + 1;
  }

  /** For segments that are ranges of one file: the index of the one with this byte, or -1. */
  public final int indexOfByte(long position) {
    int index = lastWhere(i -> rangeOf(i).offset() <= position);
    return index >= 0 && rangeOf(index).contains(position) ? index : -1;
  }

  /**
   * Whether an entry has the same URL, range, duration, keys and initialization segment as one of
   * another list. This is a shortcut for long lists: false means only that it is not known.
   */
  public boolean isWrittenLike(int index, SegmentList other, int otherIndex) {
    return false;
  }

  /** For such segments: the index of the first that starts after this byte, or else the size. */
  public final int indexAfterByte(long position) {
    return lastWhere(i -> rangeOf(i).offset() <= position) + 1;
  }

  /** The last index that passes a test which holds for a prefix of the list, or -1. */
  protected final int lastWhere(IntPredicate test) {
    int low = 0;
    int high = size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (test.test(middle)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low - 1;
  }

  private Span rangeOf(int index) {
    Span range = get(index).range();
    return range == null ? new Span(0, -1) : range;
  }
}
