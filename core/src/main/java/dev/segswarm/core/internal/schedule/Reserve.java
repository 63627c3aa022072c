package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

/**
 * The part of a segment's spare time that is never spent on waiting for peers. A player alone
 * fetches at once, and so outlasts a lapse as long as its buffer; the reserve keeps that insurance.
 */
final class Reserve {
  /** Lapses that were seen are a sample, and the next may be a little longer. */
  private static final double LAPSE_MARGIN = 1.15;

  /** Kept if peers can do without it, even on links that have never faltered. */
  private static final long USUAL = 3 * SECOND;

  /** Relaying takes about this long however short the segments are, in {@code low-latency-200}. */
  private static final long SHORTEST_ROUND = 2 * SECOND;

  // With less, an everyday audience loses offload that no stall pays for.
  private static final double AMPLE_ROUNDS = 1.5;
  private static final int AMPLE_TRIPS = 5;

  // One fetch, one invitation and one request. With more, a silent origin causes stalls.
  private static final double LEAST_ROUNDS = 0.4;
  private static final int LEAST_TRIPS = 2;

  /** Peers that usually fail to bring this share will not catch up after a lapse. */
  private static final double HOPELESS_SHORTFALL = 1.0 / 3;

  /**
   * For each doubling of a swarm beyond one node's neighbours. With less, newcomers share nothing.
   */
  private static final long HOP = 400 * MILLI;

  private final SwarmView view;

  /** Beyond this, more time brings little more from peers. */
  private final long ampleTime;

  /** With less than this, peers could not pass a segment on at all. */
  private final long leastTime;

  Reserve(SwarmView view) {
    this.view = view;
    // Scarce uplinks stay busy only if one segment is traded until the next appears.
    long round = Math.max(SHORTEST_ROUND, view.stream().segmentNanos());
    long roundTrip = view.audience().roundTrip();
    this.ampleTime = (long) (AMPLE_ROUNDS * round + AMPLE_TRIPS * roundTrip);
    this.leastTime = (long) (LEAST_ROUNDS * round + LEAST_TRIPS * roundTrip);
  }

  /** The reserve of a segment that had so much spare time when it was first wanted. */
  long of(long spare) {
    long free = Math.min(spare - ampleTime, Math.max(USUAL, spare / 3));
    long needed = Math.min(spare - leastTime, (long) (LAPSE_MARGIN * view.origin().lapse()));
    long assumed = Math.min(spare - leastTime - spreadTime(), view.origin().assumedLapse());
    long most = view.settings().maxReserve().toNanos();
    return Math.max(0, Math.min(most, Math.max(free, Math.max(needed, assumed))));
  }

  /** What a segment needs to cross a large swarm. A mere supposition does not take that away. */
  private long spreadTime() {
    double doublings =
        StrictMath.log(Math.max(1, view.audience().size() / 16.0)) / StrictMath.log(2);
    return (long) (doublings * HOP);
  }

  /**
   * How long peers get after a fetcher's first bytes, when the origin has kept it waiting. Such a
   * lapse is what the reserve is for, and a request from here would only wait beside the fetcher's.
   */
  long afterLapse() {
    return (long) (leastTime * Math.max(0, 1 - view.audience().shortfall() / HOPELESS_SHORTFALL));
  }
}
