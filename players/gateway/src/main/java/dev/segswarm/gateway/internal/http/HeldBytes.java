package dev.segswarm.gateway.internal.http;

import dev.segswarm.storage.SegmentBytes;
import java.util.IdentityHashMap;
import java.util.Map;

/**
 * Counts the bytes that responses keep in memory until their clients read them. A run of bytes that
 * several responses share counts once. Only the I/O thread may touch it.
 */
final class HeldBytes {
  private final long limit;
  private final Map<SegmentBytes, Integer> holders = new IdentityHashMap<>();
  private long total;

  HeldBytes(long limit) {
    this.limit = limit;
  }

  void hold(SegmentBytes run) {
    if (holders.merge(run, 1, Integer::sum) == 1) {
      total += run.size();
    }
  }

  void release(SegmentBytes run) {
    if (holders.computeIfPresent(run, (same, count) -> count == 1 ? null : count - 1) == null) {
      total -= run.size();
    }
  }

  boolean isOverLimit() {
    return total > limit;
  }
}
