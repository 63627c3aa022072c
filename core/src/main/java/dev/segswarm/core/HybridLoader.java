package dev.segswarm.core;

import dev.segswarm.core.internal.Listeners;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.jvm.JdkCrypto;
import dev.segswarm.core.internal.swarm.SegmentNumbers;
import dev.segswarm.transport.internal.link.WebRtcLinks;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Loads one queue of segments, from peers where it can and from the origin where it must. Video and
 * audio have a loader each.
 *
 * <pre>{@code
 * try (var loader = HybridLoader.builder().trackerAnnounce(List.of(tracker)).build()) {
 *   loader.on(SegmentLoaded.class, e -> player.feed(e.segment(), e.data()));
 *   loader.load(List.of(first, second, third), "my-stream");
 * }
 * }</pre>
 */
public final class HybridLoader implements AutoCloseable {
  private static final TrackOptions OPTIONS =
      new TrackOptions(TrackOptions.Role.VIEWER, "queue", 0, Duration.ofSeconds(2), false);

  /** So many of the latest segments can be found again by their id. */
  private static final int REMEMBERED = 16_384;

  private record Known(String renditionKey, Segment segment) {}

  private final SwarmNode node;
  private final LoaderSettings settings;
  private final boolean ownsNode;
  private final Listeners<LoaderEvent> listeners;
  private final AtomicBoolean destroyed = new AtomicBoolean();

  // These belong to the loop.
  private final Map<String, Known> known = new LinkedHashMap<>();
  private @Nullable RenditionId rendition;
  private @Nullable Track track;

  HybridLoader(SwarmNode node, LoaderSettings settings, boolean ownsNode) {
    this.node = node;
    this.settings = settings;
    this.ownsNode = ownsNode;
    this.listeners = new Listeners<>(node.engine.callbacks());
  }

  /** Starts a loader with a node of its own. To share one, see {@link SwarmNode#loader}. */
  public static SettingsBuilder<HybridLoader> builder() {
    return new SettingsBuilder<>(
        new SettingValues(),
        false,
        settings -> new HybridLoader(SwarmNode.start(settings), settings, true));
  }

  /** Whether WebRTC can run here, and if not, why. The first call loads the native library. */
  public static WebRtcSupport isSupported() {
    return new WebRtcSupport(WebRtcLinks.probe().orElse(null));
  }

  /** The library's version. */
  public static String version() {
    try (InputStream in = HybridLoader.class.getResourceAsStream("version.txt")) {
      return new String(Objects.requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException("segswarm's jar is damaged", e);
    }
  }

  /**
   * Listens to one kind of event, or with {@code LoaderEvent.class} to all. Listeners run in order
   * on a thread of their own, and one that is slow or throws harms no transfer.
   */
  public <E extends LoaderEvent> Subscription on(Class<E> type, Consumer<? super E> listener) {
    return listeners.add(type, listener)::cancel;
  }

  /** Replaces the queue, in a swarm that has the same id in every dialect. */
  public void load(List<Segment> segments, String streamSwarmId) {
    load(segments, RenditionId.of(streamSwarmId));
  }

  /**
   * Replaces the queue. Segments that have left it are aborted. One that is cached already gives no
   * event; see {@link #getSegment}.
   *
   * @throws IllegalArgumentException if two different segments have the same sequence
   * @throws IllegalStateException if the loader was destroyed
   */
  public void load(List<Segment> segments, RenditionId renditionId) {
    Objects.requireNonNull(renditionId, "renditionId");
    List<Segment> queue = List.copyOf(segments);
    Map<Long, String> ids = new HashMap<>();
    for (Segment segment : queue) {
      String other = ids.putIfAbsent(SegmentNumbers.of(segment, JdkCrypto.INSTANCE), segment.id());
      if (other != null && !other.equals(segment.id())) {
        throw new IllegalArgumentException(segment + " has the same sequence as segment " + other);
      }
    }
    if (isDestroyed()) {
      throw new IllegalStateException("the loader was destroyed");
    }
    node.engine.loop().execute(() -> replace(queue, renditionId));
  }

  /** The segment with this id, if this loader has queued it and it is in the cache. */
  public Optional<LoadedSegment> getSegment(String id) {
    CompletableFuture<Optional<LoadedSegment>> answer = new CompletableFuture<>();
    node.threads.run(
        () -> {
          Known segment = isDestroyed() ? null : known.get(id);
          if (segment == null) {
            answer.complete(Optional.empty());
          } else {
            node.engine.find(segment.renditionKey, segment.segment, answer::complete);
          }
        });
    return node.threads.waitFor(answer, Optional::empty);
  }

  /** The settings in force. */
  public LoaderSettings getSettings() {
    LoaderSettings shared = node.settings();
    return settings.toBuilder()
        .uploadLimit(shared.uploadLimit())
        .maxUploadPeers(shared.maxUploadPeers())
        .consumeOnly(shared.consumeOnly())
        .p2pOnly(shared.p2pOnly())
        .build();
  }

  /** This loader's peer id, and the peers that it is connected to. */
  public LoaderDetails getDetails() {
    List<NodeStatus.PeerStatus> peers =
        node.threads.call(
            () -> rendition == null ? List.of() : node.engine.peersOf(rendition.key()));
    return new LoaderDetails(
        node.engine.peerId(),
        peers.stream()
            .map(peer -> new LoaderEvent.PeerConnect(peer.id(), peer.address()))
            .toList());
  }

  /** The node that this loader runs on, for its totals and for limits that change while running. */
  public SwarmNode node() {
    return node;
  }

  /**
   * Ends all transfers. A loader with a node of its own also ends its links and threads, and clears
   * the memory cache.
   */
  public void destroy() {
    if (!destroyed.getAndSet(true)) {
      node.threads.run(this::leave);
      if (ownsNode) {
        node.close();
      }
    }
  }

  /** The same as {@link #destroy}. */
  @Override
  public void close() {
    destroy();
  }

  private boolean isDestroyed() {
    return destroyed.get() || node.isClosed();
  }

  private void replace(List<Segment> queue, RenditionId next) {
    if (isDestroyed()) {
      return;
    }
    Track current = track;
    if (current == null || !next.equals(rendition)) {
      if (current != null) {
        current.close();
      }
      current = node.engine.open(next, OPTIONS, settings, listeners::emit);
      track = current;
      rendition = next;
    }
    for (Segment segment : queue) {
      known.remove(segment.id());
      known.put(segment.id(), new Known(next.key(), segment));
    }
    while (known.size() > Math.max(REMEMBERED, queue.size())) {
      known.remove(known.keySet().iterator().next());
    }
    current.load(queue);
  }

  private void leave() {
    if (track != null) {
      track.close();
    }
    track = null;
    rendition = null;
    known.clear();
  }
}
