package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One walk through a rendition, to fill spare room: on demand from the start, live from the edge
 * backwards. It is repeated only for what failed, so that what was evicted stays out.
 */
final class Sweep {
  private static final long FIRST_PAUSE = 5 * SECOND;
  private static final long LONGEST_PAUSE = 10 * MINUTE;

  /** Bounds the time of one pass over a long rendition that is stored already. */
  private static final int MAX_STEPS = 2000;

  private final boolean backwards;
  private long next;
  private long walkedNanos;
  private boolean missed;
  private long againAt = NEVER;
  private long pause = FIRST_PAUSE;

  Sweep(boolean backwards) {
    this.backwards = backwards;
    rewind();
  }

  /** How much playing time lies behind it. */
  long walkedNanos() {
    return walkedNanos;
  }

  void rewind() {
    next = backwards ? Long.MAX_VALUE : 0;
    walkedNanos = 0;
    missed = false;
    againAt = NEVER;
  }

  /** A segment that it gave could not be fetched. */
  void onMissed() {
    missed = true;
  }

  void pass(MediaSegment segment) {
    next = backwards ? segment.number() : segment.number() + 1;
    walkedNanos += segment.duration().toNanos();
  }

  void onFetched() {
    pause = FIRST_PAUSE;
  }

  /**
   * The next segment that is not held, if there is one now. It stays the next until it is passed.
   */
  @Nullable MediaSegment peek(SegmentList list, int available, LongPredicate held, long now) {
    if (now >= againAt) {
      rewind();
    }
    int index =
        backwards
            ? Math.min(available, Demand.indexFrom(list, next)) - 1
            : Demand.indexFrom(list, next);
    for (int steps = 0; index >= 0 && index < available; steps++) {
      if (steps == MAX_STEPS) {
        return null;
      }
      MediaSegment segment = list.get(index);
      if (!segment.gap() && !held.test(segment.number())) {
        return segment;
      }
      pass(segment);
      index += backwards ? -1 : 1;
    }
    if (missed && againAt == NEVER) {
      againAt = now + pause;
      pause = Math.min(LONGEST_PAUSE, 2 * pause);
    }
    return null;
  }
}
