package dev.segswarm.core.internal;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.http.JdkOrigin;
import dev.segswarm.core.internal.swarm.Node;
import dev.segswarm.storage.MemoryStorage;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.trackerclient.internal.WebSocketTrackers;
import dev.segswarm.transport.internal.link.WebRtcLinks;
import java.lang.invoke.MethodHandles;
import java.security.SecureRandom;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The way between the public {@link SwarmNode} and the engine behind it. Any thread may use it. */
public final class NodeAccess {
  /** Implemented beside the node, where its private parts can be reached. */
  public interface Door {
    Node engine(SwarmNode node);

    SwarmNode node(LoaderSettings settings, Environment environment);

    <T> T call(SwarmNode node, Supplier<T> question);
  }

  private static volatile @Nullable Door door;

  private NodeAccess() {}

  /** Called by {@link SwarmNode} as its class loads. */
  public static void install(Door installed) {
    door = installed;
  }

  public static Node engine(SwarmNode node) {
    return door().engine(node);
  }

  /** Computes on the node's loop and waits for the answer, which also comes after it has closed. */
  public static <T> T call(SwarmNode node, Supplier<T> question) {
    return door().call(node, question);
  }

  /** The node's state now. Waits for its loop. */
  public static NodeStatus status(SwarmNode node) {
    return call(node, engine(node)::status);
  }

  /** A node in a given environment. Closing it closes all of that, but for a virtual loop. */
  public static SwarmNode node(LoaderSettings settings, Environment environment) {
    return door().node(settings, environment);
  }

  /** Real threads, sockets and clock, as a node that is built from settings has them. */
  public static Environment realEnvironment(LoaderSettings settings) {
    ThreadLoop loop = new ThreadLoop();
    return new Environment(
        loop,
        new CallbackThreads(),
        new SplittableRandom(new SecureRandom().nextLong()),
        new JdkOrigin(loop, settings),
        settings.segmentsStorage().orElseGet(() -> memoryCache(settings, loop)),
        WebSocketTrackers::new,
        () -> new WebRtcLinks(settings.rtcConfig()));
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

  private static Door door() {
    if (door == null) {
      try {
        MethodHandles.lookup().ensureInitialized(SwarmNode.class);
      } catch (IllegalAccessException e) {
        throw new AssertionError(e);
      }
    }
    return Objects.requireNonNull(door);
  }
}
