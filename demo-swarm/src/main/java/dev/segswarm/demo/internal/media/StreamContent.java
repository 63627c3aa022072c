package dev.segswarm.demo.internal.media;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.sim.RandomSegments;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.LongToDoubleFunction;

/**
 * What a stream holds. Times are in nanoseconds.
 *
 * @param segments how many there are, or 0 for a live stream
 * @param partsPerSegment more than 1 for low-latency HLS
 * @param loopEvery the content starts over after so many segments, or never if this is 0
 * @param content the bytes of the segment with a number
 */
public record StreamContent(
    int segments,
    long segmentNanos,
    int partsPerSegment,
    long bitsPerSecond,
    int loopEvery,
    LongFunction<SegmentBytes> content) {
  /** No segment is larger than the usual size times this. */
  public static final int LARGEST_FACTOR = 2;

  /** Random bytes, the same in every run. All segments are views of one array. */
  public static StreamContent noise(int segments, long segmentNanos, int parts, int segmentBytes) {
    return noise(segments, segmentNanos, parts, segmentBytes, number -> 1);
  }

  /** Likewise, with each segment's size multiplied by a factor for its number. */
  public static StreamContent noise(
      int segments,
      long segmentNanos,
      int parts,
      int segmentBytes,
      LongToDoubleFunction sizeFactor) {
    RandomSegments pool = new RandomSegments(segmentBytes, LARGEST_FACTOR * segmentBytes);
    long bitrate = Math.round(8.0 * segmentBytes * SECOND / segmentNanos);
    return new StreamContent(
        segments,
        segmentNanos,
        parts,
        bitrate,
        0,
        number ->
            pool.get(
                number, Math.max(parts, (int) (segmentBytes * sizeFactor.applyAsDouble(number)))));
  }

  /** The clip in this module's jar, as an endless live stream. */
  public static StreamContent clip() {
    List<SegmentBytes> clip = new ArrayList<>();
    for (SegmentBytes next = resource(0); next.size() > 0; next = resource(clip.size())) {
      clip.add(next);
    }
    long bitrate = 4L * clip.stream().mapToInt(SegmentBytes::size).max().orElseThrow();
    return new StreamContent(
        0, 2 * SECOND, 1, bitrate, clip.size(), number -> clip.get((int) (number % clip.size())));
  }

  public boolean isLive() {
    return segments == 0;
  }

  /** The length of a part, or of a segment if there are no parts. */
  public long partNanos() {
    return segmentNanos / partsPerSegment;
  }

  /** A part's bytes, with parts counted from the stream's start. */
  public SegmentBytes part(long index) {
    SegmentBytes segment = content.apply(index / partsPerSegment);
    long size = segment.size();
    long place = index % partsPerSegment;
    return segment.slice(
        (int) (size * place / partsPerSegment), (int) (size * (place + 1) / partsPerSegment));
  }

  private static SegmentBytes resource(int index) {
    try (InputStream in = StreamContent.class.getResourceAsStream("clip" + index + ".ts")) {
      return in == null ? SegmentBytes.empty() : SegmentBytes.wrap(in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException("the demo's clip cannot be read", e);
    }
  }
}
