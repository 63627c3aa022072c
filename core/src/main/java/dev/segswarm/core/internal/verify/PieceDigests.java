package dev.segswarm.core.internal.verify;

import dev.segswarm.core.internal.Crypto;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.nio.ByteBuffer;

/**
 * The digests of a segment's pieces, one after the other, as signatures and receipts carry them.
 */
final class PieceDigests {
  /** Half of a SHA-256: finding other bytes for a given digest still takes 2^128 steps. */
  private static final int BYTES = 16;

  private PieceDigests() {}

  static ByteBuffer of(Crypto crypto, SegmentBytes segment) {
    int size = segment.size();
    ByteBuffer digests = ByteBuffer.allocate(Pieces.count(size) * BYTES);
    for (int index = 0; index < Pieces.count(size); index++) {
      SegmentBytes piece = segment.slice(Pieces.start(size, index), Pieces.start(size, index + 1));
      digests.put(ofPiece(crypto, piece));
    }
    return digests.flip();
  }

  static ByteBuffer ofPiece(Crypto crypto, SegmentBytes piece) {
    return ByteBuffer.wrap(crypto.sha256(piece), 0, BYTES);
  }

  static ByteBuffer at(ByteBuffer digests, int index) {
    return digests.slice(index * BYTES, BYTES);
  }

  /** Whether there is one digest for each piece of a segment. */
  static boolean fit(ByteBuffer digests, int size) {
    return digests.remaining() == Pieces.count(size) * BYTES;
  }

  /** The first piece on which two receipts differ, or -1. For other sizes that is the first. */
  static int firstDifference(Frame.Receipt one, Frame.Receipt other) {
    if (one.size() == other.size() && one.digests().equals(other.digests())) {
      return -1;
    }
    int index = 0;
    while (one.size() == other.size()
        && at(one.digests(), index).equals(at(other.digests(), index))) {
      index++;
    }
    return index;
  }
}
