package dev.segswarm.core.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RetryPolicy;
import java.time.Duration;
import java.util.Optional;

/** Applies a {@link RetryPolicy}. */
public final class Retries {
  private static final int MAX_DOUBLINGS = 6;

  /**
   * A player waits 8 s or more. If the origin wants a longer pause than this, the player is told.
   */
  private static final Duration LONGEST_HOLD = Duration.ofSeconds(5);

  private Retries() {}

  /**
   * Whether a failure may be temporary: a time-out, a broken connection or a 5xx. A 4xx is final,
   * except for 408 and 429.
   */
  public static boolean mayPass(LoadException failure) {
    int status = failure.status().orElse(0);
    return switch (failure.code()) {
      case TIMEOUT, NETWORK -> true;
      case HTTP_STATUS -> status >= 500 || status == 408 || status == 429;
      default -> false;
    };
  }

  /**
   * The pause before the next attempt, or empty if there is none.
   *
   * @param failures how many attempts have failed, this one included
   */
  public static Optional<Duration> pauseAfter(
      RetryPolicy policy, int failures, LoadException failure) {
    Duration asked = failure.retryAfter().orElse(Duration.ZERO);
    if (!mayPass(failure) || failures >= policy.attempts() || asked.compareTo(LONGEST_HOLD) > 0) {
      return Optional.empty();
    }
    Duration backoff = policy.backoff().multipliedBy(1L << Math.min(failures - 1, MAX_DOUBLINGS));
    return Optional.of(asked.compareTo(backoff) > 0 ? asked : backoff);
  }
}
