package dev.segswarm.storage;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An immutable run of bytes, kept in the buffers in which it arrived. Slicing and joining copy
 * nothing.
 */
public final class SegmentBytes {
  private static final SegmentBytes EMPTY = new SegmentBytes(new ByteBuffer[0], 0);

  /** None is empty, each starts at index 0, and their positions never move. */
  private final ByteBuffer[] parts;

  private final int size;

  private SegmentBytes(ByteBuffer[] parts, int size) {
    this.parts = parts;
    this.size = size;
  }

  /** No bytes. */
  public static SegmentBytes empty() {
    return EMPTY;
  }

  /** Takes over an array, which the caller must not change afterwards. */
  public static SegmentBytes wrap(byte[] bytes) {
    return wrap(List.of(ByteBuffer.wrap(bytes)));
  }

  /** Takes over what remains in the buffers, whose content must not change afterwards. */
  public static SegmentBytes wrap(List<ByteBuffer> buffers) {
    List<ByteBuffer> kept = new ArrayList<>(buffers.size());
    int size = 0;
    for (ByteBuffer buffer : buffers) {
      if (buffer.hasRemaining()) {
        kept.add(buffer.slice());
        size = Math.addExact(size, buffer.remaining());
      }
    }
    return new SegmentBytes(kept.toArray(new ByteBuffer[0]), size);
  }

  /** The given runs, one after the other. */
  public static SegmentBytes concat(List<SegmentBytes> runs) {
    if (runs.size() == 1) {
      return runs.get(0);
    }
    int count = 0;
    for (SegmentBytes run : runs) {
      count += run.parts.length;
    }
    ByteBuffer[] parts = new ByteBuffer[count];
    int at = 0;
    int size = 0;
    for (SegmentBytes run : runs) {
      System.arraycopy(run.parts, 0, parts, at, run.parts.length);
      at += run.parts.length;
      size = Math.addExact(size, run.size);
    }
    return new SegmentBytes(parts, size);
  }

  /** The number of bytes. */
  public int size() {
    return size;
  }

  /** The bytes from index {@code from} up to, but not including, {@code to}. */
  public SegmentBytes slice(int from, int to) {
    Objects.checkFromToIndex(from, to, size);
    if (to - from == size) {
      return this;
    }
    List<ByteBuffer> kept = new ArrayList<>(2);
    int start = 0;
    for (int i = 0; start < to; start += parts[i++].limit()) {
      int first = Math.max(from - start, 0);
      int length = Math.min(to - start, parts[i].limit()) - first;
      if (length > 0) {
        kept.add(length == parts[i].limit() ? parts[i] : parts[i].slice(first, length));
      }
    }
    return new SegmentBytes(kept.toArray(new ByteBuffer[0]), to - from);
  }

  /** Read-only views of the bytes, in order. Each call gives new views. */
  public List<ByteBuffer> buffers() {
    List<ByteBuffer> views = new ArrayList<>(parts.length + 1);
    for (ByteBuffer part : parts) {
      views.add(part.asReadOnlyBuffer());
    }
    return views;
  }

  /** A copy of the bytes. */
  public byte[] toArray() {
    byte[] copy = new byte[size];
    int at = 0;
    for (ByteBuffer part : parts) {
      part.get(0, copy, at, part.limit());
      at += part.limit();
    }
    return copy;
  }

  /** A stream over the bytes. It need not be closed. */
  public InputStream stream() {
    return new BuffersInputStream(buffers(), size);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof SegmentBytes that) || size != that.size) {
      return false;
    }
    int start = 0;
    for (ByteBuffer part : parts) {
      int at = 0;
      for (ByteBuffer theirs : that.slice(start, start + part.limit()).parts) {
        if (!part.slice(at, theirs.limit()).equals(theirs)) {
          return false;
        }
        at += theirs.limit();
      }
      start += part.limit();
    }
    return true;
  }

  @Override
  public int hashCode() {
    int hash = size;
    for (byte value : slice(0, Math.min(size, 256)).toArray()) {
      hash = 31 * hash + value;
    }
    return hash;
  }

  @Override
  public String toString() {
    return size + " bytes";
  }
}
