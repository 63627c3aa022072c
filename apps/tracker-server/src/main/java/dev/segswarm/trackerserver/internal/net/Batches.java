package dev.segswarm.trackerserver.internal.net;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;

/**
 * Makes a busy event loop work in batches. Waking up and writing to a socket cost far more than a
 * message does, so output waits until all ready sockets have been read, and the loop then rests
 * until a window has passed since the last batch. A quiet loop never rests, nor does a saturated
 * one.
 */
public final class Batches {
  private final Executor loop;
  private final long windowNanos;
  private final Runnable finish;
  private final Runnable rest = this::rest;
  private final List<Runnable> flushes = new ArrayList<>();
  private boolean underWay;
  private long earliestNextNanos = System.nanoTime();

  public Batches(Executor loop, Duration window, Failures failures) {
    this.loop = loop;
    windowNanos = window.toNanos();
    finish = failures.guard(this::finish);
  }

  /** Adds something to do at the end of every batch. */
  public void onFinish(Runnable flush) {
    flushes.add(flush);
  }

  /** There is output to flush. */
  public void begin() {
    if (!underWay) {
      underWay = true;
      loop.execute(finish);
    }
  }

  private void finish() {
    underWay = false;
    flushes.forEach(Runnable::run);
    // As a task of its own, so that whatever the flushes handed to the loop runs first.
    loop.execute(rest);
  }

  private void rest() {
    long early = earliestNextNanos - System.nanoTime();
    if (early > 0 && !underWay) {
      LockSupport.parkNanos(early);
    }
    if (!underWay) {
      earliestNextNanos = System.nanoTime() + windowNanos;
    }
  }
}
