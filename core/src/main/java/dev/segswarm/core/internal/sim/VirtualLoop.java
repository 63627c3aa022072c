package dev.segswarm.core.internal.sim;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * An event loop on virtual time, for one thread. Tasks that are due together run in the order in
 * which they were scheduled, so a run can be repeated exactly.
 */
public final class VirtualLoop implements EventLoop {
  private static final Instant EPOCH = Instant.parse("2026-01-01T00:00:00Z");
  private static final int FAN_OUT = 4;
  private static final int MOST_TASKS_AT_ONCE = 2_000_000;

  private final ArrayDeque<Runnable> ready = new ArrayDeque<>();

  // A heap whose keys lie in an array of their own: a large simulation is bound by cache misses.
  private long[] due = new long[64];
  private Timer[] timers = new Timer[64];
  private int size;
  private long order;
  private long now;
  private int tasksAtNow;

  @Override
  public long nanoTime() {
    return now;
  }

  @Override
  public Instant now() {
    return EPOCH.plusNanos(now);
  }

  @Override
  public void execute(Runnable task) {
    ready.add(task);
  }

  @Override
  public Cancellable schedule(long delayNanos, Runnable task) {
    if (size == due.length) {
      due = Arrays.copyOf(due, size * 2);
      timers = Arrays.copyOf(timers, size * 2);
    }
    long time = now + Math.max(0, Math.min(delayNanos, Long.MAX_VALUE / 4));
    int at = size++;
    while (at > 0 && due[(at - 1) / FAN_OUT] > time) {
      at = move((at - 1) / FAN_OUT, at);
    }
    Timer timer = new Timer(order++, task);
    due[at] = time;
    timers[at] = timer;
    return timer;
  }

  /** Runs all that is due within so much virtual time. */
  public void runFor(Duration duration) {
    runUntil(() -> false, duration);
  }

  /** Runs until the condition holds or the limit has passed, and says whether it holds. */
  public boolean runUntil(BooleanSupplier condition, Duration limit) {
    long end = now + limit.toNanos();
    while (true) {
      for (Runnable task = ready.poll(); task != null; task = ready.poll()) {
        run(task);
      }
      if (condition.getAsBoolean()) {
        return true;
      }
      if (size == 0 || due[0] > end) {
        tasksAtNow = 0;
        now = end;
        return condition.getAsBoolean();
      }
      tasksAtNow = due[0] == now ? tasksAtNow : 0;
      now = due[0];
      Runnable task = removeFirst();
      if (task != null) {
        run(task);
      }
    }
  }

  /** How many tasks are waiting and not cancelled. */
  public int pending() {
    return ready.size()
        + (int) Arrays.stream(timers, 0, size).filter(timer -> timer.task != null).count();
  }

  private void run(Runnable task) {
    if (++tasksAtNow > MOST_TASKS_AT_ONCE) {
      throw new IllegalStateException(
          "virtual time cannot advance, because tasks keep scheduling each other: " + task);
    }
    task.run();
  }

  private @Nullable Runnable removeFirst() {
    Runnable task = timers[0].task;
    timers[0].cancel();
    int last = --size;
    int at = 0;
    for (int child = 1; child < last; child = at * FAN_OUT + 1) {
      int least = child;
      for (int i = child + 1; i < Math.min(child + FAN_OUT, last); i++) {
        least = before(i, least) ? i : least;
      }
      if (before(last, least)) {
        break;
      }
      at = move(least, at);
    }
    move(last, at);
    return task;
  }

  private boolean before(int one, int other) {
    return due[one] < due[other]
        || (due[one] == due[other] && timers[one].order < timers[other].order);
  }

  private int move(int from, int to) {
    due[to] = due[from];
    timers[to] = timers[from];
    return from;
  }

  private static final class Timer implements Cancellable {
    final long order;
    @Nullable Runnable task;

    Timer(long order, Runnable task) {
      this.order = order;
      this.task = task;
    }

    @Override
    public void cancel() {
      task = null;
    }
  }
}
