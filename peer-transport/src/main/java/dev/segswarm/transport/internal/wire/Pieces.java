package dev.segswarm.transport.internal.wire;

/** How a segment is cut into at most 64 pieces, so that a set of them is one {@code long}. */
public final class Pieces {
  /** The size of a piece in segments of up to 2 MB. Two fit in a message of 64 KiB. */
  public static final int USUAL_SIZE = 32_000;

  /** The set of all pieces, whatever the segment's size. */
  public static final long WHOLE = -1L;

  private Pieces() {}

  /** The size of each piece but the last. */
  public static int size(int segmentSize) {
    return Math.max(USUAL_SIZE, (int) ((segmentSize + 63L) / 64));
  }

  public static int count(int segmentSize) {
    int size = size(segmentSize);
    return (int) (((long) segmentSize + size - 1) / size);
  }

  /** The set of the pieces that exist. */
  public static long all(int segmentSize) {
    return below(count(segmentSize));
  }

  /** The set of the pieces before an index, which may be 64. */
  public static long below(int index) {
    return index >= 64 ? WHOLE : (1L << index) - 1;
  }

  /** The offset of a piece's first byte; for the index after the last, the segment's size. */
  public static int start(int segmentSize, int index) {
    return (int) Math.min(segmentSize, (long) index * size(segmentSize));
  }

  /** The set of the pieces that overlap a run of bytes, which must not be empty. */
  public static long covering(int segmentSize, int from, int to) {
    int size = size(segmentSize);
    return below((to - 1) / size + 1) & ~below(from / size);
  }

  /** The number of bytes in a set of pieces. */
  public static int bytes(int segmentSize, long pieces) {
    int count = count(segmentSize);
    long existing = pieces & below(count);
    long total = (long) Long.bitCount(existing) * size(segmentSize);
    boolean hasLast = count > 0 && (existing >>> (count - 1)) != 0;
    return (int) (hasLast ? total - ((long) count * size(segmentSize) - segmentSize) : total);
  }

  /** The first unbroken run in a set. */
  public static long firstRun(long pieces) {
    return pieces & ~(pieces + Long.lowestOneBit(pieces));
  }

  /** How many unbroken runs a set has. */
  public static int runs(long pieces) {
    return Long.bitCount(pieces & ~(pieces << 1));
  }
}
