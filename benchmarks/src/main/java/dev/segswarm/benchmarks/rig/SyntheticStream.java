package dev.segswarm.benchmarks.rig;

import dev.segswarm.storage.SegmentBytes;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Random;

/** An HLS stream of random bytes, in which every segment differs and can be checked cheaply. */
public final class SyntheticStream {
  private static final int LIVE_WINDOW = 8;

  /** A prime, so that no two of this many segments start at the same place in the noise. */
  private static final int STARTS = 65_521;

  private final int segmentBytes;
  private final Duration segmentDuration;
  private final int count;
  private final byte[] noise;
  private final long startedAt = System.nanoTime();

  private SyntheticStream(int segmentBytes, Duration segmentDuration, int count) {
    this.segmentBytes = segmentBytes;
    this.segmentDuration = segmentDuration;
    this.count = count;
    noise = new byte[segmentBytes + STARTS];
    new Random(1).nextBytes(noise);
  }

  public static SyntheticStream onDemand(int segmentBytes, Duration segmentDuration, int count) {
    return new SyntheticStream(segmentBytes, segmentDuration, count);
  }

  /** A stream that starts with a full window, and grows by the clock. */
  public static SyntheticStream live(int segmentBytes, Duration segmentDuration) {
    return new SyntheticStream(segmentBytes, segmentDuration, 0);
  }

  public int segmentBytes() {
    return segmentBytes;
  }

  public Duration segmentDuration() {
    return segmentDuration;
  }

  /** How many segments exist by now. */
  public long published() {
    long elapsed = System.nanoTime() - startedAt;
    return count > 0 ? count : LIVE_WINDOW + elapsed / segmentDuration.toNanos();
  }

  public boolean matches(long sequence, SegmentBytes data) {
    return data.equals(SegmentBytes.wrap(List.of(segment(sequence))));
  }

  ByteBuffer segment(long sequence) {
    return ByteBuffer.wrap(noise, (int) (sequence * 7919 % STARTS), segmentBytes);
  }

  String playlist() {
    long end = published();
    long first = count > 0 ? 0 : end - LIVE_WINDOW;
    double seconds = segmentDuration.toMillis() / 1000.0;
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-VERSION:3\n");
    text.append("#EXT-X-TARGETDURATION:").append((long) Math.ceil(seconds));
    text.append("\n#EXT-X-MEDIA-SEQUENCE:").append(first).append('\n');
    for (long sequence = first; sequence < end; sequence++) {
      text.append("#EXTINF:").append(seconds).append(",\n").append(sequence).append(".ts\n");
    }
    return text.append(count > 0 ? "#EXT-X-ENDLIST\n" : "").toString();
  }
}
