package dev.segswarm.manifest.internal.timeline;

import java.util.Arrays;

/** Runs of equally long segments, in ticks. The last run may be open, and go on without end. */
public final class Timeline {
  /** With this bound, the sum of three times cannot overflow. */
  public static final long MAX_TICKS = 1L << 61;

  private final long[] starts;
  private final long[] durations;
  private final long[] firstIndexes;
  private final int runs;
  private final long listed;
  private final long longest;
  private final boolean open;

  private Timeline(Builder builder, boolean open) {
    starts = builder.starts;
    durations = builder.durations;
    firstIndexes = builder.firstIndexes;
    runs = builder.runs;
    listed = builder.count;
    longest = builder.longest;
    this.open = open && runs > 0;
  }

  /** Segments of one duration without end. */
  public static Timeline uniform(long start, long duration) {
    Builder builder = new Builder(1);
    builder.add(start, duration, 1);
    return builder.build(true);
  }

  /** How many segments are written out; an open run counts as one. */
  public long listed() {
    return listed;
  }

  public boolean isOpen() {
    return open;
  }

  public long longest() {
    return longest;
  }

  /** Past the listed segments, the last run goes on. */
  public long start(long index) {
    int run = lastAtMost(firstIndexes, index);
    return starts[run] + (index - firstIndexes[run]) * durations[run];
  }

  /** A segment that the next one overlaps ends where that starts. */
  public long end(long index) {
    return Math.min(start(index) + durations[lastAtMost(firstIndexes, index)], start(index + 1));
  }

  /** How many segments start before a time, if the last run goes on. */
  public long startingBefore(long ticks) {
    if (runs == 0 || ticks <= starts[0]) {
      return 0;
    }
    int run = lastAtMost(starts, ticks - 1);
    long count = firstIndexes[run] + (ticks - 1 - starts[run]) / durations[run] + 1;
    return run + 1 < runs ? Math.min(count, firstIndexes[run + 1]) : count;
  }

  /** How many segments have ended by a time, if the last run goes on. */
  public long endedBy(long ticks) {
    long started = startingBefore(ticks);
    return started > 0 && end(started - 1) > ticks ? started - 1 : started;
  }

  private int lastAtMost(long[] sorted, long value) {
    int found = Arrays.binarySearch(sorted, 0, runs, value);
    return found >= 0 ? found : Math.max(0, -found - 2);
  }

  /** Collects runs in order of time. */
  public static final class Builder {
    private final long[] starts;
    private final long[] durations;
    private final long[] firstIndexes;
    private int runs;
    private long count;
    private long longest;
    private long lastStart = -1;
    private long end;

    public Builder(int mostRuns) {
      starts = new long[mostRuns];
      durations = new long[mostRuns];
      firstIndexes = new long[mostRuns];
    }

    /** Where the last segment so far ends. */
    public long end() {
      return end;
    }

    public long longest() {
      return longest;
    }

    public long count() {
      return count;
    }

    /**
     * Adds a run, unless it is empty, starts no later than the last segment, or ends out of range.
     */
    public boolean add(long start, long duration, long segments) {
      if (start <= lastStart || duration <= 0 || segments <= 0) {
        return false;
      }
      if (start > MAX_TICKS || segments > (MAX_TICKS - start) / duration) {
        return false;
      }
      starts[runs] = start;
      durations[runs] = duration;
      firstIndexes[runs++] = count;
      count += segments;
      longest = Math.max(longest, duration);
      end = start + segments * duration;
      lastStart = end - duration;
      return true;
    }

    public Timeline build(boolean open) {
      return new Timeline(this, open);
    }
  }
}
