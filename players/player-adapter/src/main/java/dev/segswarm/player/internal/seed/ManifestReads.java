package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.player.internal.Reply;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/**
 * The readings of manifests that a seeder's streams wait for: a few at a time, the most pressing
 * first.
 */
final class ManifestReads {
  /** Why a manifest is read, the most pressing reason first. */
  enum Reason {
    /** Peers are waiting. */
    VIEWERS,
    /**
     * It is a playlist of a stream whose top manifest has been read, and is held in memory
     * meanwhile.
     */
    CONTINUING,
    FIRST,
    /** A check, or another try. */
    AGAIN
  }

  /**
   * A failed reading keeps its place for this long, so that an origin that is down is not swamped.
   */
  private static final long FAILURE_PAUSE = SECOND / 2;

  private record Waiting(Object owner, Runnable start) {}

  private final EventLoop loop;
  private final IntSupplier limit;
  private final Map<Reason, Deque<Waiting>> queues = new EnumMap<>(Reason.class);
  private final Alarm alarm;
  private final Deque<Long> pausesEnd = new ArrayDeque<>();
  private int running;
  private long succeededAt;

  /** The limit may change from one moment to the next. */
  ManifestReads(EventLoop loop, IntSupplier limit) {
    this.loop = loop;
    this.limit = limit;
    alarm = new Alarm(loop, this::startNext);
    succeededAt = loop.nanoTime();
  }

  int running() {
    return running;
  }

  /** For how long no reading has succeeded though some are wanted; 0 if none is. */
  long nanosWithoutSuccess() {
    return running + pausesEnd.size() == 0 ? 0 : loop.nanoTime() - succeededAt;
  }

  /** Starts a reading when it is its turn. The reading must reply once. */
  <T> void submit(Object owner, Reason reason, Consumer<Reply<T>> reading, Reply<T> reply) {
    Reply<T> counted =
        Reply.of(
            value -> {
              succeededAt = loop.nanoTime();
              onEnd();
              reply.ok(value);
            },
            failure -> {
              if (failure.code() != LoadException.Code.ABORTED) {
                pausesEnd.add(loop.nanoTime() + FAILURE_PAUSE);
              }
              onEnd();
              reply.failed(failure);
            });
    queue(reason).add(new Waiting(owner, () -> reading.accept(counted)));
    wake();
  }

  /** Moves an owner's readings to the front, as peers have come. */
  void hurry(Object owner) {
    for (Reason reason : List.of(Reason.CONTINUING, Reason.FIRST, Reason.AGAIN)) {
      queue(reason).stream()
          .filter(each -> each.owner == owner)
          .forEach(queue(Reason.VIEWERS)::add);
      queue(reason).removeIf(each -> each.owner == owner);
    }
  }

  /** Looks whether the limit allows more. */
  void wake() {
    alarm.setFor(loop.nanoTime());
  }

  void close() {
    alarm.stop();
    queues.clear();
  }

  private void onEnd() {
    running--;
    wake();
  }

  private Deque<Waiting> queue(Reason reason) {
    return queues.computeIfAbsent(reason, any -> new ArrayDeque<>());
  }

  private void startNext() {
    long now = loop.nanoTime();
    pausesEnd.removeIf(end -> end <= now);
    for (Reason reason : Reason.values()) {
      while (!queue(reason).isEmpty() && running + pausesEnd.size() < limit.getAsInt()) {
        succeededAt = running + pausesEnd.size() == 0 && reason == Reason.FIRST ? now : succeededAt;
        running++;
        queue(reason).remove().start.run();
      }
    }
    if (!pausesEnd.isEmpty()) {
      alarm.setFor(pausesEnd.element());
    }
  }
}
