package dev.segswarm.storage;

import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;

/** Reads through a list of buffers, none of them empty. */
final class BuffersInputStream extends InputStream {
  private final Iterator<ByteBuffer> rest;
  private ByteBuffer current = ByteBuffer.allocate(0);
  private int left;

  BuffersInputStream(List<ByteBuffer> buffers, int size) {
    this.rest = buffers.iterator();
    this.left = size;
  }

  @Override
  public int read() {
    if (!advance()) {
      return -1;
    }
    left--;
    return current.get() & 0xff;
  }

  @Override
  public int read(byte[] target, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, target.length);
    if (length == 0) {
      return 0;
    }
    if (!advance()) {
      return -1;
    }
    int count = Math.min(length, current.remaining());
    current.get(target, offset, count);
    left -= count;
    return count;
  }

  @Override
  public int available() {
    return left;
  }

  private boolean advance() {
    if (!current.hasRemaining() && rest.hasNext()) {
      current = rest.next();
    }
    return current.hasRemaining();
  }
}
