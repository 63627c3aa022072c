package dev.segswarm.core.internal.jvm;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.http.Proxies;
import dev.segswarm.core.internal.http.WebOrigin;
import dev.segswarm.storage.MemoryStorage;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.trackerclient.internal.TrackerRoute;
import dev.segswarm.trackerclient.internal.WebSocketTrackers;
import dev.segswarm.transport.internal.link.WebRtcLinks;
import java.net.URI;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** Makes the environment of a node that runs on a JVM. */
public final class JvmEnvironment {
  private JvmEnvironment() {}

  /** Real threads, sockets and clock. Each starts when it is first used. */
  public static Environment create(LoaderSettings settings) {
    ThreadLoop loop = new ThreadLoop();
    return new Environment(
        loop,
        new CallbackThreads(),
        new SplittableRandom(new SecureRandom().nextLong()),
        new WebOrigin(loop, settings),
        settings.segmentsStorage().orElseGet(() -> memoryCache(settings, loop)),
        () -> trackers(settings),
        () -> new WebRtcLinks(settings.rtcConfig()),
        JdkCrypto.INSTANCE);
  }

  /** Trackers are reached through the proxy that an origin at the same address would be. */
  private static TrackerConnector trackers(LoaderSettings settings) {
    Proxies proxies = new Proxies(System.getenv());
    List<URI> named = new ArrayList<>(settings.trackerAnnounce());
    settings.operatorTracker().ifPresent(named::add);
    named.removeAll(LoaderSettings.builder().build().trackerAnnounce());
    return new WebSocketTrackers(
        url -> {
          String scheme = "wss".equalsIgnoreCase(url.getScheme()) ? "https://" : "http://";
          URI proxy = proxies.forUrl(URI.create(scheme + url.getRawAuthority()));
          return new TrackerRoute(
              named.contains(url) ? settings.trackerHeaders() : Map.of(),
              proxy == null || HttpUrls.isSecure(proxy) ? null : proxy);
        });
  }

  /** The cache that the settings describe, on a loop's clock. */
  public static SegmentStorage memoryCache(LoaderSettings settings, EventLoop loop) {
    return MemoryStorage.builder()
        .maxCount(settings.cachedSegmentsCount())
        .maxBytes(settings.cachedSegmentsBytes())
        .expireAfterAccess(settings.cachedSegmentExpiration())
        .ticker(loop::nanoTime)
        .build();
  }
}
