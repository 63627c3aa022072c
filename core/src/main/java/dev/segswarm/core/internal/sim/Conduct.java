package dev.segswarm.core.internal.sim;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** How a host treats the segment bytes that its node sends. In all else it follows the protocol. */
public enum Conduct {
  HONEST,
  /** Changes the last byte of every message of data. */
  CORRUPTING,
  /** Announces segments and accepts requests, and sends no data. */
  WITHHOLDING;

  /** Data is longer than this, and unlike a long command it ends in a view of a segment. */
  private static final int LONGEST_COMMAND = 2000;

  /** The message as it leaves, or an empty list if it does not. */
  List<ByteBuffer> apply(List<ByteBuffer> parts, int size) {
    if (this == HONEST || size <= LONGEST_COMMAND || !parts.get(parts.size() - 1).isReadOnly()) {
      return parts;
    }
    if (this == WITHHOLDING) {
      return List.of();
    }
    List<ByteBuffer> changed = new ArrayList<>(parts);
    ByteBuffer tail = changed.remove(changed.size() - 1);
    changed.add(tail.slice(tail.position(), tail.remaining() - 1));
    changed.add(ByteBuffer.wrap(new byte[] {(byte) ~tail.get(tail.limit() - 1)}));
    return changed;
  }
}
