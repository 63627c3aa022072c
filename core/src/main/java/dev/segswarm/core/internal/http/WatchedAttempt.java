package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Passes a worker's results to the listener on the loop, and fails an attempt whose origin is
 * silent for too long.
 */
final class WatchedAttempt implements Cancellable, OriginListener {
  /** Pieces with fewer bytes than this on average weigh more than a copy of them. */
  private static final int TINY = 512;

  // How far a worker may read ahead of the loop. An MPD can ask for hundreds of documents at once.
  private static final int SEGMENT_AHEAD = 4 << 20;
  private static final int DOCUMENT_AHEAD = 64 << 10;

  private final EventLoop loop;
  private final Workers workers;
  private final OriginRequest request;
  private final OriginListener listener;
  private volatile long heardAt;
  private volatile Duration allowed;
  private volatile boolean workerDone;
  private volatile Duration headTimeout;
  private final Queue<SegmentBytes> arrived = new ConcurrentLinkedQueue<>();
  private final Semaphore room = new Semaphore(0);
  private final int ahead;
  private final AtomicBoolean announced = new AtomicBoolean();
  private final CompletableFuture<Boolean> givenUp = new CompletableFuture<>();

  // Only the loop touches these.
  private boolean over;
  private Cancellable timer = NONE;
  private @Nullable Future<?> work;

  WatchedAttempt(EventLoop loop, Workers workers, OriginRequest request, OriginListener listener) {
    this.workers = workers;
    this.ahead = request.kind() == RequestKind.SEGMENT ? SEGMENT_AHEAD : DOCUMENT_AHEAD;
    this.headTimeout = request.firstByteTimeout();
    this.loop = loop;
    this.request = request;
    this.listener = listener;
    this.allowed = request.firstByteTimeout();
  }

  void start(Runnable download) {
    awaitHead();
    work = workers.run(download, () -> givenUp.complete(true));
    watch();
  }

  /** A request is going out, so the time-out for a response begins again. */
  void awaitHead() {
    heardAt = loop.nanoTime();
    allowed = headTimeout;
  }

  /** The application's hook allows no more than this for a response to begin. */
  void limitHeadTo(Duration timeout) {
    headTimeout = Collections.min(List.of(timeout, headTimeout));
    awaitHead();
    post(
        () -> {
          timer.cancel();
          watch();
        });
  }

  /** Runs a loader's action, off the loop, if the attempt is given up. */
  void onCancel(Runnable action) {
    Future<?> unused = givenUp.thenRunAsync(action, workers.forClients());
  }

  /** Notes that the origin sent something, which restarts the time-out. */
  void heard() {
    heardAt = loop.nanoTime();
    allowed = request.idleTimeout();
  }

  @Override
  public void onResponse(OriginResponse response) {
    post(
        () -> {
          listener.onResponse(response);
          room.release(ahead);
        });
    if (request.kind() != RequestKind.SEGMENT) {
      // The listener may refuse the body by its length.
      awaitRoom(1);
      room.release();
    }
  }

  @Override
  public void onData(SegmentBytes data) {
    awaitRoom(Math.min(data.size(), ahead));
    arrived.add(data);
    if (!announced.getAndSet(true)) {
      post(this::handOver);
    }
  }

  /** All that came while the loop was busy is one piece of news. */
  private void handOver() {
    announced.set(false);
    List<SegmentBytes> pieces = new ArrayList<>();
    for (SegmentBytes next = arrived.poll(); next != null; next = arrived.poll()) {
      pieces.add(next);
      room.release(Math.min(next.size(), ahead));
    }
    if (!pieces.isEmpty()) {
      SegmentBytes all = SegmentBytes.concat(pieces);
      boolean crumbs = pieces.size() > 1 && all.size() / TINY < pieces.size();
      listener.onData(crumbs ? SegmentBytes.wrap(all.toArray()) : all);
    }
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
      givenUp.complete(true);
    }
  }

  /** An interrupt means that nobody listens any more, and ends the worker at its next read. */
  private void awaitRoom(int bytes) {
    try {
      room.acquire(bytes);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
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
