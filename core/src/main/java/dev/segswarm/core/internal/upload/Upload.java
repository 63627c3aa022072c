package dev.segswarm.core.internal.upload;

import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;

/** A run of one segment's bytes that a peer has asked for and been promised. */
final class Upload {
  private final long number;
  private final long pieces;
  private final int segmentSize;
  private final long due;
  private int offset;
  private SegmentBytes rest;
  private boolean begun;

  Upload(long number, long pieces, int segmentSize, int offset, SegmentBytes bytes, long due) {
    this.number = number;
    this.pieces = pieces;
    this.segmentSize = segmentSize;
    this.offset = offset;
    this.rest = bytes;
    this.due = due;
  }

  long due() {
    return due;
  }

  int remaining() {
    return rest.size();
  }

  boolean hasBegun() {
    return begun;
  }

  boolean isCancelledBy(Frame.Cancel cancel) {
    return number == cancel.number() && (pieces & ~cancel.pieces()) == 0;
  }

  /** Sends the next bytes, up to a limit, and says how many. */
  int sendTo(Peer peer, int limit) {
    int sent = peer.send(number, segmentSize, offset, rest, limit);
    offset += sent;
    rest = sent == rest.size() ? SegmentBytes.empty() : rest.slice(sent, rest.size());
    begun = true;
    return sent;
  }
}
