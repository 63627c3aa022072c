package dev.segswarm.core;

import dev.segswarm.core.internal.CallbackThreads;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.NodeAccess;
import dev.segswarm.core.internal.ThreadLoop;
import dev.segswarm.core.internal.swarm.Node;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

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
  private static final Logger LOG = LoggerFactory.getLogger(SwarmNode.class);
  private static final AtomicBoolean WARNED_OF_PUBLIC_TRACKERS = new AtomicBoolean();

  static {
    NodeAccess.install(
        new NodeAccess.Door() {
          @Override
          public Node engine(SwarmNode node) {
            return node.engine;
          }

          @Override
          public SwarmNode node(LoaderSettings settings, Environment environment) {
            return new SwarmNode(settings, environment);
          }

          @Override
          public <T> T call(SwarmNode node, Supplier<T> question) {
            return node.call(question);
          }
        });
  }

  final Node engine;

  private final AtomicBoolean closing = new AtomicBoolean();
  private final Set<CompletableFuture<?>> waiting = ConcurrentHashMap.newKeySet();
  private volatile boolean stopped;

  private SwarmNode(LoaderSettings settings, Environment environment) {
    engine = new Node(settings, environment);
  }

  /** Starts from the default settings. */
  public static SettingsBuilder<SwarmNode> builder() {
    return new SettingsBuilder<>(new SettingValues(), false, SwarmNode::start);
  }

  /** A node with the given settings. It contacts nobody until something is loaded. */
  public static SwarmNode start(LoaderSettings settings) {
    boolean usesPublic =
        settings.useP2P()
            && settings.trackerAnnounce().stream()
                .anyMatch(SettingValues.PUBLIC_TRACKERS::contains);
    if (usesPublic && !WARNED_OF_PUBLIC_TRACKERS.getAndSet(true)) {
      LOG.warn(
          "Using public trackers, which see this machine's address and may go away: {}",
          SettingValues.PUBLIC_TRACKERS);
    }
    return new SwarmNode(settings, NodeAccess.realEnvironment(settings));
  }

  /**
   * Starts a loader on this node, from the node's settings. Those of the whole node are refused.
   */
  public SettingsBuilder<HybridLoader> loader() {
    return new SettingsBuilder<>(
        settings().values.copy(), true, settings -> new HybridLoader(this, settings, false));
  }

  /** The settings in force. */
  public LoaderSettings settings() {
    return engine.settings();
  }

  /** The totals so far. They can still be read after the node has closed. */
  public Traffic traffic() {
    return call(() -> new Traffic(engine.status()));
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
    run(engine::leave);
    // Leaving posts the last events, and those post the last callbacks.
    run(() -> {});
    engine.release();
    if (engine.loop() instanceof ThreadLoop loop) {
      loop.stop();
    }
    stopped = true;
    waiting.forEach(answer -> answer.cancel(false));
    if (engine.callbacks() instanceof CallbackThreads threads) {
      threads.stop();
    }
  }

  boolean isClosed() {
    return closing.get();
  }

  /** Runs a task on the loop and waits for it. */
  void run(Runnable task) {
    call(
        () -> {
          task.run();
          return true;
        });
  }

  /** Computes on the loop, or here if the loop is virtual or has ended. */
  <T> T call(Supplier<T> task) {
    if (stopped || !(engine.loop() instanceof ThreadLoop loop) || loop.isCurrent()) {
      return task.get();
    }
    return waitFor(CompletableFuture.supplyAsync(task, loop), task);
  }

  /** Waits for the loop's answer, or falls back on another if the loop ends without giving it. */
  <T> T waitFor(CompletableFuture<T> answer, Supplier<T> otherwise) {
    waiting.add(answer);
    try {
      if (stopped) {
        answer.cancel(false);
      }
      return answer.join();
    } catch (CancellationException ended) {
      return otherwise.get();
    } finally {
      waiting.remove(answer);
    }
  }
}
