package dev.segswarm.gateway.internal.play;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.gateway.internal.http.Exchange;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.PlayerRequest;
import dev.segswarm.player.internal.ResponseSink;
import dev.segswarm.storage.SegmentBytes;
import java.util.Map;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A player's HTTP request, and the way for the adapter's response back to it. Any thread. */
final class PlayerExchange implements ResponseSink {
  private static final Logger LOG = LoggerFactory.getLogger(PlayerExchange.class);

  private final Exchange exchange;
  private final EventLoop loop;

  PlayerExchange(Exchange exchange, EventLoop loop) {
    this.exchange = exchange;
    this.loop = loop;
    // The same URL means other bytes after an encoder's restart, and a page from the origin must
    // not run as one of ours.
    exchange.set("cache-control", "no-store").set("content-security-policy", "sandbox");
  }

  Exchange http() {
    return exchange;
  }

  /** None of the player's own headers but CMCD goes on to the origin. */
  PlayerRequest request() {
    return new PlayerRequest(exchange.target(), exchange.isHead(), exchange.headers(), Map.of());
  }

  /** Goes on with the request on the loop. A fault in the step fails this request alone. */
  void onLoop(Runnable step) {
    loop.execute(
        () -> {
          try {
            step.run();
          } catch (RuntimeException fault) {
            onFault(fault);
          }
        });
  }

  void cancelIfAbandoned(Cancellable work) {
    exchange.whenAbandoned(() -> loop.execute(work::cancel));
  }

  void fail(LoadException failure) {
    onFailure(Failures.statusOf(failure), failure);
  }

  @Override
  public void onHead(int status, String url, Map<String, String> headers, long length) {
    headers.forEach(exchange::set);
    exchange.begin(status, Objects.requireNonNull(headers.get("content-type")), length);
  }

  @Override
  public void onData(SegmentBytes data) {
    exchange.write(data);
  }

  @Override
  public void onComplete() {
    exchange.end();
  }

  @Override
  public void onFailure(int status, LoadException failure) {
    failure
        .retryAfter()
        .ifPresent(pause -> exchange.set("retry-after", Long.toString(pause.toSeconds())));
    LOG.debug("A player gets {}: {}", status, failure.getMessage());
    exchange.fail(status, String.valueOf(failure.getMessage()));
  }

  @Override
  public void onFault(RuntimeException fault) {
    LOG.warn("A request could not be answered", fault);
    exchange.fail(500, "internal error; see the log");
  }

  @Override
  public void whenDrained(Runnable task) {
    exchange.whenDrained(task);
  }
}
