package dev.segswarm.core.internal.context;

import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Crypto;
import dev.segswarm.storage.SegmentBytes;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.OptionalLong;

/** What peers call a segment. */
public final class SegmentNumbers {
  /** Six bytes of the hash leave the number exact in JavaScript. */
  private static final int SPARE_BITS = 16;

  private SegmentNumbers() {}

  /** The segment's sequence, or else the first six bytes of the SHA-256 of its id. */
  public static long of(Segment segment, Crypto crypto) {
    OptionalLong sequence = segment.sequence();
    if (sequence.isPresent()) {
      return sequence.getAsLong();
    }
    byte[] id = segment.id().getBytes(StandardCharsets.UTF_8);
    return ByteBuffer.wrap(crypto.sha256(SegmentBytes.wrap(id))).getLong() >>> SPARE_BITS;
  }
}
