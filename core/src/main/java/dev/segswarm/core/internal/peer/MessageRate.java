package dev.segswarm.core.internal.peer;

import static dev.segswarm.core.internal.Nanos.SECOND;

/** The messages of the current second in one direction of a link, weighted by what they cost. */
final class MessageRate {
  /** Messages a second that carry no segment bytes and answer none. */
  static final int LIMIT = 5000;

  /** What a frame counts for that makes its receiver read the store, or start afresh. */
  static final int COSTLY = 100;

  /** It takes a few messages and perhaps a signature to get a segment, however small it is. */
  static final int PER_SEGMENT = 32;

  /** A second of the sender's overlaps two of the receiver's, so this is less than half. */
  private static final int OWN_SHARE = LIMIT * 2 / 5;

  private long windowAt;
  private int count;

  void add(int more, long now) {
    advance(now);
    count += more;
  }

  boolean isOverLimit() {
    return count > LIMIT;
  }

  /** For the sender: whether a frame that could wait may go now. */
  boolean hasRoom(long now) {
    advance(now);
    return count < OWN_SHARE;
  }

  /** The same for a costly one, which must leave room for the others. */
  boolean hasRoomForCostly(long now) {
    advance(now);
    return count < OWN_SHARE / 2;
  }

  private void advance(long now) {
    if (now - windowAt > SECOND) {
      windowAt = now;
      count = 0;
    }
  }
}
