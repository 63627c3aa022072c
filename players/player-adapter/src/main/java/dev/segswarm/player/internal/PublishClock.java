package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.MILLI;

/**
 * Learns when a live origin publishes, so that a manifest is read just after it has changed. A
 * segment appears at its end time plus some lag, and each reading narrows the bounds on that lag.
 */
final class PublishClock {
  private static final long PRECISION = 120 * MILLI;
  private static final long LEAST_DOUBT = 20 * MILLI;
  private static final int MAX_DOUBLINGS = 10;

  private boolean known;
  private long edge;
  private long duration;
  private long leastLag;
  private long mostLag;
  private long doubt = LEAST_DOUBT;
  private int overdue;

  /**
   * Takes in a reading.
   *
   * @param askedAt on the loop's clock
   * @param newEdge where the last segment ends, on the manifest's timeline
   * @param lastDuration the last segment's, which the next is expected to have too
   */
  void observe(long askedAt, long newEdge, long lastDuration) {
    long most = askedAt - newEdge;
    long least = most - lastDuration;
    if (!known || newEdge < edge) {
      known = true;
      leastLag = least;
      mostLag = most;
    } else if (newEdge > edge) {
      // While no reading comes too early, nothing shows that the origin has not become quicker.
      leastLag -= doubt;
      doubt = Math.min(2 * doubt, lastDuration);
      overdue = 0;
    } else if (least > leastLag) {
      doubt = LEAST_DOUBT;
    }
    edge = newEdge;
    duration = lastDuration;
    mostLag = Math.min(mostLag, most);
    leastLag = leastLag < mostLag ? Math.max(leastLag, least) : least;
    if (leastLag >= mostLag) {
      long patience = PRECISION << Math.min(overdue++, MAX_DOUBLINGS);
      mostLag = leastLag + Math.max(PRECISION, Math.min(patience, duration / 2));
    }
  }

  /** When to read again, on the loop's clock. */
  long nextReading() {
    boolean probing = overdue == 0 && mostLag - leastLag > PRECISION;
    return edge + duration + (probing ? leastLag + (mostLag - leastLag) / 2 : mostLag);
  }

  void reset() {
    known = false;
    overdue = 0;
  }
}
