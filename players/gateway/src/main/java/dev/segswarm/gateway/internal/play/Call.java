package dev.segswarm.gateway.internal.play;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.gateway.internal.http.Exchange;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.Reply;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A player's request, and the work that it is waiting for. The I/O thread makes it. */
final class Call {
  private static final Logger LOG = LoggerFactory.getLogger(Call.class);

  /** What the origin says to the player about a response: CMSD, and how long a cache held it. */
  private static final List<String> PASSED_BACK = List.of("cmsd-static", "cmsd-dynamic", "age");

  final Exchange exchange;
  final Hints hints;

  private final EventLoop loop;
  private Cancellable work = Cancellable.NONE;
  private boolean abandoned;

  Call(Exchange exchange, EventLoop loop) {
    this.exchange = exchange;
    this.loop = loop;
    hints = Cmcd.hintsOf(exchange);
    // The same URL means other bytes after an encoder's restart, and a page from the origin must
    // not run as one of ours.
    exchange
        .allowAnyPage()
        .set("cache-control", "no-store")
        .set("content-security-policy", "sandbox");
    exchange.whenAbandoned(() -> loop.execute(this::abandon));
  }

  /** Goes on with the request on the loop. Any thread may ask. */
  void onLoop(Runnable step) {
    loop.execute(() -> run(step));
  }

  /** A reply that goes on with the request, or fails it. */
  <T> Reply<T> then(Consumer<T> step) {
    return Reply.of(value -> run(() -> step.accept(value)), this::fail);
  }

  /** Has the work cancelled if the player leaves. */
  void await(Cancellable next) {
    work = next;
  }

  void passBack(Map<String, String> originHeaders) {
    for (String name : PASSED_BACK) {
      String value = originHeaders.get(name);
      if (value != null) {
        exchange.set(name, value);
      }
    }
  }

  void notFound(String what) {
    exchange.fail(404, "the stream has no such " + what);
  }

  /** Answers with the origin's own status if it gave one, since players act on it. */
  void fail(LoadException failure) {
    int theirs = failure.status().orElse(0);
    int status =
        switch (failure.code()) {
          case HTTP_STATUS -> theirs >= 400 && theirs < 600 ? theirs : 502;
          case REFUSED -> 403;
          case STORAGE -> 500;
          case ABORTED -> 503;
          case TIMEOUT, UNAVAILABLE -> 504;
          default -> 502;
        };
    LOG.debug("A player gets {}: {}", status, failure.getMessage());
    exchange.fail(status, String.valueOf(failure.getMessage()));
  }

  /** Takes a step, unless the player has left. A fault in it fails this request alone. */
  void run(Runnable step) {
    try {
      if (!abandoned) {
        step.run();
      }
    } catch (RuntimeException e) {
      LOG.warn("A request could not be answered", e);
      exchange.fail(500, "internal error; see the log");
    }
  }

  private void abandon() {
    abandoned = true;
    work.cancel();
  }
}
