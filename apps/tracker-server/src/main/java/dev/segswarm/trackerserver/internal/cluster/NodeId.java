package dev.segswarm.trackerserver.internal.cluster;

import java.nio.ByteBuffer;
import java.util.HexFormat;

/**
 * A node in one of its epochs: six random bytes that name the process, and two that count its
 * connections to Redis. Messages go to the process, and so find it in any epoch.
 */
record NodeId(long value) {
  private static final long EPOCH_BITS = 0xFFFF;

  NodeId process() {
    return new NodeId(value & ~EPOCH_BITS);
  }

  NodeId nextEpoch() {
    return new NodeId(process().value | (value + 1 & EPOCH_BITS));
  }

  boolean sameProcess(NodeId other) {
    return process().equals(other.process());
  }

  byte[] bytes() {
    return ByteBuffer.allocate(Long.BYTES).putLong(value).array();
  }

  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(value);
  }
}
