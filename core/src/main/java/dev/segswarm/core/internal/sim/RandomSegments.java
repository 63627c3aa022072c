package dev.segswarm.core.internal.sim;

import dev.segswarm.storage.SegmentBytes;
import java.util.SplittableRandom;

/** Segments of random bytes. All are views of one array, so a long stream costs no memory. */
public final class RandomSegments {
  /** Segments start at different offsets within this many bytes. It is a prime. */
  private static final int OFFSETS = 1_000_003;

  /** The distance between the offsets of consecutive segments. */
  private static final int STRIDE = 7919;

  private final SegmentBytes pool;

  /** The same seed gives the same bytes. No segment may be longer than {@code longest}. */
  public RandomSegments(long seed, int longest) {
    byte[] bytes = new byte[longest + OFFSETS];
    new SplittableRandom(seed).nextBytes(bytes);
    pool = SegmentBytes.wrap(bytes);
  }

  public SegmentBytes get(long number, int size) {
    int offset = (int) (number * STRIDE % OFFSETS);
    return pool.slice(offset, offset + size);
  }
}
