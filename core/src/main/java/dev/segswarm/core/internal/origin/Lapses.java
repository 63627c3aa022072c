package dev.segswarm.core.internal.origin;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

/** How long the origin, or the link to it, has lately been unable to deliver. */
final class Lapses {
  /** Expected of links that nothing is known of. Wi-Fi and packagers falter for about this long. */
  private static final long ASSUMED = 3 * SECOND;

  /** The assumption halves in this time, as the node sees for itself. */
  private static final long ASSUMED_HALF_LIFE = 10 * SECOND;

  /** What faltered once will again, so a lapse is remembered for most of a visit. */
  private static final long HALF_LIFE = 5 * MINUTE;

  /** Less than this is jitter, which the scheduler's own margin covers. */
  private static final long SHORTEST = 300 * MILLI;

  /** One that is longer was an outage, and no reserve would have covered it. */
  private static final long LONGEST = 8 * SECOND;

  /** A busy peer's queue explains less than this. */
  private static final long SHORTEST_AMONG_PEERS = 1200 * MILLI;

  /** A peer can be late at will, so it cannot widen the reserve beyond this. */
  private static final long LONGEST_AMONG_PEERS = 2 * SECOND;

  private long peerDelay;
  private long peerDelayAt;
  private long firstAskedAt = NEVER;
  private long longest;
  private long longestAt;

  /** The lapse to be ready for while little has been seen. */
  long assumed(long now) {
    firstAskedAt = Math.min(firstAskedAt, now);
    return Math.max(faded(ASSUMED, now - firstAskedAt, ASSUMED_HALF_LIFE), amongPeers(now));
  }

  /** The longest recent one. */
  long seen(long now) {
    return longest == 0 ? 0 : faded(longest, now - longestAt, HALF_LIFE);
  }

  /** A peer's bytes have come so much later than usual. The link that faltered may be this one. */
  void onPeerDelay(long nanos, long now) {
    if (nanos >= SHORTEST_AMONG_PEERS && nanos > amongPeers(now)) {
      peerDelay = Math.min(LONGEST_AMONG_PEERS, nanos);
      peerDelayAt = now;
    }
  }

  private long amongPeers(long now) {
    return peerDelay == 0 ? 0 : faded(peerDelay, now - peerDelayAt, HALF_LIFE);
  }

  /** A transfer has taken so much longer than usual. */
  void onDelay(long nanos, long now) {
    if (nanos >= SHORTEST && nanos > seen(now)) {
      longest = Math.min(LONGEST, nanos);
      longestAt = now;
    }
  }

  private static long faded(long value, long age, long halfLife) {
    return (long) (value / StrictMath.pow(2, (double) age / halfLife));
  }
}
