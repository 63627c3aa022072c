package dev.segswarm.transport.internal.wire;

import java.nio.ByteBuffer;
import java.util.List;

/** What peers say in any stock dialect. Segments go by their number in that dialect. */
public sealed interface PeerMessage {
  /** The request id that is read from a dialect without request ids. */
  int NO_REQUEST_ID = -1;

  /** All that the peer has, and all that it is fetching over HTTP. Replaces the last. */
  record Announcement(List<Long> loaded, List<Long> fetching) implements PeerMessage {}

  /** Asks for a segment from a byte onwards. */
  record Request(long number, int requestId, long firstByte) implements PeerMessage {}

  /** So many bytes follow as {@link Data}. */
  record DataFollows(long number, int requestId, long size) implements PeerMessage {}

  /** Segment bytes. */
  record Data(List<ByteBuffer> parts) implements PeerMessage {}

  /** All data was sent. */
  record DataComplete(long number, int requestId) implements PeerMessage {}

  /** The request will not be served. */
  record Absent(long number, int requestId) implements PeerMessage {}

  /** The request is withdrawn. */
  record Cancel(long number, int requestId) implements PeerMessage {}
}
