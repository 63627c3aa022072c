package dev.segswarm.core.internal;

/** Runs one task at the earliest of the times for which it was set. */
public final class Alarm {
  private final EventLoop loop;
  private final Runnable task;
  private final Runnable ring = this::ring;
  private Cancellable timer = Cancellable.NONE;
  private long at = Nanos.NEVER;
  private boolean stopped;

  public Alarm(EventLoop loop, Runnable task) {
    this.loop = loop;
    this.task = task;
  }

  /** Makes sure that the task runs no later than a time on the loop's clock. */
  public void setFor(long time) {
    if (time < at && !stopped) {
      timer.cancel();
      at = time;
      timer = loop.schedule(time - loop.nanoTime(), ring);
    }
  }

  /** Cancels the alarm and ignores all later calls of {@link #setFor}. */
  public void stop() {
    stopped = true;
    timer.cancel();
  }

  private void ring() {
    at = Nanos.NEVER;
    task.run();
  }
}
