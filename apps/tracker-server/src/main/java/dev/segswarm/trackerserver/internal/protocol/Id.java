package dev.segswarm.trackerserver.internal.protocol;

import java.nio.ByteBuffer;
import java.util.HexFormat;

/**
 * An info hash or a peer id: 20 bytes. Comparable, so that a hash map stays fast even when clients
 * pick ids that collide.
 */
public record Id(long head, long middle, int tail) implements Comparable<Id> {
  public static final int BYTES = 20;

  public static Id of(byte[] bytes) {
    return readFrom(ByteBuffer.wrap(bytes));
  }

  public static Id readFrom(ByteBuffer buffer) {
    return new Id(buffer.getLong(), buffer.getLong(), buffer.getInt());
  }

  public ByteBuffer writeTo(ByteBuffer buffer) {
    return buffer.putLong(head).putLong(middle).putInt(tail);
  }

  public byte[] bytes() {
    return writeTo(ByteBuffer.allocate(BYTES)).array();
  }

  @Override
  public int compareTo(Id other) {
    if (head != other.head) {
      return Long.compare(head, other.head);
    }
    return middle != other.middle
        ? Long.compare(middle, other.middle)
        : Integer.compare(tail, other.tail);
  }

  @Override
  public String toString() {
    return HexFormat.of().formatHex(bytes());
  }
}
