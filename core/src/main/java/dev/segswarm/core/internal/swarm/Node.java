package dev.segswarm.core.internal.swarm;

import dev.segswarm.core.LoadedSegment;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Callbacks;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Crypto;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.TrackListener;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.discovery.Discovery;
import dev.segswarm.core.internal.discovery.PeerIds;
import dev.segswarm.core.internal.trust.HashList;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.transport.internal.link.Reach;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a node's swarms share: loop, store, origin, trackers, uplink and limits. */
public final class Node implements Engine {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  final String peerId;
  final Tally tally = new Tally();
  final OriginSpeed originSpeed = new OriginSpeed();
  final Crypto crypto;
  final Cache cache;
  final Uplink uplink;
  final Bans bans;
  final @Nullable Discovery discovery;

  /** Runs validators and URL hooks, apart from listeners so that neither holds up the other. */
  final Executor hooks;

  @Nullable HashList hashList;

  private final Environment environment;
  private final Map<String, Swarm> swarms = new LinkedHashMap<>();
  private final Set<Runnable> closers = new LinkedHashSet<>();
  private List<Swarm> open = List.of();
  private volatile LoaderSettings settings;
  private int turn;
  private boolean closed;

  /** May be called on any thread. */
  public Node(LoaderSettings settings, Environment environment) {
    this.settings = settings;
    this.environment = environment;
    this.crypto = environment.crypto();
    this.hooks = environment.callbacks().newQueue();
    this.peerId = PeerIds.create(environment.random());
    this.cache = new Cache(environment.loop(), environment.storage(), swarms);
    this.bans = new Bans(environment.loop());
    this.uplink = new Uplink(this, environment.loop());
    this.discovery = settings.useP2P() ? new Discovery(environment, settings, peerId, tally) : null;
  }

  public String peerId() {
    return peerId;
  }

  @Override
  public EventLoop loop() {
    return environment.loop();
  }

  @Override
  public Callbacks callbacks() {
    return environment.callbacks();
  }

  @Override
  public LoaderSettings settings() {
    return settings;
  }

  @Override
  public Origin origin() {
    return environment.origin();
  }

  @Override
  public RandomGenerator random() {
    return environment.random();
  }

  @Override
  public SegmentStorage storage() {
    return environment.storage();
  }

  @Override
  public Track open(RenditionId rendition, TrackOptions options, TrackListener listener) {
    return join(rendition, options, settings, true, listener);
  }

  /** Opens a track with a loader's own settings. */
  public Track open(
      RenditionId rendition, TrackOptions options, LoaderSettings own, TrackListener listener) {
    return join(rendition, options, own, false, listener);
  }

  private Track join(
      RenditionId rendition,
      TrackOptions options,
      LoaderSettings own,
      boolean followsPlayer,
      TrackListener listener) {
    if (closed) {
      throw new IllegalStateException("the node is closed");
    }
    if (hashList == null && discovery != null && settings.hashList().isPresent()) {
      hashList = new HashList(loop(), origin(), settings, () -> open.forEach(Swarm::wake));
    }
    Swarm swarm = swarms.get(rendition.key());
    if (swarm == null) {
      swarm = new Swarm(this, rendition, options);
      swarms.put(rendition.key(), swarm);
      open = List.copyOf(swarms.values());
      swarm.start();
    }
    SwarmTrack track = new SwarmTrack(swarm, own, options, followsPlayer, listener);
    swarm.add(track);
    return track;
  }

  @Override
  public double originBytesPerSecond() {
    return originSpeed.rate();
  }

  @Override
  public NodeStatus status() {
    List<NodeStatus.SwarmStatus> swarmStatus = new ArrayList<>();
    List<NodeStatus.PeerStatus> peers = new ArrayList<>();
    for (Swarm swarm : open) {
      List<NodeStatus.PeerStatus> own = peersOf(swarm.rendition.key());
      swarmStatus.add(
          new NodeStatus.SwarmStatus(swarm.label(), swarm.size(), own.size(), swarm.shelf.count()));
      peers.addAll(own);
    }
    return new NodeStatus(
        peerId,
        tally.httpBytes,
        tally.p2pBytes,
        tally.uploadedBytes,
        tally.counts(),
        discovery == null ? null : discovery.webRtcProblem().orElse(null),
        discovery == null ? Reach.UNKNOWN : discovery.reach(),
        originSpeed.ignoresRanges(),
        discovery == null ? List.of() : discovery.trackerStatus(),
        List.copyOf(swarmStatus),
        List.copyOf(peers),
        tally.arrivals());
  }

