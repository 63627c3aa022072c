package dev.segswarm.core.internal;

import dev.segswarm.core.LoaderEvent;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The application's listeners for a family of events. They run off the loop, in order, on a queue
 * of their own. If they fall too far behind, events are dropped rather than kept without limit. Any
 * thread may use it.
 */
public final class Listeners<E> {
  private static final Logger LOG = LoggerFactory.getLogger(Listeners.class);

  /** What waiting events may weigh, with the segment bytes that they keep alive. */
  private static final long MAX_BACKLOG = 256 << 20;

  private static final int EVENT_WEIGHT = 2048;

  private record Listener<T>(Class<T> type, Consumer<? super T> consumer) {
    void offer(Object event) {
      if (type.isInstance(event)) {
        consumer.accept(type.cast(event));
      }
    }
  }

  private final List<Listener<? extends E>> listeners = new CopyOnWriteArrayList<>();
  private final AtomicLong backlog = new AtomicLong();
  private final AtomicBoolean warned = new AtomicBoolean();
  private final Executor queue;

  /** Takes the node's {@link Engine#callbacks}. */
  public Listeners(Callbacks callbacks) {
    queue = callbacks.newQueue();
  }

  /** Adds a listener, and gives the way to remove it. */
  public <T extends E> Cancellable add(Class<T> type, Consumer<? super T> consumer) {
    Listener<T> listener =
        new Listener<>(Objects.requireNonNull(type), Objects.requireNonNull(consumer));
    listeners.add(listener);
    return () -> listeners.removeIf(each -> each == listener);
  }

  public void emit(E event) {
    boolean heard = false;
    for (Listener<? extends E> listener : listeners) {
      heard |= listener.type.isInstance(event);
    }
    if (!heard) {
      return;
    }
    long weight =
        EVENT_WEIGHT
            + (event instanceof LoaderEvent.SegmentLoaded loaded ? loaded.data().size() : 0L);
    if (backlog.get() > MAX_BACKLOG) {
      if (!warned.getAndSet(true)) {
        LOG.warn("A listener is {} MiB of events behind, so some are dropped", MAX_BACKLOG >> 20);
      }
      return;
    }
    backlog.addAndGet(weight);
    queue.execute(
        () -> {
          backlog.addAndGet(-weight);
          listeners.forEach(listener -> deliver(listener, event));
        });
  }

  private void deliver(Listener<? extends E> listener, E event) {
    try {
      listener.offer(event);
    } catch (Exception | Error e) {
      LOG.warn("A listener of {} failed", listener.type.getSimpleName(), e);
    }
  }
}
