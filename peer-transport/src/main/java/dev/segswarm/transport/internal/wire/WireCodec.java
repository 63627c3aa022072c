package dev.segswarm.transport.internal.wire;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One dialect on one link. */
public interface WireCodec {
  /** Reads one link message. Gives null for a part of a long command, or an unknown command. */
  @Nullable PeerMessage decode(List<ByteBuffer> parts) throws WireException;

  /**
   * Gives the link messages, each a list of parts, that carry a command or data. None is longer
   * than the link allows, and no data looks like a command. A command that the dialect lacks gives
   * none.
   */
  List<List<ByteBuffer>> encode(PeerMessage message);

  /**
   * Whether transfers have ids, can start at any byte, can be cancelled, end with a command, and
   * survive commands between their data. False for 0.6, where none of this holds.
   */
  boolean controlsTransfers();
}
