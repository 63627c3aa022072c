package dev.segswarm.core.internal;

/** Units of the event loop's clock. */
public final class Nanos {
  public static final long MILLI = 1_000_000;
  public static final long SECOND = 1000 * MILLI;
  public static final long MINUTE = 60 * SECOND;

  /** Later than any real time, with room to add to it. */
  public static final long NEVER = Long.MAX_VALUE / 4;

  /** Earlier than any real time, with room to subtract from it. */
  public static final long LONG_AGO = -NEVER;

  private Nanos() {}

  /** How long so many bytes take at a rate. */
  public static long toMove(double bytes, double bytesPerSecond) {
    return (long) Math.min(NEVER, bytes / bytesPerSecond * SECOND);
  }
}
