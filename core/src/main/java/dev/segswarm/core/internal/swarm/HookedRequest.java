package dev.segswarm.core.internal.swarm;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.OriginListener;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** A request that starts once the application's {@code segmentUrlBuilder} has given its URL. */
final class HookedRequest implements Cancellable {
  private Cancellable request = Cancellable.NONE;
  private boolean cancelled;

  HookedRequest(
      Node node,
      Segment segment,
      Function<Segment, String> hook,
      Function<String, Cancellable> fetch,
      OriginListener listener) {
    CompletableFuture.supplyAsync(
            () -> Objects.requireNonNull(hook.apply(segment), "it gave null"), node.hooks)
        .whenCompleteAsync(
            (url, thrown) -> {
              if (cancelled) {
                return;
              }
              Throwable cause = Cache.unwrap(thrown);
              if (cause == null) {
                request = fetch.apply(url);
              } else {
                String message = "segmentUrlBuilder failed for " + segment + ": " + cause;
                listener.onFailure(
                    new LoadException(
                        LoadException.Code.REFUSED, segment.url(), 0, message, cause));
              }
            },
            node.loop());
  }

  @Override
  public void cancel() {
    cancelled = true;
    request.cancel();
  }
}
