package dev.segswarm.player.offline;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.Fetcher;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.identity.StreamSite;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Lets a download's thread wait for the event loop, until the download is stopped. */
final class Waiter {
  private static final long WAIT_MILLIS = 100;

  /** What is done a few times a second during a wait. */
  interface Meanwhile {
    void run() throws LoadException;
  }

  private final Engine engine;
  private final Fetcher fetcher;
  private final String topUrl;
  private final CompletableFuture<LoadException> stop;
  private volatile @Nullable LoadException broken;

  Waiter(Engine engine, String topUrl, CompletableFuture<LoadException> stop) {
    this.engine = engine;
    this.fetcher = new Fetcher(engine, new Source(topUrl, null, engine.origin(), null, topUrl));
    this.topUrl = topUrl;
    this.stop = stop;
    guard();
  }

  Fetched get(RequestKind kind, Resource resource) throws LoadException {
    checkStop();
    CompletableFuture<Fetched> result = new CompletableFuture<>();
    Reply<Fetched> reply = Reply.of(result::complete, result::completeExceptionally);
    engine.loop().execute(() -> fetcher.fetch(kind, resource, Hints.NONE, reply));
    return await(result, () -> {});
  }

  /** Asks the stream's site where its manifest is. */
  void locate(StreamSite site) throws LoadException {
    CompletableFuture<Optional<LoadException>> result = new CompletableFuture<>();
    engine.loop().execute(() -> site.locate(f -> result.complete(Optional.ofNullable(f))));
    Optional<LoadException> failure = await(result, () -> {});
    if (failure.isPresent()) {
      throw failure.get();
    }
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

  Limits limits() {
    return fetcher.limits();
  }

  void pause(Duration length) throws LoadException {
    CompletableFuture<Boolean> over = new CompletableFuture<>();
    engine
        .loop()
        .execute(() -> engine.loop().schedule(length.toNanos(), () -> over.complete(true)));
    await(over, () -> {});
  }

  /** A download waits all the time, so it ends for an error, but not for every exception. */
  private void guard() {
    engine
        .loop()
        .guard(
            cause -> {
              if (cause instanceof Error) {
                broken = Failures.internal(cause);
              } else {
                guard();
              }
            });
  }

  void checkStop() throws LoadException {
    LoadException failure = broken;
    if (failure != null) {
      throw failure;
    }
    if (stop.isDone()) {
      throw stop.join();
    }
  }
}
