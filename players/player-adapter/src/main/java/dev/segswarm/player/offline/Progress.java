package dev.segswarm.player.offline;

/** How far a download has come. Immutable. */
public final class Progress {
  private final int storedSegments;
  private final int totalSegments;
  private final long storedBytes;
  private final long expectedBytes;
  private final long httpBytes;
  private final long p2pBytes;

  Progress(
      int storedSegments,
      int totalSegments,
      long storedBytes,
      long expectedBytes,
      long httpBytes,
      long p2pBytes) {
    this.storedSegments = storedSegments;
    this.totalSegments = totalSegments;
    this.storedBytes = storedBytes;
    this.expectedBytes = expectedBytes;
    this.httpBytes = httpBytes;
    this.p2pBytes = p2pBytes;
  }

  /** The segments on disk, with those of an earlier attempt. */
  public int storedSegments() {
    return storedSegments;
  }

  /** The segments of all chosen tracks. */
  public int totalSegments() {
    return totalSegments;
  }

  /** The size of the segments on disk. */
  public long storedBytes() {
    return storedBytes;
  }

  /** The likely size at the end: the estimate at first, and later judged by what has come. */
  public long expectedBytes() {
    return expectedBytes;
  }

  /** What this attempt took from the origin. */
  public long httpBytes() {
    return httpBytes;
  }

  /** What this attempt took from peers. */
  public long p2pBytes() {
    return p2pBytes;
  }

  @Override
  public String toString() {
    return storedSegments + " of " + totalSegments + " segments";
  }
}
