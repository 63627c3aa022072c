package dev.segswarm.core.internal.sim;

import static dev.segswarm.core.internal.Nanos.MILLI;

/**
 * What lies between hosts. Round trips are in nanoseconds, and spread evenly over their range.
 *
 * @param unreachableShare the share of pairs that cannot connect
 * @param originRate the most that one response gets, in bytes per second
 */
public record NetworkConditions(
    long leastRoundTrip,
    long mostRoundTrip,
    double unreachableShare,
    long leastOriginRoundTrip,
    long mostOriginRoundTrip,
    double originRate,
    Impairments impairments) {
  /** Every round trip 40 ms, every pair reachable, and an origin as fast as any downlink. */
  public static final NetworkConditions EVEN =
      new NetworkConditions(
          40 * MILLI, 40 * MILLI, 0, 40 * MILLI, 40 * MILLI, Double.POSITIVE_INFINITY);

  /** A network without impairments. */
  public NetworkConditions(
      long leastRoundTrip,
      long mostRoundTrip,
      double unreachableShare,
      long leastOriginRoundTrip,
      long mostOriginRoundTrip,
      double originRate) {
    this(
        leastRoundTrip,
        mostRoundTrip,
        unreachableShare,
        leastOriginRoundTrip,
        mostOriginRoundTrip,
        originRate,
        Impairments.NONE);
  }

  public NetworkConditions with(Impairments next) {
    return new NetworkConditions(
        leastRoundTrip,
        mostRoundTrip,
        unreachableShare,
        leastOriginRoundTrip,
        mostOriginRoundTrip,
        originRate,
        next);
  }
}
