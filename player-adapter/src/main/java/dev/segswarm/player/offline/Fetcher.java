package dev.segswarm.player.offline;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.http.WholeFetch;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.storage.SegmentBytes;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Lets a download's thread wait for the event loop, until the download is stopped. */
final class Fetcher {
  private static final long WAIT_MILLIS = 100;

  /** A resource, or the part of it that was asked for. */
  record Fetched(Resource resource, OriginResponse response, byte[] bytes) {}

  private final Engine engine;
  private final String topUrl;
  private final CompletableFuture<LoadException> stop;

  Fetcher(Engine engine, String topUrl, CompletableFuture<LoadException> stop) {
    this.engine = engine;
    this.topUrl = topUrl;
    this.stop = stop;
  }

  static @Nullable ByteRange range(@Nullable Span span) {
    if (span == null) {
      return null;
    }
    return span.length() < 0
        ? ByteRange.from(span.offset())
        : ByteRange.ofLength(span.offset(), span.length());
  }

  /** Tries each of the resource's URLs in turn. */
  Fetched get(RequestKind kind, Resource resource) throws LoadException {
    LoadException failure = null;
    for (String url : resource.urls()) {
      checkStop();
      try {
        return await(start(kind, url, resource), () -> {});
      } catch (LoadException e) {
        failure = e;
      }
    }
    throw Objects.requireNonNull(failure);
  }

  /** Waits for work that fails only with a LoadException, and does something else meanwhile. */
  <T> T await(CompletableFuture<T> work, Meanwhile meanwhile) throws LoadException {
    while (true) {
      checkStop();
      try {
        return work.get(WAIT_MILLIS, TimeUnit.MILLISECONDS);
      } catch (TimeoutException notYet) {
        meanwhile.run();
      } catch (ExecutionException e) {
        if (e.getCause() instanceof LoadException failure) {
          throw failure;
        }
        throw new IllegalStateException(e.getCause());
      } catch (InterruptedException e) {
        throw new LoadException(LoadException.Code.ABORTED, topUrl, 0, "interrupted", e);
      }
    }
  }

  void checkStop() throws LoadException {
    if (stop.isDone()) {
      throw stop.join();
    }
  }

  private CompletableFuture<Fetched> start(RequestKind kind, String url, Resource resource) {
    RetryPolicy policy = engine.settings().retryPolicy();
    long maxBytes =
        kind == RequestKind.SEGMENT
            ? engine.settings().maxSegmentBytes()
            : Limits.DEFAULT.maxBytes();
    OriginRequest request =
        WholeFetch.request(kind, url, range(resource.range()), Map.of(), topUrl, policy, maxBytes);
    CompletableFuture<Fetched> result = new CompletableFuture<>();
    WholeFetch.Callback callback =
        new WholeFetch.Callback() {
          @Override
          public void onBody(OriginResponse response, SegmentBytes body) {
            result.complete(new Fetched(resource, response, body.toArray()));
          }

          @Override
          public void onFailure(LoadException failure) {
            result.completeExceptionally(failure);
          }
        };
    engine
        .loop()
        .execute(() -> WholeFetch.start(engine.loop(), engine.origin(), request, policy, callback));
    return result;
  }

  /** What is done a few times a second during a wait. */
  interface Meanwhile {
    void run() throws LoadException;
  }
}
