package dev.segswarm.player;

import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import java.time.Duration;
import java.time.Instant;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** The segments or parts of a rendition that could be read at one moment. Immutable. */
final class SegmentView extends AbstractList<StreamSegment> implements RandomAccess {
  private final @Nullable OpenRendition rendition;
  private final boolean parts;
  private final SegmentList list;
  private final int size;
  private final long shift;

  private SegmentView(@Nullable OpenRendition rendition, boolean parts, Instant now) {
    Listing listing = rendition == null ? null : rendition.listing();
    this.rendition = rendition;
    this.parts = parts;
    list = listing == null ? SegmentList.empty() : listing.list(parts, now);
    size = listing == null ? 0 : listing.available(list, parts, now);
    shift = listing == null ? 0 : listing.shift();
  }

  /** Empty for a rendition that is null or not listed yet. */
  static SegmentView of(@Nullable OpenRendition rendition, boolean parts, Instant now) {
    return new SegmentView(rendition, parts, now);
  }

  @Override
  public StreamSegment get(int index) {
    Objects.checkIndex(index, size);
    return new StreamSegment(Objects.requireNonNull(rendition), list.get(index), parts, shift);
  }

  @Override
  public int size() {
    return size;
  }

  Optional<StreamSegment> at(Duration position) {
    return ifListed(list.indexAt(position.minusNanos(shift)));
  }

  Optional<StreamSegment> after(StreamSegment segment) {
    int index = list.indexOfNumber(segment.sequence());
    return index >= 0 ? ifListed(index + 1) : at(segment.end().plusMillis(1));
  }

  /** The stretches that the segments with these numbers cover. The numbers are in order. */
  List<TimeRange> rangesOf(List<Long> numbers) {
    List<TimeRange> ranges = new ArrayList<>();
    int previous = -1;
    for (long number : numbers) {
      int index = list.indexOfNumber(number);
      if (index >= 0 && index < size) {
        boolean adjoins = !ranges.isEmpty() && index == previous + 1;
        Duration start = adjoins ? ranges.remove(ranges.size() - 1).start() : get(index).start();
        ranges.add(new TimeRange(start, get(index).end()));
        previous = index;
      }
    }
    return List.copyOf(ranges);
  }

  private Optional<StreamSegment> ifListed(int index) {
    return index < size ? Optional.of(get(index)) : Optional.empty();
  }
}
