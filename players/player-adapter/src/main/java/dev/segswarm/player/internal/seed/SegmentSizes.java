package dev.segswarm.player.internal.seed;

/** What a seeder's segments have weighed so far, for renditions of which none has come yet. */
final class SegmentSizes {
  /** Two seconds at 2 Mbit/s. */
  private static final double ASSUMED = 500_000;

  /** Ten seconds of 4K video, for before the first segment of all. */
  private static final double FEARED_AT_FIRST = 32_000_000;

  /**
   * How much of the largest size is remembered with each later segment, so that one giant is
   * forgotten.
   */
  private static final double DECAY = 0.99;

  private long bytes;
  private long count;
  private double largest;

  void onLoaded(int size) {
    bytes += size;
    count++;
    largest = Math.max(size, largest * DECAY);
  }

  /** The size to plan the cache with, given the declared one or 0. */
  double guess(double declared) {
    if (declared > 0) {
      return declared;
    }
    return count == 0 ? ASSUMED : (double) bytes / count;
  }

  /** The size to reserve memory for while it is on its way. */
  double feared() {
    return count == 0 ? FEARED_AT_FIRST : largest;
  }
}
