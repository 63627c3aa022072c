package dev.segswarm.trackerclient.internal;

import java.time.Duration;

/**
 * How patient a tracker socket is.
 *
 * @param tick how often a silent socket checks the other limits
 * @param idle silence after which the tracker is pinged
 * @param response time allowed for each of: connecting, the handshake, a reply, a pong
 * @param firstRetry back-off after a connection that had been steady; it doubles with each failure
 * @param lastRetry the longest back-off, and how long a connection must last to count as steady
 * @param farewell time allowed for queued messages to leave on close
 */
public record SocketTiming(
    Duration tick,
    Duration idle,
    Duration response,
    Duration firstRetry,
    Duration lastRetry,
    Duration farewell) {
  public static final SocketTiming DEFAULT =
      new SocketTiming(
          Duration.ofMillis(500),
          Duration.ofSeconds(30),
          Duration.ofSeconds(10),
          Duration.ofMillis(500),
          Duration.ofSeconds(20),
          Duration.ofMillis(500));

  /**
   * The pause after so many failures in a row. It lies between half of the full back-off and all of
   * it, so that viewers who lost their tracker together do not reconnect together.
   *
   * @param jitter from 0 to 1
   */
  public Duration backOff(int failures, double jitter) {
    long full = Math.min(lastRetry.toMillis(), firstRetry.toMillis() << Math.min(failures, 20));
    return Duration.ofMillis(Math.round(full * (1 + jitter) / 2));
  }
}
