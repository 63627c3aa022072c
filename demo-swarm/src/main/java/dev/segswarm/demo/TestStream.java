package dev.segswarm.demo;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.demo.internal.media.StreamContent;

/** A stream for a test swarm: HLS in segments of two seconds. */
public final class TestStream {
  private static final long SEGMENT = 2 * SECOND;

  final StreamContent programme;

  private TestStream(StreamContent programme) {
    this.programme = programme;
  }

  /** An on-demand stream of random bytes. */
  public static TestStream vod(int segments, int bytesEach) {
    if (segments < 1) {
      throw new IllegalArgumentException("segments must be 1 or more, not " + segments);
    }
    return new TestStream(StreamContent.noise(segments, SEGMENT, 1, size(bytesEach)));
  }

  /** A live stream of random bytes, which has been running for some time. */
  public static TestStream live(int bytesEach) {
    return new TestStream(StreamContent.noise(0, SEGMENT, 1, size(bytesEach)));
  }

  /** A live test pattern that real players can show. */
  public static TestStream clip() {
    return new TestStream(StreamContent.clip());
  }

  private static int size(int bytesEach) {
    if (bytesEach < 1) {
      throw new IllegalArgumentException("bytesEach must be 1 or more, not " + bytesEach);
    }
    return bytesEach;
  }
}
