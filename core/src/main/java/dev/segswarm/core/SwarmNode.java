package dev.segswarm.core;

import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.jvm.JvmEnvironment;
import dev.segswarm.core.internal.jvm.NodeThreads;
import dev.segswarm.core.internal.swarm.Node;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * What the loaders of one process can share: the event loop, tracker sockets, WebRTC, the store and
 * the limits on upload and connections.
 *
 * <pre>{@code
 * try (var node = SwarmNode.builder().trackerAnnounce(List.of(tracker)).build()) {
 *   var video = node.loader().build();
 *   var audio = node.loader().build();
 * }
 * }</pre>
 */
public final class SwarmNode implements AutoCloseable {

  final Node engine;
  final NodeThreads threads;

  private final Environment environment;
  private final AtomicBoolean closing = new AtomicBoolean();

  private SwarmNode(LoaderSettings settings, Environment environment) {
    this.environment = environment;
    this.engine = new Node(settings, environment);
    this.threads = new NodeThreads(engine);
  }

  /** Starts from the default settings. */
  public static SettingsBuilder<SwarmNode> builder() {
    return new SettingsBuilder<>(LoaderSettings.DEFAULTS, false, SwarmNode::start);
  }

  /** A node with the given settings. It contacts nobody until something is loaded. */
  public static SwarmNode start(LoaderSettings settings) {
    return new SwarmNode(
        settings.forHeap(Runtime.getRuntime().maxMemory()), JvmEnvironment.create(settings));
  }

  /**
   * For segswarm's own modules: a node in an environment of theirs, such as a simulated one. The
   * environment's type is internal, and may change in any release.
   *
   * @throws IllegalArgumentException if the object is not such an environment
   */
  public static SwarmNode wrap(LoaderSettings settings, Object environment) {
    if (environment instanceof Environment given) {
      return new SwarmNode(settings, given);
    }
    throw new IllegalArgumentException(
        "wrap is for segswarm's own modules; use SwarmNode.start(settings)");
  }

  /**
   * For segswarm's own modules: the part of this node that has the given type. Those types are
   * internal, and may change in any release.
   *
   * @throws IllegalArgumentException if the node has no such part
   */
  public <T> T unwrap(Class<T> type) {
    for (Object part : List.of(engine, threads, environment)) {
      if (type.isInstance(part)) {
        return type.cast(part);
      }
    }
    throw new IllegalArgumentException("a node has no " + type.getName());
  }

  /**
   * Starts a loader on this node, from the node's settings. Those of the whole node are refused.
   */
  public SettingsBuilder<HybridLoader> loader() {
    return new SettingsBuilder<>(
        settings(), true, settings -> new HybridLoader(this, settings, false));
  }

  /** The settings in force. */
  public LoaderSettings settings() {
    return engine.settings();
  }

  /** The totals so far. They can still be read after the node has closed. */
  public Traffic traffic() {
    return new Traffic(threads.status());
  }

  /** Changes the limit in bits per second; {@link Long#MAX_VALUE} lifts it. */
  public void setUploadLimit(long bitsPerSecond) {
    engine.change(settings -> settings.toBuilder().uploadLimit(bitsPerSecond).build());
  }

  /** Changes how many peers are served at once; {@link Integer#MAX_VALUE} lifts the limit. */
  public void setMaxUploadPeers(int peers) {
    engine.change(settings -> settings.toBuilder().maxUploadPeers(peers).build());
  }

  /** Stops or resumes offering segments to peers. */
  public void setConsumeOnly(boolean enabled) {
    engine.change(settings -> settings.toBuilder().consumeOnly(enabled).build());
  }

  /** Stops or resumes fetching segments from the origin. */
  public void setP2pOnly(boolean enabled) {
    engine.change(settings -> settings.toBuilder().p2pOnly(enabled).build());
  }

  /** Leaves the swarms, ends all transfers, links and threads, and clears the memory cache. */
  @Override
  public void close() {
    if (closing.getAndSet(true)) {
      return;
    }
    threads.run(engine::leave);
    // Closing the engine posts final events to the loop, which in turn post final callbacks.
    threads.run(() -> {});
    engine.release();
    threads.stop();
  }

  boolean isClosed() {
    return closing.get();
  }
}
