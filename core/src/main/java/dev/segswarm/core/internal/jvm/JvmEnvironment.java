package dev.segswarm.core.internal.jvm;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.http.WebOrigin;
import dev.segswarm.storage.MemoryStorage;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.trackerclient.internal.WebSocketTrackers;
import dev.segswarm.transport.internal.link.WebRtcLinks;
import java.security.SecureRandom;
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
        WebSocketTrackers::new,
        () -> new WebRtcLinks(settings.rtcConfig()),
        JdkCrypto.INSTANCE);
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
