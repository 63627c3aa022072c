package dev.segswarm.web.internal.page;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import java.time.Instant;

/** The page's own event loop and clock. */
final class PageLoop implements EventLoop {
  /** Browsers run a timer at once if its delay does not fit in 32 bits. */
  private static final double LONGEST_DELAY_MILLIS = Integer.MAX_VALUE;

  private final Browser browser;

  PageLoop(Browser browser) {
    this.browser = browser;
  }

  @Override
  public long nanoTime() {
    return (long) (browser.now() * Nanos.MILLI);
  }

  @Override
  public Instant now() {
    return Instant.ofEpochMilli(System.currentTimeMillis());
  }

  @Override
  public void execute(Runnable task) {
    browser.execute(task::run);
  }

  @Override
  public Cancellable schedule(long delayNanos, Runnable task) {
    double millis = Math.min(LONGEST_DELAY_MILLIS, (double) delayNanos / Nanos.MILLI);
    Browser.Task cancel = browser.schedule(millis, task::run);
    return () -> cancel.run();
  }
}
