package dev.segswarm.core.internal.sim;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * An event loop on virtual time, for one thread. Tasks that are due together run in the order in
 * which they were scheduled, so a run can be repeated exactly.
 */
public final class VirtualLoop implements EventLoop {
  private static final Instant EPOCH = Instant.parse("2026-01-01T00:00:00Z");
  private static final int FAN_OUT = 4;
  private static final int MOST_TASKS_AT_ONCE = 2_000_000;
  private static final Runnable NOTHING = () -> {};

  private final ArrayDeque<Runnable> ready = new ArrayDeque<>();

  // A heap whose keys lie in an array of their own: a large simulation is bound by cache misses.
  // Each task has two keys side by side, the time when it is due and its place in line.
  private long[] keys = new long[128];

  /** Runnables. Storing one in an array of its own type would fetch it from memory for a check. */
  private Object[] tasks = new Object[64];

  private int size;
  private long order;
  private long now;
  private int tasksAtNow;

  /** The thread that made the loop or ran it last. */
  private volatile Thread runner = Thread.currentThread();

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
    Timer timer = new Timer(task);
    runAt(now + Math.min(delayNanos, Long.MAX_VALUE / 4), timer);
    return timer;
  }

  /** Schedules a task that cannot be cancelled, which saves an object for each message. */
  void runAt(long wanted, Runnable task) {
    if (size == tasks.length) {
      keys = Arrays.copyOf(keys, size * 4);
      tasks = Arrays.copyOf(tasks, size * 2);
    }
    long time = Math.max(now, wanted);
    int at = size++;
    while (at > 0 && due((at - 1) / FAN_OUT) > time) {
      at = move((at - 1) / FAN_OUT, at);
    }
    keys[2 * at] = time;
    keys[2 * at + 1] = order++;
    tasks[at] = task;
  }

  @Override
  public void checkMayWait() {
    if (Thread.currentThread().equals(runner)) {
      throw new IllegalStateException(
          "this would wait for ever, because a simulated swarm stands still until it is run; run the swarm first, as in swarm.runUntil(future::isDone)");
    }
  }

  /** Runs all that is due within so much virtual time. */
  public void runFor(Duration duration) {
    runUntil(() -> false, duration);
  }

  /** Runs until the condition holds or the limit has passed, and says whether it holds. */
  public boolean runUntil(BooleanSupplier condition, Duration limit) {
    runner = Thread.currentThread();
    long end = now + limit.toNanos();
    while (true) {
      for (Runnable task = ready.poll(); task != null; task = ready.poll()) {
        run(task);
      }
      if (condition.getAsBoolean()) {
        return true;
      }
      if (size == 0 || due(0) > end) {
        tasksAtNow = 0;
        now = end;
        return condition.getAsBoolean();
      }
      tasksAtNow = due(0) == now ? tasksAtNow : 0;
      now = due(0);
      Runnable task = removeFirst();
      if (!isCancelled(task)) {
        run(task);
      }
    }
  }

  /** How many tasks are waiting and not cancelled. */
  public int pending() {
    return ready.size()
        + (int) Arrays.stream(tasks, 0, size).filter(task -> !isCancelled(task)).count();
  }

  private void run(Runnable task) {
    if (++tasksAtNow > MOST_TASKS_AT_ONCE) {
      throw new IllegalStateException(
          "virtual time cannot advance, because tasks keep scheduling each other: " + task);
    }
    task.run();
  }

  private Runnable removeFirst() {
    Runnable task = (Runnable) tasks[0];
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
    tasks[last] = NOTHING;
    return task;
  }

  private long due(int at) {
    return keys[2 * at];
  }

  private boolean before(int one, int other) {
    return due(one) < due(other)
        || (due(one) == due(other) && keys[2 * one + 1] < keys[2 * other + 1]);
  }

  private int move(int from, int to) {
    keys[2 * to] = keys[2 * from];
    keys[2 * to + 1] = keys[2 * from + 1];
    tasks[to] = tasks[from];
    return from;
  }

  private static boolean isCancelled(Object task) {
    return task instanceof Timer timer && timer.task == NOTHING;
  }

  private static final class Timer implements Cancellable, Runnable {
    Runnable task;

    Timer(Runnable task) {
      this.task = task;
    }

    @Override
    public void run() {
      Runnable once = task;
      cancel();
      once.run();
    }

    @Override
    public String toString() {
      return task.toString();
    }

    @Override
    public void cancel() {
      task = NOTHING;
    }
  }
}