  @Override
  public void tryAnOffer() {
    if (discovery != null) {
      discovery.tryAnOffer();
    }
  }

  @Override
  public Tally tally() {
    return tally;
  }

  /** The peers of one rendition, each once. */
  public List<NodeStatus.PeerStatus> peersOf(String renditionKey) {
    Swarm swarm = swarms.get(renditionKey);
    if (swarm == null) {
      return List.of();
    }
    Map<String, NodeStatus.PeerStatus> byId = new LinkedHashMap<>();
    for (Peer peer : swarm.neighbours.all()) {
      byId.put(
          peer.id,
          new NodeStatus.PeerStatus(
              peer.id,
              swarm.label(),
              peer.connection.address(),
              peer.connection.dialect(),
              peer instanceof ExtendedPeer,
              (long) peer.rate,
              peer.downloaded,
              peer.uploaded));
    }
    return List.copyOf(byId.values());
  }

  /** Looks for a stored segment by id. The one that is given stands in for it as it was queued. */
  public void find(String renditionKey, Segment segment, Consumer<Optional<LoadedSegment>> then) {
    Swarm swarm = swarms.get(renditionKey);
    Shelf.Held held = swarm == null ? null : swarm.shelf.get(SegmentNumbers.of(segment, crypto));
    Shelf.Held known =
        held != null && held.key.id().equals(segment.id())
            ? held
            : new Shelf.Held(
                new SegmentKey(renditionKey, segment.id(), SegmentNumbers.of(segment, crypto)));
    cache.call(
        storage -> storage.get(known.key),
        (found, failure) ->
            then.accept(
                found == null ? Optional.empty() : found.map(data -> known.with(segment, data))));
  }

  @Override
  public Cancellable onClose(Runnable task) {
    Runnable own = task::run;
    closers.add(own);
    return () -> closers.remove(own);
  }

  /** Changes settings of the whole node, from any thread. */
  public synchronized void change(UnaryOperator<LoaderSettings> change) {
    boolean gave = !settings.consumeOnly();
    settings = change.apply(settings);
    loop()
        .execute(
            () -> {
              open.forEach(swarm -> swarm.onSettingsChanged(gave));
              uplink.pump();
            });
  }

  /** Leaves every swarm, on the loop. {@link #release} follows. */
  public void leave() {
    if (closed) {
      return;
    }
    for (Runnable closer : List.copyOf(closers)) {
      try {
        closer.run();
      } catch (RuntimeException e) {
        LOG.error("A part of the node failed to close", e);
      }
    }
    closers.clear();
    closed = true;
    open.forEach(Swarm::close);
    if (hashList != null) {
      hashList.close();
    }
    uplink.close();
    cache.close();
  }

  /** Ends sockets, links and the store, off the loop. */
  public void release() {
    List<Runnable> steps = new ArrayList<>(List.of(origin()::close, storage()::close));
    if (discovery != null) {
      steps.add(0, discovery::close);
    }
    for (Runnable step : steps) {
      try {
        step.run();
      } catch (RuntimeException e) {
        LOG.error("A part of the node failed to close", e);
      }
    }
  }

  void onClosed(Swarm swarm) {
    swarms.remove(swarm.rendition.key());
    open = List.copyOf(swarms.values());
  }

  /** Swarms take turns at being first to use the room. */
  void onUplinkRoom() {
    List<Swarm> all = open;
    turn = all.isEmpty() ? 0 : (turn + 1) % all.size();
    for (int i = 0; i < all.size(); i++) {
      all.get((turn + i) % all.size()).adverts.invite();
    }
  }
}
