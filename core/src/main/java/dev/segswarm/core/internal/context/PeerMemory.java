package dev.segswarm.core.internal.context;

/** Bounds the bytes that all peers together keep in this node's heap, in segments not yet whole. */
public final class PeerMemory {
  /** A dozen segments of 4 MB under way, which fits the smallest heap that the manual names. */
  public static final long LIMIT = 48 << 20;

  private long held;

  /** Counts bytes that are kept, or with a negative count, bytes that were let go. */
  public void add(long bytes) {
    held += bytes;
  }

  public boolean isFull() {
    return held >= LIMIT;
  }
}
