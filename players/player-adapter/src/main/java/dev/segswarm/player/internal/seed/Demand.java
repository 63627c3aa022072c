package dev.segswarm.player.internal.seed;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.util.AbstractList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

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

  /** Keeps the loader's queue short, however large the cache and the audience. */
  private static final int MAX_SEGMENTS = 512;

  private final SegmentList list;
  private final int available;
  private final double size;
  private final int reach;
  private final Entrance entrance;
  private final List<Integer> viewers;
  private final Set<Integer> chosen = new LinkedHashSet<>();
  private int depth;

  /**
   * Starts empty.
   *
   * @param available how many of the list's segments the origin has
   * @param size the usual segment's bytes
   * @param reach how many segments to look ahead
   * @param positions for each viewer, about the first number that it needs
   */
  Demand(
      SegmentList list,
      int available,
      double size,
      int reach,
      Entrance entrance,
      List<Long> positions) {
    this.list = list;
    this.available = available;
    this.size = size;
    this.reach = reach;
    this.entrance = entrance;
    Map<Long, Integer> crowds = new TreeMap<>();
    positions.forEach(position -> crowds.merge(position, 1, Integer::sum));
    viewers =
        crowds.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .map(crowd -> indexFrom(list, crowd.getKey()))
            .toList();
  }

  /** The index of the first segment with this number or a higher one; else the list's size. */
  static int indexFrom(SegmentList list, long number) {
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
    int found = Collections.binarySearch(numbers, number);
    return found >= 0 ? found : -found - 1;
  }

  /** Looks one segment further ahead of everyone, and says whether it could go on. */
  boolean grow(Room room) {
    boolean fits = entrance != Entrance.LIVE_EDGE || add(available - 1 - depth, room);
    for (int i = 0; fits && i < viewers.size(); i++) {
      fits = add(viewers.get(i) + depth, room);
    }
    fits = fits && (entrance != Entrance.START || add(depth, room));
    return fits && ++depth < reach;
  }

  /** The most pressing first. */
  List<MediaSegment> segments() {
    return chosen.stream().map(list::get).filter(segment -> !segment.gap()).toList();
  }

  boolean covers(long number) {
    return chosen.contains(list.indexOfNumber(number));
  }

  private boolean add(int index, Room room) {
    if (index < 0 || index >= available || chosen.contains(index)) {
      return true;
    }
    // Even a cache that is too small for it serves the one segment that is wanted most.
    if (chosen.size() == MAX_SEGMENTS || !(room.fits(size) || chosen.isEmpty())) {
      return false;
    }
    room.take(1, size);
    chosen.add(index);
    return true;
  }
}
