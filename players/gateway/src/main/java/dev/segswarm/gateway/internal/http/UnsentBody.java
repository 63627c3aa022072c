package dev.segswarm.gateway.internal.http;

import dev.segswarm.storage.SegmentBytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;

/**
 * The part of a response's body that the socket has not taken yet. Only the I/O thread may touch
 * it.
 */
final class UnsentBody {
  /** Small enough to stay in the processor's cache between our copy and the kernel's. */
  private static final int PIECE_BYTES = 256 << 10;

  private final HeldBytes held;
  private final ArrayDeque<SegmentBytes> runs = new ArrayDeque<>();

  /** What is left of the first run. */
  private final ArrayDeque<ByteBuffer> rest = new ArrayDeque<>();

  private long size;

  UnsentBody(HeldBytes held) {
    this.held = held;
  }

  boolean isEmpty() {
    return size == 0;
  }

  void add(SegmentBytes run) {
    if (run.size() > 0) {
      held.hold(run);
      runs.add(run);
      size += run.size();
    }
  }

  /** Copies the next piece out of the runs, which are shared with the cache. */
  ByteBuf nextPiece(ByteBufAllocator allocator) {
    int length = (int) Math.min(size, PIECE_BYTES);
    ByteBuf piece = allocator.directBuffer(length, length);
    while (piece.isWritable()) {
      if (rest.isEmpty()) {
        rest.addAll(runs.element().buffers());
      }
      ByteBuffer next = rest.element();
      int count = Math.min(next.remaining(), piece.writableBytes());
      piece.writeBytes(next.slice(next.position(), count));
      next.position(next.position() + count);
      if (!next.hasRemaining()) {
        rest.remove();
      }
      if (rest.isEmpty()) {
        held.release(runs.remove());
      }
    }
    size -= length;
    return piece;
  }

  void clear() {
    runs.forEach(held::release);
    runs.clear();
    rest.clear();
    size = 0;
  }
}
