package dev.segswarm.player.internal.history;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.TreeSet;

/** Holds tasks back until the checks that began before them have ended, and no longer. */
final class PendingChecks {
  private record Waiting(long lastCheck, Runnable task) {}

  private final TreeSet<Long> running = new TreeSet<>();
  private final Deque<Waiting> waiting = new ArrayDeque<>(1);
  private long begun;

  boolean isEmpty() {
    return running.isEmpty();
  }

  /** Gives what the check runs when it ends. */
  Runnable begin() {
    long check = ++begun;
    running.add(check);
    return () -> {
      running.remove(check);
      advance();
    };
  }

  void then(Runnable task) {
    waiting.add(new Waiting(begun, task));
    advance();
  }

  private void advance() {
    while (!waiting.isEmpty()
        && (running.isEmpty() || running.first() > waiting.getFirst().lastCheck)) {
      waiting.removeFirst().task.run();
    }
  }
}
