package dev.segswarm.manifest.internal.timeline;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.text.Values;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A timeline placed in a period, which gives its segments their times and numbers.
 *
 * <p>A number is the start in half seconds, as P2P Media Loader's Shaka plug-in has it, down to its
 * floating-point steps. That would give two segments one number if the first ended within its half
 * second, or if one reached back before its period. Those get a number from their exact start,
 * above {@link MediaSegment#FINE_NUMBERS}, as do all segments of a rendition that has only short
 * ones.
 *
 * @param offset the tick at which the period starts
 * @param byDuration whether the timeline comes from a fixed duration, not from a list
 * @param early how long before its end a segment can be requested
 */
public record Schedule(
    Timeline timeline,
    Timescale scale,
    long offset,
    boolean byDuration,
    Period period,
    Duration early) {
  private static final double SLOTS_PER_SECOND = 2;
  private static final long FINE_STEP_NANOS = 100_000;
  private static final long FINE_STEPS_PER_SECOND = 10_000;
  private static final long FINE_ZERO = MediaSegment.FINE_NUMBERS + (1L << 51);

  /** Durations are written rounded, and the rounding must not make another segment. */
  private static final Duration ROUNDING = Duration.ofNanos(500_000);

  public Duration longest() {
    return scale.duration(timeline.longest());
  }

  /** Where the last segment that is written out ends. */
  public Duration listedEnd() {
    return timeline.listed() == 0 ? period.start() : timeAt(timeline.end(timeline.listed() - 1));
  }

  /** The index after the last segment that the period can ever have. */
  public long limit() {
    Duration length = period.duration();
    long listed = timeline.isOpen() ? Long.MAX_VALUE : timeline.listed();
    if (length == null) {
      return period.timeZero() == null ? timeline.listed() : listed;
    }
    return Math.min(
        listed, timeline.startingBefore(offset + scale.ceiling(length.minus(ROUNDING))));
  }

  /**
   * The segments before an index, as far as they are available.
   *
   * @param most of an endless stream, only the latest so many are listed
   */
  public SegmentList segments(
      Instant now,
      long limit,
      int most,
      @Nullable Resource init,
      LongFunction<Resource> resources) {
    long to = Math.min(limit, limit());
    long from = timeline.endedBy(offset);
    Instant zero = period.timeZero();
    if (zero != null && timeline.isOpen()) {
      Duration elapsed = Duration.between(zero, now).minus(period.start());
      long complete = timeline.endedBy(offset + scale.floor(elapsed.plus(early)));
      to = Math.min(to, Math.max(timeline.listed() - 1, complete));
      Duration kept = period.timeShift();
      if (kept != null) {
        from = Math.max(from, timeline.endedBy(offset + scale.floor(elapsed.minus(kept))));
      }
    }
    from = Math.min(to, Math.max(from, to - most));
    return new TimedSegments(this, from, (int) (to - from), init, resources);
  }

  /** The segments before an index that the timeline writes out, in the period or not. */
  public SegmentList written(
      long limit, @Nullable Resource init, LongFunction<Resource> resources) {
    return new TimedSegments(this, 0, (int) Math.min(limit, timeline.listed()), init, resources);
  }

  public MediaSegment segment(long index, Resource resource, @Nullable Resource init) {
    return segment(timeline.start(index), timeline.end(index), resource, init);
  }

  /** A segment of a live stream that the timeline does not list yet, or any more. */
  public MediaSegment unlisted(long ticks, Resource resource, @Nullable Resource init) {
    long usual = timeline.listed() == 0 ? scale.perSecond() : timeline.longest();
    return segment(ticks, ticks + usual, resource, init);
  }

  /** The index of the listed segment that starts at a tick, or -1. */
  public long indexStartingAt(long ticks) {
    long index = timeline.startingBefore(ticks);
    boolean exists = timeline.isOpen() || index < timeline.listed();
    return exists && timeline.start(index) == ticks ? index : -1;
  }

  long number(long index) {
    return number(timeline.start(index), timeline.end(index));
  }

  /** A time at or just after the start of the segment with a number. */
  static Duration timeOf(long number) {
    if (number < MediaSegment.FINE_NUMBERS) {
      return Duration.ofMillis(500 * (number + 1));
    }
    return Duration.ofNanos(FINE_STEP_NANOS).multipliedBy(((number - FINE_ZERO) >> 1) + 1);
  }

  long tickAt(Duration time) {
    return offset + scale.ceiling(time.minus(period.start()));
  }

  Duration timeAt(long ticks) {
    return period.start().plus(scale.duration(ticks - offset));
  }

  private MediaSegment segment(long from, long to, Resource resource, @Nullable Resource init) {
    Duration start = timeAt(from);
    Duration end = timeAt(to);
    Duration length = period.duration();
    Duration periodEnd = length == null ? end : period.start().plus(length);
    boolean cut = periodEnd.compareTo(end) < 0 && periodEnd.compareTo(start) > 0;
    Instant zero = period.timeZero();
    return new MediaSegment(
        number(from, to),
        resource,
        start,
        (cut ? periodEnd : end).minus(start),
        false,
        0,
        init,
        List.of(),
        List.of(),
        zero == null ? null : zero.plus(start),
        zero == null ? null : zero.plus(end).minus(early));
  }

  private long number(long from, long to) {
    long slot = slot(from);
    long next = slot(to);
    boolean reachesBack = slot < slot(seconds(period.start()));
    boolean allShort = timeline.listed() > 0 && timeline.longest() * 2 < scale.perSecond();
    Duration length = period.duration();
    long periodEnd = length == null ? Long.MAX_VALUE : slot(seconds(period.start().plus(length)));
    boolean ownsSlot =
        period.last()
            ? next > slot || timeline.startingBefore(to) >= limit()
            : Math.min(next, periodEnd) > slot;
    if (ownsSlot && !reachesBack && !allShort) {
      return slot;
    }
    Duration start = timeAt(from);
    long steps = start.getSeconds() * FINE_STEPS_PER_SECOND + start.getNano() / FINE_STEP_NANOS;
    return FINE_ZERO + 2 * steps + (reachesBack ? 1 : 0);
  }

  private long slot(long ticks) {
    double perSecond = scale.perSecond();
    long within = ticks - offset;
    long step = timeline.longest();
    double seconds =
        byDuration && within % step == 0
            ? (within / step) * (step / perSecond)
            : within / perSecond;
    return slot(Math.min(seconds, Values.MAX_SECONDS) + seconds(period.start()));
  }

  private static long slot(double seconds) {
    return (long) (seconds * SLOTS_PER_SECOND);
  }

  private static double seconds(Duration time) {
    return time.getSeconds() + time.getNano() / 1e9;
  }
}
