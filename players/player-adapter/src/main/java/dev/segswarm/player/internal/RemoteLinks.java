package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Waits for one MPD's remote elements (xlink), but not for long. A link that fails or is late gives
 * what it gave the last time, so that a period does not come and go; or else nothing.
 */
final class RemoteLinks {
  /** For all the links of one reading. Some players give up on an MPD after five seconds. */
  private static final long PATIENCE = 3 * SECOND;

  /** For a link that was late before, so that a live stream is not held up at each reading. */
  private static final long SHORT_PATIENCE = 300 * MILLI;

  /** Room for hundreds of usual periods. */
  private static final int MAX_KEPT_BYTES = 2 << 20;

  private static final byte[] NOTHING = {};

  private final EventLoop loop;
  private final Map<String, Link> links = new HashMap<>();
  private long readingBeganAt;

  RemoteLinks(EventLoop loop) {
    this.loop = loop;
  }

  void beginReading() {
    readingBeganAt = loop.nanoTime();
  }

  /** Forgets the links that the reading did not have. */
  void endReading(Set<String> urls) {
    links.forEach(
        (url, link) -> {
          if (!urls.contains(url)) {
            link.timer.cancel();
            link.request.cancel();
          }
        });
    links.keySet().retainAll(urls);
  }

  /**
   * Gives a link's body once, empty if there is none. A late request goes on, for the next reading.
   */
  void await(String url, Function<Reply<Fetched>, Cancellable> fetch, Consumer<byte[]> then) {
    Link link = links.computeIfAbsent(url, each -> new Link());
    long left = Math.max(0, readingBeganAt + PATIENCE - loop.nanoTime());
    link.waiter = then;
    link.timer = loop.schedule(link.late ? Math.min(left, SHORT_PATIENCE) : left, link::onLate);
    if (!link.fetching) {
      link.fetching = true;
      link.request = fetch.apply(Reply.of(link::onBody, failure -> link.onFailure()));
    }
  }

  private final class Link {
    byte[] kept = NOTHING;
    boolean fetching;
    boolean late;
    @Nullable Consumer<byte[]> waiter;
    Cancellable request = Cancellable.NONE;
    Cancellable timer = Cancellable.NONE;

    void onBody(Fetched fetched) {
      byte[] body = fetched.body().toArray();
      fetching = false;
      late = waiter == null;
      kept = NOTHING;
      long others = links.values().stream().mapToLong(link -> link.kept.length).sum();
      kept = others + body.length <= MAX_KEPT_BYTES ? body : NOTHING;
      give(body);
    }

    void onFailure() {
      fetching = false;
      give(kept);
    }

    void onLate() {
      late = true;
      give(kept);
    }

    private void give(byte[] body) {
      Consumer<byte[]> then = waiter;
      waiter = null;
      timer.cancel();
      if (then != null) {
        then.accept(body);
      }
    }
  }
}
