package dev.segswarm.acceptance.support;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Waiting that suits a heavily loaded machine. */
public final class Patience {
  public static final Duration LIMIT = Duration.ofSeconds(120);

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
