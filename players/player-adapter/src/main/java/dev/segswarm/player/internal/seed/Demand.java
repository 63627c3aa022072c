package dev.segswarm.player.internal.seed;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.util.AbstractList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.Predicate;

/**
 * The segments of one rendition that are about to be wanted: those ahead of each viewer, and those
 * where the next viewer will begin. It lives for one pass, and grows for as long as there is room.
 */
final class Demand {
  /** Where a viewer who has not come yet will begin. */
  enum Entrance {
    START,
    LIVE_EDGE,
    NONE
  }

  /** A segment, and how many others its first viewer needs before it. */
  record Wanted(MediaSegment segment, int depth) {}

  /** Keeps the loader's queue short, however large the cache and the audience. */
  private static final int MAX_SEGMENTS = 512;

  private final IntFunction<MediaSegment> segments;
  private final int available;
  private final int reach;
  private final Entrance entrance;
  private final List<Integer> viewers;
  private final Map<Long, Wanted> chosen = new LinkedHashMap<>();
  private int depth;

  /**
   * Starts empty.
   *
   * @param segments by their index in the rendition's list
   * @param available how many of them the origin has
   * @param reach how many segments to look ahead
   * @param positions for each viewer, about the first index that it needs
   */
  Demand(
      IntFunction<MediaSegment> segments,
      int available,
      int reach,
      Entrance entrance,
      List<Integer> positions) {
    this.segments = segments;
    this.available = available;
    this.reach = reach;
    this.entrance = entrance;
    Map<Integer, Integer> crowds = new TreeMap<>();
    positions.forEach(position -> crowds.merge(position, 1, Integer::sum));
    viewers =
        crowds.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .map(Map.Entry::getKey)
            .toList();
  }

  /** The index of the first segment with this number or a higher one; else the list's size. */
  static int indexFrom(SegmentList list, long number) {
    int exact = list.indexOfNumber(number);
    if (exact >= 0) {
      return exact;
    }
    List<Long> numbers =
        new AbstractList<>() {
          @Override
          public Long get(int index) {
            return list.get(index).number();
          }

          @Override
          public int size() {
            return list.size();
          }
        };
    return -Collections.binarySearch(numbers, number) - 1;
  }

  /**
   * Looks one segment further ahead of everyone, and says whether it could go on.
   *
   * @param makeRoom takes a segment's room in the cache, or says that there is none
   */
  boolean grow(Predicate<MediaSegment> makeRoom) {
    boolean fits = entrance != Entrance.LIVE_EDGE || add(available - 1 - depth, makeRoom);
    for (int i = 0; fits && i < viewers.size(); i++) {
      fits = add(viewers.get(i) + depth, makeRoom);
    }
    fits = fits && (entrance != Entrance.START || add(depth, makeRoom));
    return fits && ++depth < reach;
  }

  /** The most pressing first. */
  Collection<Wanted> wanted() {
    return chosen.values();
  }

  boolean covers(long number) {
    return chosen.containsKey(number);
  }

  private boolean add(int index, Predicate<MediaSegment> makeRoom) {
    MediaSegment segment = index < 0 || index >= available ? null : segments.apply(index);
    if (segment == null || segment.gap() || covers(segment.number())) {
      return true;
    }
    if (chosen.size() == MAX_SEGMENTS || !makeRoom.test(segment)) {
      return false;
    }
    chosen.put(segment.number(), new Wanted(segment, depth));
    return true;
  }
}
