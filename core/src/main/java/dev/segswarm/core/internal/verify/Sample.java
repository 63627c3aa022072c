package dev.segswarm.core.internal.verify;

import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.storage.SegmentBytes;
import java.util.random.RandomGenerator;

/**
 * A range of a segment to compare with the origin's. Streams of constant bitrate are largely
 * padding, which is the same in all of them, so a sample is taken elsewhere if it can be.
 *
 * @param offset within the segment
 * @param telling whether a peer that has these bytes can be taken to have the same stream
 */
record Sample(int offset, SegmentBytes bytes, boolean telling) {
  private static final int LENGTH = 512;

  /** Fewer bytes than this may be the same in two streams by chance. */
  static final int CONVINCING_BYTES = 64;

  /** From a random place in a part, or from the next place after it that is not padding. */
  static Sample of(Assembly.Part part, RandomGenerator random) {
    int length = Math.min(LENGTH, part.bytes().size());
    int places = part.bytes().size() - length + 1;
    int first = random.nextInt(places);
    for (int moved = 0; moved < places + LENGTH; moved += LENGTH / 2) {
      int start = (first + moved) % places;
      SegmentBytes bytes = part.bytes().slice(start, start + length);
      if (!isPadding(bytes)) {
        return new Sample(part.offset() + start, bytes, length >= CONVINCING_BYTES);
      }
    }
    // A segment begins with media, so if that looks like padding there is nothing better.
    boolean best = part.offset() == 0 && length >= CONVINCING_BYTES;
    return new Sample(part.offset() + first, part.bytes().slice(first, first + length), best);
  }

  /** Whether one value fills more than half of some bytes. */
  static boolean isPadding(SegmentBytes bytes) {
    int[] counts = new int[256];
    for (byte value : bytes.toArray()) {
      if (++counts[value & 0xff] > bytes.size() / 2) {
        return true;
      }
    }
    return false;
  }
}
