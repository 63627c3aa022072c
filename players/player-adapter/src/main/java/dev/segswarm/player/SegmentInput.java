package dev.segswarm.player;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A segment's bytes for a thread that blocks on them, fed from the loop as they arrive. */
final class SegmentInput extends InputStream {
  /** Cancelled when the reader closes the stream. */
  final CompletableFuture<Void> wanted = new CompletableFuture<>();

  private final EventLoop loop;
  private final ArrayDeque<ByteBuffer> buffers = new ArrayDeque<>();
  private boolean complete;
  private @Nullable IOException failure;

  SegmentInput(EventLoop loop) {
    this.loop = loop;
  }

  /** A sink that adds to this stream, and leaves its end to a reply. */
  SegmentSink feeding(Reply<SegmentInput> end) {
    return new SegmentSink() {
      @Override
      public void onStart(long size, Map<String, String> originHeaders) {
        // An InputStream has no way to tell its size.
      }

      @Override
      public void onData(SegmentBytes data) {
        add(data);
      }

      @Override
      public void onComplete() {
        end.ok(SegmentInput.this);
      }

      @Override
      public void onFailure(LoadException cause) {
        end.failed(cause);
      }
    };
  }

  private synchronized void add(SegmentBytes data) {
    buffers.addAll(data.buffers());
    notifyAll();
  }

  synchronized void onComplete() {
    complete = true;
    notifyAll();
  }

  synchronized void onFailure(LoadException cause) {
    failure = cause;
    notifyAll();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public synchronized int read(byte[] into, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, into.length);
    try {
      while (length > 0 && buffers.isEmpty() && !complete && failure == null) {
        loop.checkMayWait();
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for a segment");
    }
    if (failure != null) {
      throw failure;
    }
    ByteBuffer next = buffers.peek();
    if (next == null) {
      return length == 0 ? 0 : -1;
    }
    int count = Math.min(length, next.remaining());
    next.get(into, offset, count);
    if (!next.hasRemaining()) {
      buffers.remove();
    }
    return count;
  }

  @Override
  public synchronized int available() {
    return buffers.stream().mapToInt(ByteBuffer::remaining).sum();
  }

  @Override
  public void close() {
    wanted.cancel(false);
    synchronized (this) {
      failure = new IOException("the segment's stream is closed");
      buffers.clear();
      notifyAll();
    }
  }
}
