package dev.segswarm.core;

import java.time.Duration;
import java.util.Objects;

/**
 * How long the origin may take, and how often it is asked again. Silence, broken connections and
 * 5xx are tried again; a 4xx is final, except for 408 and 429. Immutable.
 */
public final class RetryPolicy {
  private static final RetryPolicy DEFAULTS =
      new RetryPolicy(4, Duration.ofMillis(100), Duration.ofSeconds(3), Duration.ofSeconds(3));

  private final int attempts;
  private final Duration backoff;
  private final Duration firstByteTimeout;
  private final Duration idleTimeout;

  private RetryPolicy(
      int attempts, Duration backoff, Duration firstByteTimeout, Duration idleTimeout) {
    if (attempts < 1) {
      throw new IllegalArgumentException("attempts must be 1 or more, not " + attempts);
    }
    this.attempts = attempts;
    this.backoff = positive("backoff", backoff);
    this.firstByteTimeout = positive("firstByteTimeout", firstByteTimeout);
    this.idleTimeout = positive("idleTimeout", idleTimeout);
  }

  /** Four attempts, 100 ms apart at first, each ended by 3 s of silence at first. */
  public static RetryPolicy defaults() {
    return DEFAULTS;
  }

  /** With so many attempts in all. */
  public RetryPolicy withAttempts(int attempts) {
    return new RetryPolicy(attempts, backoff, firstByteTimeout, idleTimeout);
  }

  /** With this pause after the first failure. It doubles after each of the next six. */
  public RetryPolicy withBackoff(Duration backoff) {
    return new RetryPolicy(attempts, backoff, firstByteTimeout, idleTimeout);
  }

  /** With this wait for a response to begin. Attempt n waits n times as long. */
  public RetryPolicy withFirstByteTimeout(Duration firstByteTimeout) {
    return new RetryPolicy(attempts, backoff, firstByteTimeout, idleTimeout);
  }

  /** With this longest silence within a response. Attempt n allows n times as long. */
  public RetryPolicy withIdleTimeout(Duration idleTimeout) {
    return new RetryPolicy(attempts, backoff, firstByteTimeout, idleTimeout);
  }

  /** See {@link #withAttempts}. */
  public int attempts() {
    return attempts;
  }

  /** See {@link #withBackoff}. */
  public Duration backoff() {
    return backoff;
  }

  /** See {@link #withFirstByteTimeout}. */
  public Duration firstByteTimeout() {
    return firstByteTimeout;
  }

  /** See {@link #withIdleTimeout}. */
  public Duration idleTimeout() {
    return idleTimeout;
  }

  private static Duration positive(String name, Duration value) {
    if (Objects.requireNonNull(value, name).isNegative() || value.isZero()) {
      throw new IllegalArgumentException(name + " must be longer than zero, not " + value);
    }
    return value;
  }
}
