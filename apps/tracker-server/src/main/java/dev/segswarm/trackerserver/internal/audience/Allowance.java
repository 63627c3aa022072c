package dev.segswarm.trackerserver.internal.audience;

import dev.segswarm.common.internal.ViewerReport.Figure;

/**
 * How much of one socket's reports is believed: no more than a viewer could have done since the
 * socket's first word. It starts at nothing, so connecting anew gains a liar nothing.
 */
public final class Allowance {
  /** A gateway may serve several players, but few. */
  public static final int MOST_PLAYERS = 4;

  /** What is unused, or reported ahead of time, is kept for so long. A buffer fills sooner. */
  private static final int SAVED_SECONDS = 120;

  private final double bytesPerSecond;
  private final double[] credit = new double[Figure.ALL.size()];
  private long creditedAtMillis;

  public Allowance(long bitsPerSecond, long nowMillis) {
    bytesPerSecond = bitsPerSecond / 8.0;
    creditedAtMillis = nowMillis;
  }

  /**
   * Returns what can be believed of some claims by now, and leaves the rest in them for later: an
   * honest player fills its buffer in a burst, and then slows down.
   */
  public long[] take(long[] claims, long nowMillis) {
    double seconds = (nowMillis - creditedAtMillis) / 1000.0;
    creditedAtMillis = nowMillis;
    long[] believed = new long[claims.length];
    for (Figure figure : Figure.ALL) {
      int i = figure.ordinal();
      double most = perSecond(figure) * SAVED_SECONDS;
      credit[i] = Math.min(most, credit[i] + perSecond(figure) * seconds);
      believed[i] = Math.min(claims[i], (long) credit[i]);
      credit[i] -= believed[i];
      claims[i] = Math.min(claims[i] - believed[i], (long) most);
    }
    return believed;
  }

  private double perSecond(Figure figure) {
    return switch (figure) {
      case HTTP_BYTES, P2P_BYTES, UPLOADED_BYTES -> bytesPerSecond;
      case PLAY_MILLIS -> 1000.0 * MOST_PLAYERS;
      case STALL_MILLIS, STARTUP_MILLIS -> 1000;
      case STALLS, STARTS -> 0.5;
    };
  }
}
