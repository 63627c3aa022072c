package dev.segswarm.player.internal.peertube;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.TextDecoder;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.WholeFetch;
import dev.segswarm.storage.SegmentBytes;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** Reads the API of an instance, and of those from which its videos come, at a pace they allow. */
final class PeerTubeApi {
  /** Half of what an instance allows one address by default: 50 requests in 10 s. */
  private static final long GAP = 400 * Nanos.MILLI;

  /** Enough for one video from another instance, so that a viewer never waits for a turn. */
  private static final int BURST = 6;

  /** An upgrade renames every swarm, so the version must not be older than a video's answer. */
  private static final long CONFIG_LIFE = 30 * Nanos.SECOND;

  /** A list of 100 videos has about 300 kB, and an instance's custom scripts are in its config. */
  private static final int MAX_BYTES = 4 << 20;

  private static final int MAX_DEPTH = 32;

  /** What an instance says of itself. */
  record Config(Version version, boolean trackerEnabled) {}

  private record Asked(long at, CompletableFuture<Optional<Config>> answer) {}

  private final Engine engine;
  private final String namedBy;
  private final Map<String, Asked> configs = new HashMap<>();
  private long nextTurn = Nanos.LONG_AGO;

  /** The user gave the URL {@code namedBy}. If its host is public, so must all others be. */
  PeerTubeApi(Engine engine, String namedBy) {
    this.engine = engine;
    this.namedBy = namedBy;
  }

  /** Empty if the server answers, and is no PeerTube. */
  CompletableFuture<Optional<Config>> config(String instance) {
    long now = engine.loop().nanoTime();
    configs
        .values()
        .removeIf(old -> now - old.at > CONFIG_LIFE || old.answer.isCompletedExceptionally());
    return configs.computeIfAbsent(instance, key -> new Asked(now, readConfig(key))).answer;
  }

  /** Fails with a {@link LoadException}, which {@link #causeOf} finds. */
  CompletableFuture<Json> get(String instance, String path) {
    String url = instance + "/api/v1" + path;
    RetryPolicy policy = engine.settings().retryPolicy();
    OriginRequest request =
        WholeFetch.request(
            RequestKind.OTHER,
            url,
            null,
            Map.of("Accept", "application/json"),
            namedBy,
            policy,
            MAX_BYTES);
    Answer answer = new Answer(url);
    long now = engine.loop().nanoTime();
    nextTurn = Math.max(nextTurn, now - BURST * GAP) + GAP;
    engine
        .loop()
        .schedule(
            Math.max(0, nextTurn - now),
            () -> WholeFetch.start(engine.loop(), engine.origin(), request, policy, answer));
    return answer.json;
  }

  /** Hands an outcome on in a task of its own, since a future swallows what a listener throws. */
  <T> void deliver(CompletableFuture<T> outcome, Consumer<T> done, Consumer<LoadException> failed) {
    var unused =
        outcome.whenComplete(
            (value, thrown) ->
                engine
                    .loop()
                    .execute(
                        thrown == null
                            ? () -> done.accept(value)
                            : () -> failed.accept(causeOf(thrown))));
  }

  /** What a future of this package has failed with. */
  static LoadException causeOf(Throwable thrown) {
    Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
    return cause instanceof LoadException known
        ? known
        : new LoadException(
            LoadException.Code.MANIFEST, "", 0, "PeerTube's answer cannot be used", cause);
  }

  /** Whether the server has understood a request and turned it down, as opposed to being busy. */
  static boolean isDeclined(LoadException failure) {
    int status = failure.status().orElse(0);
    return status >= 400 && status < 500 && status != 408 && status != 429;
  }

  private CompletableFuture<Optional<Config>> readConfig(String instance) {
    return get(instance, "/config")
        .thenApply(
            config ->
                Version.of(config.get("serverVersion").stringOrNull())
                    .map(version -> new Config(version, isOn(config.get("tracker")))))
        .exceptionallyCompose(
            thrown -> {
              LoadException cause = causeOf(thrown);
              boolean other =
                  isDeclined(cause)
                      || cause.code() == LoadException.Code.MANIFEST
                      || cause.code() == LoadException.Code.LIMIT;
              return other
                  ? CompletableFuture.completedFuture(Optional.empty())
                  : CompletableFuture.failedFuture(cause);
            });
  }

  private static boolean isOn(Json feature) {
    return !"false".equals(feature.get("enabled").scalarOrNull());
  }

  private static final class Answer implements WholeFetch.Callback {
    final CompletableFuture<Json> json = new CompletableFuture<>();
    private final String url;

    Answer(String url) {
      this.url = url;
    }

    @Override
    public void onBody(OriginResponse response, SegmentBytes body) {
      try {
        json.complete(Json.read(JsonReader.strict(TextDecoder.decode(body.toArray()), MAX_DEPTH)));
      } catch (JsonException e) {
        String message = Redaction.url(url) + " " + e.getMessage();
        onFailure(new LoadException(LoadException.Code.MANIFEST, url, 0, message, e));
      }
    }

    @Override
    public void onFailure(LoadException failure) {
      json.completeExceptionally(failure);
    }
  }
}
