package dev.segswarm.core.internal.discovery;

import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

/**
 * How many announces one tracker's socket may carry. Trackers close a socket that sends too many,
 * and it would then begin again with all its swarms. The less an announce matters, the more of the
 * budget it has to leave to others.
 */
final class AnnounceBudget {
  /** Why an announce is made, and the share of a full budget that it leaves. */
  enum Need {
    /** Someone watches, or peers are waiting for offers. */
    PEERS(0),
    JOINING(0.1),
    /** It keeps the tracker from forgetting this node, or tells it to. */
    STAYING(0.2),
    /** It only asks whether the swarm has grown. */
    COUNTING(0.6);

    private final double leaves;

    Need(double leaves) {
      this.leaves = leaves;
    }
  }

  /**
   * segswarm's tracker takes 100 messages a second by default. Answers to offers are free there.
   */
  private static final double USUAL_RATE = 80;

  private static final double LEAST_RATE = 2;

  /**
   * That tracker lets ten seconds' worth be saved up. Part of that is left for delays on the way.
   */
  private static final double SECONDS_SAVED = 7;

  /** A connection that has lasted this long shows that the rate was not too high. */
  private static final long PROVEN_AFTER = 10 * MINUTE;

  private double rate = USUAL_RATE;
  private double left = USUAL_RATE * SECONDS_SAVED;
  private long refilledAt;
  private long slowedAt;

  boolean allows(Need need, long now) {
    refill(now);
    return left >= 1 + need.leaves * rate * SECONDS_SAVED;
  }

  void spend() {
    left--;
  }

  /**
   * The shortest time in which so many swarms can each announce once, with room for other needs.
   */
  long nanosFor(int swarms) {
    return (long) (swarms / (0.75 * rate) * SECOND);
  }

  /**
   * If much was being sent, the tracker may have a lower limit, so the rate is halved for a while.
   */
  void onConnectionLost(long now) {
    refill(now);
    if (left < rate * SECONDS_SAVED / 2) {
      rate = Math.max(LEAST_RATE, rate / 2);
      slowedAt = now;
    }
    left = rate * SECONDS_SAVED;
  }

  private void refill(long now) {
    if (rate < USUAL_RATE && now - slowedAt > PROVEN_AFTER) {
      rate = Math.min(USUAL_RATE, 2 * rate);
      slowedAt = now;
    }
    left = Math.min(rate * SECONDS_SAVED, left + rate * (now - refilledAt) / SECOND);
    refilledAt = now;
  }
}
