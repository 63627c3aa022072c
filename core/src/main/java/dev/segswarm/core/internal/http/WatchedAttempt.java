package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Passes a worker's results to the listener on the loop, and fails an attempt whose origin is
 * silent for too long.
 */
final class WatchedAttempt implements Cancellable, OriginListener {
  private final EventLoop loop;
  private final OriginRequest request;
  private final OriginListener listener;
  private volatile long heardAt;
  private volatile Duration allowed;
  private volatile boolean workerDone;

  // Only the loop touches these.
  private boolean over;
  private Cancellable timer = NONE;
  private @Nullable Future<?> work;

  WatchedAttempt(EventLoop loop, OriginRequest request, OriginListener listener) {
    this.loop = loop;
    this.request = request;
    this.listener = listener;
    this.allowed = request.firstByteTimeout();
  }

  void start(Workers workers, Runnable download) {
    awaitHead();
    work = workers.run(download);
    watch();
  }

  /** A request is going out, so the time-out for a response begins again. */
  void awaitHead() {
    heardAt = loop.nanoTime();
    allowed = request.firstByteTimeout();
  }

  /** Notes that the origin sent something, which restarts the time-out. */
  void heard() {
    heardAt = loop.nanoTime();
    allowed = request.idleTimeout();
  }

  @Override
  public void onResponse(OriginResponse response) {
    post(() -> listener.onResponse(response));
  }

  @Override
  public void onData(SegmentBytes data) {
    post(() -> listener.onData(data));
  }

  @Override
  public void onComplete() {
    finish(listener::onComplete);
  }

  @Override
  public void onFailure(LoadException failure) {
    finish(() -> listener.onFailure(failure));
  }

  @Override
  public void cancel() {
    over = true;
    timer.cancel();
    if (work != null && !workerDone) {
      work.cancel(true);
    }
  }

  private void finish(Runnable last) {
    workerDone = true;
    post(
        () -> {
          cancel();
          last.run();
        });
  }

  private void post(Runnable news) {
    loop.execute(
        () -> {
          if (!over) {
            news.run();
          }
        });
  }

  private void watch() {
    long left = allowed.toNanos() - (loop.nanoTime() - heardAt);
    timer = loop.schedule(Math.min(left, request.idleTimeout().toNanos()), this::check);
  }

  private void check() {
    Duration limit = allowed;
    if (workerDone) {
      return;
    }
    if (loop.nanoTime() - heardAt < limit.toNanos()) {
      watch();
      return;
    }
    cancel();
    String message = Redaction.url(request.url()) + " was silent for " + limit.toMillis() + " ms";
    listener.onFailure(new LoadException(LoadException.Code.TIMEOUT, request.url(), message));
  }
}
