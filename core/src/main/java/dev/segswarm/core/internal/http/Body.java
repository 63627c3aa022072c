package dev.segswarm.core.internal.http;

import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A response's bytes, handed from the client's threads to the worker in their own buffers. */
final class Body implements HttpResponse.BodySubscriber<Body>, Chunks {
  private static final int READ_AHEAD = 16;

  /** A response that is read to its end leaves a connection that can be used again. */
  private static final long LINGER_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /** Buffers with fewer bytes than this on average weigh more than a copy of them. */
  private static final int TINY = 512;

  private final Runnable onProgress;
  private final List<ByteBuffer> arrived = new ArrayList<>();
  private Flow.@Nullable Subscription subscription;
  private @Nullable Throwable failure;
  private int owed;
  private boolean ended;
  private boolean closed;

  Body(Runnable onProgress) {
    this.onProgress = onProgress;
  }

  @Override
  public CompletionStage<Body> getBody() {
    return CompletableFuture.completedFuture(this);
  }

  @Override
  public void onSubscribe(Flow.Subscription given) {
    boolean unwanted;
    synchronized (this) {
      subscription = given;
      unwanted = closed;
    }
    if (unwanted) {
      given.cancel();
    } else {
      given.request(READ_AHEAD);
    }
  }

  @Override
  public synchronized void onNext(List<ByteBuffer> buffers) {
    arrived.addAll(buffers);
    owed++;
    notifyAll();
  }

  @Override
  public synchronized void onError(Throwable cause) {
    failure = cause;
    onComplete();
  }

  @Override
  public synchronized void onComplete() {
    ended = true;
    notifyAll();
  }

  @Override
  public @Nullable SegmentBytes next() throws IOException {
    List<ByteBuffer> buffers;
    Flow.Subscription source;
    int batches;
    synchronized (this) {
      while (owed == 0 && !ended) {
        await(Long.MAX_VALUE);
      }
      if (owed == 0) {
        if (failure != null) {
          throw new IOException(failure.getMessage(), failure);
        }
        return null;
      }
      buffers = List.copyOf(arrived);
      arrived.clear();
      batches = owed;
      owed = 0;
      source = subscription;
    }
    onProgress.run();
    if (source != null) {
      source.request(batches);
    }
    SegmentBytes bytes = SegmentBytes.wrap(buffers);
    return bytes.size() / TINY < buffers.size() ? SegmentBytes.wrap(bytes.toArray()) : bytes;
  }

  /** Gives a response that is about to end a moment to do so, and closes it. */
  void finish() throws InterruptedIOException {
    try {
      synchronized (this) {
        long deadline = System.nanoTime() + LINGER_NANOS;
        while (!ended && owed < READ_AHEAD && deadline - System.nanoTime() > 0) {
          await(deadline - System.nanoTime());
        }
      }
    } finally {
      close();
    }
  }

  /** Closes the connection, unless the response has ended. */
  void close() {
    Flow.Subscription source;
    synchronized (this) {
      source = ended || closed ? null : subscription;
      closed = true;
    }
    if (source != null) {
      source.cancel();
    }
  }

  private void await(long nanos) throws InterruptedIOException {
    try {
      TimeUnit.NANOSECONDS.timedWait(this, nanos);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }
}
