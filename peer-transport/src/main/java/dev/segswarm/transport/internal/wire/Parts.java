package dev.segswarm.transport.internal.wire;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Reads and cuts a message that lies in several buffers, without moving their positions. */
final class Parts {
  private Parts() {}

  static int size(List<ByteBuffer> parts) {
    int size = 0;
    for (ByteBuffer part : parts) {
      size += part.remaining();
    }
    return size;
  }

  static byte byteAt(List<ByteBuffer> parts, int index) {
    int left = index;
    for (ByteBuffer part : parts) {
      if (left < part.remaining()) {
        return part.get(part.position() + left);
      }
      left -= part.remaining();
    }
    throw new IndexOutOfBoundsException(index);
  }

  static int intAt(List<ByteBuffer> parts, int index) {
    int value = 0;
    for (int i = 0; i < Integer.BYTES; i++) {
      value = value << 8 | (byteAt(parts, index + i) & 0xff);
    }
    return value;
  }

  static byte[] toArray(List<ByteBuffer> parts) {
    ByteBuffer joined = ByteBuffer.allocate(size(parts));
    for (ByteBuffer part : parts) {
      joined.put(part.duplicate());
    }
    return joined.array();
  }

  /**
   * Cuts segment data into messages. If a message would be mistaken for a command, its first byte
   * is sent as a separate message. Every dialect reads both parts as data.
   */
  static List<List<ByteBuffer>> cutData(
      List<ByteBuffer> data, int maxSize, Predicate<List<ByteBuffer>> looksLikeCommand) {
    List<List<ByteBuffer>> messages = new ArrayList<>();
    for (List<ByteBuffer> message : cut(data, maxSize, maxSize)) {
      if (looksLikeCommand.test(message)) {
        messages.addAll(cut(message, 1, maxSize));
      } else {
        messages.add(message);
      }
    }
    return messages;
  }

  private static List<List<ByteBuffer>> cut(List<ByteBuffer> data, int firstSize, int laterSize) {
    List<List<ByteBuffer>> messages = new ArrayList<>();
    List<ByteBuffer> message = new ArrayList<>(2);
    int room = firstSize;
    for (ByteBuffer part : data) {
      for (int at = part.position(); at < part.limit(); ) {
        int length = Math.min(room, part.limit() - at);
        message.add(part.slice(at, length));
        at += length;
        room -= length;
        if (room == 0) {
          messages.add(message);
          message = new ArrayList<>(2);
          room = laterSize;
        }
      }
    }
    if (!message.isEmpty()) {
      messages.add(message);
    }
    return messages;
  }
}
