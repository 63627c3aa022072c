package dev.segswarm.core.internal.sim;

import dev.segswarm.storage.SegmentBytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** The harm that a host does. Its node is the real one, and knows nothing of it. */
public enum Conduct {
  HONEST,
  /** Changes every data message after the node has sent it. */
  CORRUPTING,
  /** Announces segments and accepts requests, and sends no data. */
  WITHHOLDING,
  /** Announces segments, refuses every request, and then says that it has room again. */
  REFUSING,
  /**
   * Changes segments on their way from the origin. The node takes them for right, so all that it
   * computes, signs and claims fits them.
   */
  FORGING,
  /** Likewise, and as its node checks peers against those bytes, it blames the honest ones. */
  ACCUSING;

  /** Messages up to this long are left alone, as they are mostly commands. */
  private static final int LONGEST_COMMAND = 2000;

  boolean changesOriginBytes() {
    return this == FORGING || this == ACCUSING;
  }

  /** The message as it leaves, or an empty list if it does not. */
  List<ByteBuffer> apply(
      List<ByteBuffer> parts, int size, Corruption corruption, RandomGenerator random) {
    if (this == HONEST || changesOriginBytes() || size <= LONGEST_COMMAND) {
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
    if (this != CORRUPTING) {
      return List.of();
    }
    SegmentBytes data = SegmentBytes.wrap(parts.subList(headers, parts.size()));
    List<ByteBuffer> changed = new ArrayList<>(parts.subList(0, headers));
    changed.addAll(corruption.apply(data, random).buffers());
    return changed;
  }
}
