package dev.segswarm.manifest.internal.timeline;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.time.Duration;
import java.util.Objects;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** A stretch of a schedule's segments. */
final class TimedSegments extends SegmentList {
  private final Schedule schedule;
  private final long first;
  private final int size;
  private final @Nullable Resource init;
  private final LongFunction<Resource> resources;

  TimedSegments(
      Schedule schedule,
      long first,
      int size,
      @Nullable Resource init,
      LongFunction<Resource> resources) {
    this.schedule = schedule;
    this.first = first;
    this.size = size;
    this.init = init;
    this.resources = resources;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public MediaSegment get(int index) {
    long position = first + Objects.checkIndex(index, size);
    return schedule.segment(position, resources.apply(position), init);
  }

  /** Numbers are not always in order, but each tells its time to within a step or two. */
  @Override
  public int indexOfNumber(long number) {
    if (number < 0 || number >= 1L << 53) {
      return -1;
    }
    long before = schedule.timeline().startingBefore(schedule.tickAt(Schedule.timeOf(number)));
    long near = Math.min(before - first, size - 1L);
    for (long index = Math.min(near + 1, size - 1L); index >= Math.max(0, near - 2); index--) {
      if (schedule.number(first + index) == number) {
        return (int) index;
      }
    }
    return -1;
  }

  @Override
  public int indexAt(Duration time) {
    Timeline timeline = schedule.timeline();
    return lastWhere(i -> schedule.timeAt(timeline.end(first + i)).compareTo(time) <= 0) + 1;
  }
}
