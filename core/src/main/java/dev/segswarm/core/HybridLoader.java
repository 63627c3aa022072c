package dev.segswarm.core;

import dev.segswarm.core.internal.Listeners;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.TrackListener;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.context.SegmentNumbers;
import dev.segswarm.core.internal.jvm.JdkCrypto;
import dev.segswarm.transport.internal.link.WebRtcLinks;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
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
  /** How many of the latest segments {@link #getSegment} can find by their id. */
  private static final int REMEMBERED = 16_384;

  private record Known(String renditionKey, Segment segment) {}

  private final SwarmNode node;
  private final LoaderSettings settings;
  private final boolean ownsNode;
  private final Listeners<LoaderEvent> listeners;
  private final Listeners<Long> newerSegments;
  private final AtomicBoolean destroyed = new AtomicBoolean();

  // Only the event loop touches the fields below.
  private final Map<String, Known> known = new LinkedHashMap<>();
  private @Nullable RenditionId rendition;
  private @Nullable Track track;

  /**
   * For the key of each rendition loaded so far: whether its cache may hold bytes from before an
   * encoder restart.
   */
  private final Map<String, Boolean> outdated = new HashMap<>();

  HybridLoader(SwarmNode node, LoaderSettings settings, boolean ownsNode) {
    this.node = node;
    this.settings = settings;
    this.ownsNode = ownsNode;
    this.listeners = new Listeners<>(node.engine.callbacks());
    this.newerSegments = new Listeners<>(node.engine.callbacks());
  }

  /** Starts a loader with a node of its own. To share one, see {@link SwarmNode#loader}. */
  public static SettingsBuilder<HybridLoader> builder() {
    return new SettingsBuilder<>(
        LoaderSettings.DEFAULTS,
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

  /**
   * Listens for the sequence of a live segment that a peer has, and that is newer than any queued
   * here. That is the moment to read the manifest again. It comes once for each sequence, and only
   * with {@link SettingsBuilder#live}.
   */
  public Subscription onNewerSegment(LongConsumer listener) {
    return newerSegments.add(Long.class, listener::accept)::cancel;
  }

  /** Replaces the queue, in a swarm that has the same id in every dialect. */
  public void load(List<Segment> segments, String streamSwarmId) {
    load(segments, RenditionId.of(streamSwarmId));
  }

  /**
   * Replaces the queue. Segments that have left it are aborted. One that is cached already gives no
   * event; see {@link #getSegment}.
   *
   * @throws IllegalArgumentException if two different segments have the same sequence, or a segment
   *     of a live stream has none
   * @throws IllegalStateException if the loader was destroyed
   */
  public void load(List<Segment> segments, RenditionId renditionId) {
    Objects.requireNonNull(renditionId, "renditionId");
    List<Segment> queue = List.copyOf(segments);
    Map<Long, String> ids = new HashMap<>();
    for (Segment segment : queue) {
      if (settings.live() && segment.sequence().isEmpty()) {
        throw new IllegalArgumentException(segment + " needs a sequence, as the stream is live");
      }
      String other = ids.putIfAbsent(SegmentNumbers.of(segment, JdkCrypto.INSTANCE), segment.id());
      if (other != null && !other.equals(segment.id())) {
        throw new IllegalArgumentException(segment + " has the same sequence as segment " + other);
      }
    }
    post(() -> replace(queue, renditionId));
  }

  /**
   * Drops the current rendition's cached segments below a sequence, and stops offering them. Call
   * it as a live window moves on.
   *
   * @throws IllegalStateException if the loader was destroyed
   */
  public void forgetBefore(long sequence) {
    post(
        () -> {
          if (track != null) {
            track.forgetBefore(sequence);
          }
        });
  }

  /**
   * Says that the encoder has restarted, so that ids and sequences now stand for other bytes.
   * Aborts the queue, and drops what this loader has cached and what its peers have offered.
   *
   * @throws IllegalStateException if the loader was destroyed
   */
  public void restart() {
    post(
        () -> {
          outdated.replaceAll((key, was) -> true);
          known.clear();
          if (track != null && rendition != null) {
            outdated.put(rendition.key(), false);
            track.restart();
          }
        });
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

  /** Runs a task on the loop, unless the loader is destroyed first. */
  private void post(Runnable task) {
    if (isDestroyed()) {
      throw new IllegalStateException("the loader was destroyed");
    }
    node.engine
        .loop()
        .execute(
            () -> {
              if (!isDestroyed()) {
                task.run();
              }
            });
  }

  private void replace(List<Segment> queue, RenditionId next) {
    Track current = track;
    if (current == null || !next.equals(rendition)) {
      if (current != null) {
        current.close();
      }
      current = open(next);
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

  private Track open(RenditionId next) {
    TrackOptions options =
        new TrackOptions(
            TrackOptions.Role.VIEWER,
            "queue",
            settings.bitrate(),
            settings.segmentDuration(),
            settings.live());
    TrackListener listener =
        new TrackListener() {
          @Override
          public void onEvent(LoaderEvent event) {
            listeners.emit(event);
          }

          @Override
          public void onNewerSegment(long sequence) {
            newerSegments.emit(sequence);
          }
        };
    Track opened = node.engine.open(next, options, settings, listener);
    if (Boolean.TRUE.equals(outdated.put(next.key(), false))) {
      opened.restart();
    }
    return opened;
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
