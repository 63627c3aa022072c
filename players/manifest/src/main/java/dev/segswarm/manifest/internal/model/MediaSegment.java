package dev.segswarm.manifest.internal.model;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A segment, or a part of one in low-latency HLS.
 *
 * @param number the same on all peers and in every refresh. In HLS it is the media sequence, and
 *     for a part see {@link #partNumber}. In DASH and Smooth Streaming it comes from the start
 *     time, so it has gaps: step through a {@link SegmentList} by index.
 * @param start on the presentation's timeline. In HLS the first playlist that was read starts at
 *     zero, and refreshes go on from there.
 * @param gap the origin does not have it
 * @param discontinuity the HLS discontinuity sequence
 * @param initKeys those in force where HLS names the initialization segment
 * @param keys those in force, one for each key format
 * @param dateTime the wall-clock time of its first sample
 * @param availableAt from when the origin of a dynamic MPD answers for it, be it chunk by chunk
 */
public record MediaSegment(
    long number,
    Resource resource,
    Duration start,
    Duration duration,
    boolean gap,
    long discontinuity,
    @Nullable Resource init,
    List<Key> initKeys,
    List<Key> keys,
    @Nullable Instant dateTime,
    @Nullable Instant availableAt) {
  /**
   * In DASH and Smooth Streaming, a segment that cannot have a half second to itself gets a number
   * from here up. Among other segments, such a number is out of order.
   */
  public static final long FINE_NUMBERS = 1L << 52;

  /** More than any segment may have. */
  public static final int PARTS_PER_SEGMENT = 1000;

  /** The number of a part, which grows with time. */
  public static long partNumber(long mediaSequence, int partIndex) {
    return mediaSequence * PARTS_PER_SEGMENT + partIndex;
  }

  public String url() {
    return resource.url();
  }

  public @Nullable Span range() {
    return resource.range();
  }

  public Duration end() {
    return start.plus(duration);
  }
}
