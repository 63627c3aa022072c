package dev.segswarm.web.internal.page;

import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.internal.EncodedKey;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.swarm.Node;
import dev.segswarm.player.internal.Source;
import java.security.SecureRandom;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSExport;
import org.teavm.jso.JSObject;
import org.teavm.jso.JSProperty;
import org.teavm.jso.typedarrays.Int8Array;

/** A node in a page: the portable entry point. */
public final class PageNode {
  /** The page's options, which the scripts have checked. */
  public interface Options extends JSObject {
    /** None for the defaults. */
    @JSProperty
    String[] getTrackers();

    /** Bits per second, or infinity. */
    @JSProperty
    double getUploadLimit();

    @JSProperty
    double getCacheBytes();

    @JSProperty
    int getMaxPeers();

    @JSProperty
    @Nullable String getHashList();

    /** An Ed25519 key in X.509 form. */
    @JSProperty
    @Nullable Int8Array getTrustedKey();

    @JSProperty
    @Nullable String getOperatorTracker();

    @JSProperty
    @Nullable String getStreamName();

    /** {@link Browser#token} calls it. */
    @JSProperty
    @Nullable JSObject getTrackerToken();

    @JSProperty
    @Nullable String getGroup();

    @JSProperty
    boolean isGroupOnly();
  }

  /** The player makes its own attempts after ours, so one repetition is enough. */
  private static final int ATTEMPTS = 2;

  private final Browser browser;
  private final Node node;

  private PageNode(Browser browser, LoaderSettings settings) {
    this.browser = browser;
    PageLoop loop = new PageLoop(browser);
    RandomGenerator random = new SecureRandom();
    Environment environment =
        new Environment(
            loop,
            loop::execute,
            random,
            new PageOrigin(browser),
            new PageStorage(
                loop, settings.cachedSegmentsBytes(), settings.cachedSegmentExpiration()),
            () -> PageTracker.connector(browser, loop, random),
            () -> new PageLinks(browser),
            new PageCrypto(browser));
    node = new Node(settings, environment);
  }

  /** The node contacts nobody until a stream is asked for something. */
  @JSExport
  public static PageNode start(Browser browser, Options options) {
    SettingsBuilder<LoaderSettings> settings =
        LoaderSettings.builder()
            .cachedSegmentsBytes((long) options.getCacheBytes())
            .maxPeers(options.getMaxPeers())
            .httpUseRanges(true)
            .retryPolicy(RetryPolicy.defaults().withAttempts(ATTEMPTS));
    if (options.getTrackers().length > 0) {
      settings.trackerAnnounce(List.of(options.getTrackers()));
    }
    if (options.getUploadLimit() < Long.MAX_VALUE) {
      settings.uploadLimit((long) options.getUploadLimit());
    }
    Optional.ofNullable(options.getHashList()).ifPresent(settings::hashList);
    Optional.ofNullable(options.getOperatorTracker()).ifPresent(settings::operatorTracker);
    Optional.ofNullable(options.getStreamName()).ifPresent(settings::streamName);
    Optional.ofNullable(options.getGroup()).ifPresent(settings::group);
    settings.groupOnly(options.isGroupOnly());
    if (options.getTrackerToken() != null) {
      settings.trackerToken(streamName -> tokenFor(streamName, browser));
    }
    Int8Array key = options.getTrustedKey();
    if (key != null) {
      settings.trustedKey(new EncodedKey(key.copyToJavaArray()));
    }
    return new PageNode(browser, settings.build());
  }

  private static CompletionStage<String> tokenFor(String streamName, Browser browser) {
    CompletableFuture<String> answer = new CompletableFuture<>();
    browser.token(
        streamName,
        (token, failure) -> {
          if (token == null) {
            answer.completeExceptionally(new IllegalStateException(failure));
          } else {
            answer.complete(token);
          }
        });
    return answer;
  }

  /** The stream at an http or https URL. */
  @JSExport
  public PageStream open(String url, @Nullable String swarmId) throws LoadException {
    return new PageStream(browser, node, Source.onWeb(node, url, swarmId));
  }

  /** Stops or resumes offering segments to peers. */
  @JSExport
  public void setConsumeOnly(boolean enabled) {
    node.change(settings -> settings.toBuilder().consumeOnly(enabled).build());
  }

  /** The node's state, as JSON. */
  @JSExport
  public String status() {
    NodeStatus status = node.status();
    JsonWriter json = JsonWriter.unicode().beginObject().field("peerId", status.peerId());
    json.field("httpBytes", status.httpBytes()).field("p2pBytes", status.p2pBytes());
    json.field("uploadedBytes", status.uploadedBytes()).field("peers", status.peerCount());
    json.name("trackers").beginArray();
    for (NodeStatus.TrackerStatus tracker : status.trackers()) {
      json.beginObject().field("url", tracker.url()).field("reason", tracker.reason());
      json.field("state", tracker.state().name().toLowerCase(Locale.ROOT)).endObject();
    }
    return json.endArray().endObject().toString();
  }

  /** Leaves the swarms. The tasks that this posts should run before {@link #release}. */
  @JSExport
  public void leave() {
    node.leave();
  }

  /** Drops the cache. */
  @JSExport
  public void release() {
    node.release();
  }
}
