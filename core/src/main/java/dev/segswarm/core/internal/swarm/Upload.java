package dev.segswarm.core.internal.swarm;

import dev.segswarm.storage.SegmentBytes;

/** A run of one segment's bytes that a peer has asked for and been promised. */
final class Upload {
  final long number;
  final int segmentSize;
  final long due;

  /** For a stock peer, the id of its request; for another, the pieces. */
  final long tag;

  private final int first;
  private final SegmentBytes bytes;
  private int sent;

  Upload(long number, int segmentSize, int first, SegmentBytes bytes, long due, long tag) {
    this.number = number;
    this.segmentSize = segmentSize;
    this.first = first;
    this.bytes = bytes;
    this.due = due;
    this.tag = tag;
  }

  /** Where in the segment the next byte lies. */
  int offset() {
    return first + sent;
  }

  int remaining() {
    return bytes.size() - sent;
  }

  boolean hasBegun() {
    return sent > 0;
  }

  /** The next bytes, up to a limit. */
  SegmentBytes take(int limit) {
    int from = sent;
    sent += Math.min(limit, remaining());
    return bytes.slice(from, sent);
  }
}
