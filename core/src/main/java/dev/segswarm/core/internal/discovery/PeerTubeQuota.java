package dev.segswarm.core.internal.discovery;

import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import java.util.ArrayDeque;
import java.util.Locale;

/**
 * What one swarm may still say to a PeerTube tracker, which takes 15 messages for a hash in five
 * minutes. It outlasts the swarm, as the tracker's count does.
 */
final class PeerTubeQuota {
  /** Five minutes, and the time that a description may take between its turn and its sending. */
  private static final long WINDOW = 5 * MINUTE + 15 * SECOND;

  /** After its first few messages, a swarm spreads its offers evenly over the window. */
  private static final int FIRST_FEW = 4;

  private static final long BETWEEN_OFFERS = WINDOW / 15;

  /** Asking again gets the address blocked again, with every browser behind it. */
  private static final long AFTER_UNKNOWN_HASH = 60 * MINUTE;

  /** A kind of message, and how many of the window's it must leave to the kinds after it. */
  enum Use {
    /** It wins one peer, where an announce with offers may win ten. */
    ANSWER(9),
    OFFERS(13),
    PRESENCE(14),
    STOP(15);

    private final int below;

    Use(int below) {
      this.below = below;
    }
  }

  private final ArrayDeque<Long> spent = new ArrayDeque<>(2);
  private long silentUntil = Long.MIN_VALUE;

  boolean allows(Use use, long now) {
    while (!spent.isEmpty() && now - spent.element() > WINDOW) {
      spent.remove();
    }
    boolean hasty =
        use == Use.OFFERS && spent.size() >= FIRST_FEW && now - spent.getLast() < BETWEEN_OFFERS;
    return now >= silentUntil && spent.size() < use.below && !hasty;
  }

  void spend(long now) {
    spent.add(now);
  }

  /** Others behind this address count too, so the tracker may find the window full before we do. */
  void onRefused(String reason, long now) {
    silentUntil = now + (isUnknownHash(reason) ? AFTER_UNKNOWN_HASH : WINDOW);
  }

  /** Whether a new one would do as well. */
  boolean isUnused(long now) {
    return allows(Use.STOP, now) && spent.isEmpty();
  }

  static boolean isUnknownHash(String reason) {
    return reason.toLowerCase(Locale.ROOT).contains("unknown infohash");
  }
}
