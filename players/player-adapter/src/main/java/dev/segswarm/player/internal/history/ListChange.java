package dev.segswarm.player.internal.history;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** What a new reading of a manifest says differently of the segments that the last one listed. */
final class ListChange {
  /**
   * So many segments are compared in full, spread over the list. In HLS the others are compared as
   * written. In other formats they follow from the same template.
   */
  private static final int SPREAD = 128;

  /** Most changes are at a live stream's end, so these are all compared in full. */
  private static final int NEWEST = 16;

  /** Each costs requests to the origin. With more than these, the list counts as replaced. */
  private static final int MOST_GROUPS = 4;

  /**
   * Segments that differ in the same ways, so that a sample of some speaks for all.
   *
   * @param from the index in the old list before which none of them is
   * @param sample the number of one of them
   */
  record Group(Set<Difference> differences, int from, long sample) {}

  private final SegmentList before;
  private final SegmentList after;
  private final boolean hls;
  private final boolean parts;
  private final boolean renumbered;
  private final Map<Set<Difference>, Group> groups = new LinkedHashMap<>();
  private final int first;
  private int withdrawnFrom = -1;
  private boolean anyUnchanged;

  /** Neither list is empty. */
  ListChange(Manifest old, SegmentList before, Manifest next, SegmentList after, boolean parts) {
    this.before = before;
    this.after = after;
    this.parts = parts;
    hls = next.kind().isHls();
    MediaSegment head = after.get(0);
    long slid = head.number() - before.get(0).number();
    renumbered = hls && !old.live() && !next.live() && slid != 0;
    int shared = before.indexOfNumber(head.number());
    int passed = hls ? (slid > 0 ? before.size() : 0) : before.indexAt(head.start());
    first = !old.live() ? 0 : shared >= 0 ? shared : passed;
    compareAll();
  }

  Collection<Group> groups() {
    return groups.values();
  }

  /**
   * The index of the first segment that is no longer listed though its time has not passed; or -1.
   */
  int withdrawnFrom() {
    return withdrawnFrom;
  }

  /** Whether a group's differences are in every segment, as a token's are. */
  boolean isEverywhere(Group group) {
    return !anyUnchanged
        && groups.keySet().stream().allMatch(other -> other.containsAll(group.differences));
  }

  /** Whether no segment that both lists have comes before an index of the old one. */
  boolean isStart(int index) {
    return index <= first;
  }

  int firstShared() {
    return first;
  }

  @Nullable MediaSegment before(long number) {
    return before.byNumber(number);
  }

  @Nullable MediaSegment after(long number) {
    return after.byNumber(number);
  }

  /** Null unless both lists have the number. */
  @Nullable Set<Difference> differencesAt(long number) {
    MediaSegment old = before(number);
    MediaSegment now = after(number);
    return old == null || now == null ? null : differences(old, now);
  }

  /** The numbers from an index of the old list on, and those that only the new list has. */
  LongPredicate numbersFrom(int index) {
    long last = before.get(before.size() - 1).number();
    return number -> {
      int at = before.indexOfNumber(number);
      return at >= 0 ? at >= index : after.indexOfNumber(number) >= 0 || (hls && number > last);
    };
  }

  private void compareAll() {
    int step = Math.max(1, (before.size() - first) / SPREAD);
    int offset = first < before.size() ? (int) (before.get(0).number() - after.get(0).number()) : 0;
    int unseen = first;
    int differing = 0;
    for (int i = first; i < before.size() && withdrawnFrom < 0; ) {
      boolean due = (i - first) % step == 0 || i >= before.size() - NEWEST;
      // Once tokens have shown in many segments, the spread is enough.
      boolean asWritten = hls && !parts && differing < SPREAD;
      if (due || (asWritten && !isWrittenAlike(i, i + offset))) {
        differing += compare(i, unseen) ? 1 : 0;
      }
      unseen = due || asWritten ? i + 1 : unseen;
      int next = Math.min(i + step - (i - first) % step, before.size() - NEWEST);
      i = asWritten ? i + 1 : Math.max(i + 1, next);
    }
  }

  private boolean isWrittenAlike(int index, int newIndex) {
    return newIndex >= 0 && newIndex < after.size() && before.isWrittenLike(index, after, newIndex);
  }

  /** Notes how a segment differs, and says whether it does. */
  private boolean compare(int index, int from) {
    MediaSegment old = before.get(index);
    MediaSegment now = after.byNumber(old.number());
    Set<Difference> differences = now == null ? null : differences(old, now);
    if (differences == null
        || (groups.size() == MOST_GROUPS
            && !differences.isEmpty()
            && !groups.containsKey(differences))) {
      withdrawnFrom = from;
      return true;
    }
    anyUnchanged |= differences.isEmpty();
    if (!differences.isEmpty()) {
      groups.putIfAbsent(differences, new Group(differences, from, old.number()));
    }
    return !differences.isEmpty();
  }

  private Set<Difference> differences(MediaSegment old, MediaSegment now) {
    Set<Difference> differences = Difference.between(old, now);
    if (parts) {
      // A hinted part has only the target duration.
      differences.remove(Difference.TIMING);
    }
    if (renumbered && !differences.isEmpty()) {
      differences.add(Difference.NUMBERING);
    }
    return differences;
  }
}
