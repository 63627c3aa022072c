package dev.segswarm.demo.internal.media;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongFunction;

/**
 * What a stream holds. Times are in nanoseconds.
 *
 * @param segments how many there are, or 0 for a live stream
 * @param partsPerSegment more than 1 for low-latency HLS
 * @param loopEvery the content starts over after so many segments, or never if this is 0
 * @param content the bytes of the segment with a number
 */
public record Programme(
    int segments,
    long segmentNanos,
    int partsPerSegment,
    long bitsPerSecond,
    int loopEvery,
    LongFunction<SegmentBytes> content) {
  /** Segments start at different offsets within this many bytes. It is a prime. */
  private static final int SHIFTS = 1_000_003;

  /** Random bytes, the same in every run. All segments are views of one array. */
  public static Programme noise(int segments, long segmentNanos, int parts, int segmentBytes) {
    byte[] noise = new byte[segmentBytes + SHIFTS];
    new SplittableRandom(segmentBytes).nextBytes(noise);
    SegmentBytes pool = SegmentBytes.wrap(noise);
    long bitrate = Math.round(8.0 * segmentBytes * SECOND / segmentNanos);
    return new Programme(
        segments,
        segmentNanos,
        parts,
        bitrate,
        0,
        number -> {
          int offset = (int) (number * 7919 % SHIFTS);
          return pool.slice(offset, offset + segmentBytes);
        });
  }

  /** The clip in this module's jar, as an endless live stream. */
  public static Programme clip() {
    List<SegmentBytes> clip = new ArrayList<>();
    for (SegmentBytes next = resource(0); next.size() > 0; next = resource(clip.size())) {
      clip.add(next);
    }
    long bitrate = 4L * clip.stream().mapToInt(SegmentBytes::size).max().orElseThrow();
    return new Programme(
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
    try (InputStream in = Programme.class.getResourceAsStream("clip" + index + ".ts")) {
      return in == null ? SegmentBytes.empty() : SegmentBytes.wrap(in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException("the demo's clip cannot be read", e);
    }
  }
}
