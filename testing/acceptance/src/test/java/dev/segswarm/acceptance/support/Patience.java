package dev.segswarm.acceptance.support;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Waiting that suits a heavily loaded machine. */
public final class Patience {
  /** Shorten it with {@code -Dpatience=SECONDS} while working on a test that fails. */
  public static final Duration LIMIT = Duration.ofSeconds(Long.getLong("patience", 120));

  private Patience() {}

  /** Polls on the test's thread, a few times a second. */
  public static ConditionFactory await(String what) {
    return Awaitility.await(what)
        .atMost(LIMIT)
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(150));
  }
}
