package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.player.internal.OriginFault.Subject;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A stream's standing faults: at most one for each playlist, queue and kind of side file. A fault
 * ends when what failed has worked. A player that has given up never shows that, so whoever looks
 * at the faults can have them tried again.
 */
final class OriginFaults {
  /** Longer than a seeder's own pause between attempts, which so need no help. */
  private static final long RECHECK_AFTER = 6 * Nanos.SECOND;

  /** How long a fault stands that no small request can put to the test. */
  private static final long UNTESTED_LIFE = Nanos.MINUTE;

  /** At a live edge, an attempt or two often come before the segment is there. */
  private static final int ATTEMPTS_THAT_COUNT = 3;

  /** Asks for what failed once more. The outcome reaches these faults before the task runs. */
  interface Retry extends Consumer<Runnable> {}

  private static final class Standing {
    final Subject subject;
    final long number;
    LoadException failure;
    @Nullable Retry retry;
    long seenAt;
    int attempts;
    boolean partial;
    boolean retrying;

    Standing(Subject subject, long number, LoadException failure) {
      this.subject = subject;
      this.number = number;
      this.failure = failure;
    }
  }

  private final EventLoop loop;
  private final Map<Object, Standing> faults = new LinkedHashMap<>(0);

  OriginFaults(EventLoop loop) {
    this.loop = loop;
  }

  /**
   * Notes a failed attempt.
   *
   * @param number which of the owner's segments it was for, or 0
   * @return whether it is news: the first of its kind for this owner
   */
  boolean add(
      Object owner, Subject subject, long number, LoadException failure, @Nullable Retry retry) {
    Standing before = faults.get(owner);
    boolean news = before == null || before.failure.code() != failure.code();
    Standing fault =
        before != null && before.number == number ? before : new Standing(subject, number, failure);
    int attempts = before == null ? 1 : Math.min(before.attempts + 1, ATTEMPTS_THAT_COUNT);
    fault.attempts = failure.willRetry() ? attempts : ATTEMPTS_THAT_COUNT;
    fault.failure = failure;
    fault.retry = retry;
    fault.seenAt = loop.nanoTime();
    faults.put(owner, fault);
    return news;
  }

  /** Whether the owner had a fault. */
  boolean clear(Object owner) {
    return faults.remove(owner) != null;
  }

  /**
   * The origin has given a segment. In a live stream, one that failed earlier no longer matters.
   */
  void onSegment(Object owner, long number, boolean live) {
    Standing fault = faults.isEmpty() ? null : faults.get(owner);
    if (fault != null && (live || fault.number == number)) {
      faults.remove(owner);
    } else if (fault != null) {
      fault.partial = true;
    }
  }

  /** Tries those again that nothing else has tried of late, and gives their number. */
  int recheck(Runnable afterEach) {
    int started = 0;
    for (Standing fault : List.copyOf(faults.values())) {
      Retry retry = fault.retry;
      if (retry != null && !fault.retrying && loop.nanoTime() - fault.seenAt >= RECHECK_AFTER) {
        started++;
        fault.retrying = true;
        retry.accept(
            () -> {
              fault.retrying = false;
              fault.seenAt = loop.nanoTime();
              afterEach.run();
            });
      }
    }
    return started;
  }

  List<OriginFault> list() {
    long now = loop.nanoTime();
    faults.values().removeIf(each -> each.retry == null && now - each.seenAt > UNTESTED_LIFE);
    return faults.values().stream()
        .filter(each -> each.attempts >= ATTEMPTS_THAT_COUNT)
        .map(each -> new OriginFault(each.subject, each.failure, each.partial))
        .toList();
  }
}
