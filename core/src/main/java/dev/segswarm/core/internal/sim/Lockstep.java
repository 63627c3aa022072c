package dev.segswarm.core.internal.sim;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Runs shards side by side, in steps no longer than the quickest message, so that nothing sent in a
 * step arrives within it. Between steps the hub, which is the tracker's shard, runs alone and may
 * touch any other. The result does not depend on the number of threads.
 */
final class Lockstep {
  private final Shard hub;
  private final List<Shard> shards;
  private final long step;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  /** Where the present step ends. It changes only between steps. */
  private long until;

  Lockstep(Shard hub, List<Shard> shards, long step) {
    this.hub = hub;
    this.shards = shards;
    this.step = step;
  }

  void runFor(Duration duration) {
    long end = hub.loop.nanoTime() + duration.toNanos();
    int threads = Math.min(shards.size(), Runtime.getRuntime().availableProcessors());
    until = Math.min(end, hub.loop.nanoTime() + step);
    Phaser barrier =
        new Phaser(threads) {
          @Override
          protected boolean onAdvance(int phase, int parties) {
            attempt(Lockstep.this::runHub);
            boolean over = until == end || failure.get() != null;
            until = Math.min(end, until + step);
            return over;
          }
        };
    for (int i = 1; i < threads; i++) {
      int first = i;
      Thread helper = new Thread(() -> work(first, threads, barrier), "segswarm-simulation");
      helper.setDaemon(true);
      helper.start();
    }
    work(0, threads, barrier);
    if (failure.get() instanceof RuntimeException thrown) {
      throw thrown;
    }
    if (failure.get() instanceof Error thrown) {
      throw thrown;
    }
  }

  private void work(int first, int stride, Phaser barrier) {
    while (!barrier.isTerminated()) {
      for (int i = first; i < shards.size(); i += stride) {
        Shard shard = shards.get(i);
        attempt(
            () -> {
              shard.readLettersFrom(shards);
              shard.runTo(until);
            });
      }
      barrier.arriveAndAwaitAdvance();
    }
  }

  private void runHub() {
    shards.forEach(Shard::post);
    hub.readLettersFrom(shards);
    hub.runTo(until);
  }

  private void attempt(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException | Error e) {
      failure.compareAndSet(null, e);
    }
  }
}
