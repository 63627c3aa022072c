package dev.segswarm.core.internal.sim;

import dev.segswarm.storage.SegmentBytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** How a host treats the segment bytes that its node sends. In all else it follows the protocol. */
public enum Conduct {
  HONEST,
  /** Inverts the last byte of every data message. */
  CORRUPTING,
  /** Inverts one segment byte of every data message, chosen at random. */
  CORRUPTING_ANY_BYTE,
  /** Inverts all segment bytes of every data message. */
  CORRUPTING_EVERY_BYTE,
  /** Announces segments and accepts requests, and sends no data. */
  WITHHOLDING;

  /** Messages up to this long are left alone, as they are mostly commands. */
  private static final int LONGEST_COMMAND = 2000;

  /** The message as it leaves, or an empty list if it does not. */
  List<ByteBuffer> apply(List<ByteBuffer> parts, int size, RandomGenerator random) {
    if (this == HONEST || size <= LONGEST_COMMAND) {
      return parts;
    }
    // Segment bytes are read-only views at the end of a message. Headers and commands are writable.
    int headers = parts.size();
    while (headers > 0 && parts.get(headers - 1).isReadOnly()) {
      headers--;
    }
    if (headers == parts.size()) {
      return parts;
    }
    if (this == WITHHOLDING) {
      return List.of();
    }
    List<ByteBuffer> changed = new ArrayList<>(parts.subList(0, headers));
    changed.addAll(corrupt(SegmentBytes.wrap(parts.subList(headers, parts.size())), random));
    return changed;
  }

  private List<ByteBuffer> corrupt(SegmentBytes data, RandomGenerator random) {
    int size = data.size();
    int from =
        switch (this) {
          case CORRUPTING_EVERY_BYTE -> 0;
          case CORRUPTING_ANY_BYTE -> random.nextInt(size);
          default -> size - 1;
        };
    int to = this == CORRUPTING_EVERY_BYTE ? size : from + 1;
    byte[] wrong = data.slice(from, to).toArray();
    for (int i = 0; i < wrong.length; i++) {
      wrong[i] = (byte) ~wrong[i];
    }
    return SegmentBytes.concat(
            List.of(data.slice(0, from), SegmentBytes.wrap(wrong), data.slice(to, size)))
        .buffers();
  }
}
