package dev.segswarm.core.internal.swarm;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.core.LoadedSegment;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Callbacks;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.KeyClaims;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.PeerIds;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.TrackListener;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.Viewing;
import dev.segswarm.core.internal.context.Bans;
import dev.segswarm.core.internal.context.NodeContext;
import dev.segswarm.core.internal.context.PeerMemory;
import dev.segswarm.core.internal.context.SegmentNumbers;
import dev.segswarm.core.internal.context.StreamTerms;
import dev.segswarm.core.internal.discovery.Discovery;
import dev.segswarm.core.internal.download.TrackQueue;
import dev.segswarm.core.internal.operator.Operator;
import dev.segswarm.core.internal.operator.WatchedStream;
import dev.segswarm.core.internal.origin.OriginSpeed;
import dev.segswarm.core.internal.origin.Origins;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.core.internal.store.NodeCache;
import dev.segswarm.core.internal.upload.Uplink;
import dev.segswarm.core.internal.verify.HashLists;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.transport.internal.link.Reach;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a node's swarms share: loop, store, origin, trackers, uplink and limits. */
public final class Node implements Engine {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final Environment environment;
  private final NodeContext context;
  private final Origins origins;
  private final OriginSpeed originSpeed = new OriginSpeed();
  private final NodeCache cache;
  private final Uplink uplink;
  private final HashLists hashLists;
  private final @Nullable Discovery discovery;
  private final Map<String, Swarm> swarms = new LinkedHashMap<>();
  private final KeyClaims keyClaims = new KeyClaims();
  private final Set<Runnable> closers = new LinkedHashSet<>();
  private final @Nullable Operator operator;

  /** As the application chose them. The operator's limits may narrow those in force. */
  private LoaderSettings chosen;

  private volatile LoaderSettings settings;
  private boolean closed;

  /** May be called on any thread. */
  public Node(LoaderSettings settings, Environment environment) {
    Operator.check(settings);
    this.chosen = settings;
    this.settings = settings;
    this.environment = environment;
    this.origins = new Origins(environment.loop(), environment.origin(), this::settings);
    this.context =
        new NodeContext(
            environment.loop(),
            environment.random(),
            origins,
            environment.crypto(),
            environment.callbacks().newQueue(),
            new Tally(),
            new Bans(environment.loop()),
            new PeerMemory(),
            PeerIds.create(environment.random()),
            this::settings);
    this.cache = new NodeCache(environment.loop(), environment.storage());
    this.uplink = new Uplink(context);
    this.hashLists = new HashLists(context);
    URI operatorTracker = settings.useP2P() ? settings.operatorTracker().orElse(null) : null;
    this.operator =
        operatorTracker == null
            ? null
            : new Operator(operatorTracker, context, environment, () -> change(same -> same));
    Environment ofSwarms = operator == null ? environment : operator.forSwarms(environment);
    this.discovery =
        settings.useP2P()
            ? new Discovery(ofSwarms, settings, context.peerId(), context.tally())
            : null;
  }

  public String peerId() {
    return context.peerId();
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
    return origins;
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
  public KeyClaims keyClaims() {
    return keyClaims;
  }

  @Override
  public Track open(RenditionId rendition, TrackOptions options, TrackListener listener) {
    return join(rendition, new TrackQueue.Setup(options, settings, true, listener));
  }

  /** Opens a track with a loader's own settings. */
  public Track open(
      RenditionId rendition, TrackOptions options, LoaderSettings own, TrackListener listener) {
    return join(rendition, new TrackQueue.Setup(options, own, false, listener));
  }

  private Track join(RenditionId rendition, TrackQueue.Setup setup) {
    if (closed) {
      throw new IllegalStateException("the node is closed");
    }
    Swarm swarm = swarms.get(rendition.key());
    if (swarm == null) {
      WatchedStream stream = streamOf(rendition, setup.options());
      StreamTerms terms = stream == null ? StreamTerms.NONE : stream;
      SwarmParts.Shared shared =
          new SwarmParts.Shared(
              stream == null ? context : stream.context(),
              terms,
              cache,
              origins,
              originSpeed,
              uplink,
              discovery,
              hashLists);
      swarm = new Swarm(shared, rendition, setup.options(), () -> swarms.remove(rendition.key()));
      swarms.put(rendition.key(), swarm);
      swarm.start();
    }
    return swarm.open(setup);
  }

  private @Nullable WatchedStream streamOf(RenditionId rendition, TrackOptions options) {
    if (operator == null) {
      return null;
    }
    String swarmId = options.venue().swarmId();
    WatchedStream stream =
        operator.stream(Viewing.nameOf(settings, swarmId == null ? rendition.key() : swarmId));
    if (options.role() == TrackOptions.Role.SEEDER) {
      stream.setKind(ViewerReport.Kind.SEEDER);
    }
    return stream;
  }

  @Override
  public Viewing view(String swarmId) {
    return operator == null || closed
        ? Viewing.UNREPORTED
        : operator.stream(Viewing.nameOf(settings, swarmId)).hold();
  }

  @Override
  public double originBytesPerSecond() {
    return originSpeed.rateAlone();
  }

  @Override
  public NodeStatus status() {
    Tally tally = tally();
    return new NodeStatus(
        peerId(),
        tally.httpBytes(),
        tally.p2pBytes(),
        tally.uploadedBytes(),
        tally.counts(),
        discovery == null ? null : discovery.webRtcProblem().orElse(null),
        discovery == null ? Reach.UNKNOWN : discovery.reach(),
        originSpeed.ignoresRanges(),
        discovery == null ? List.of() : discovery.trackerStatus(),
        swarms.values().stream().map(Swarm::status).toList(),
        swarms.values().stream().flatMap(swarm -> swarm.peers().stream()).toList(),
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
    return context.tally();
  }

  /** The peers of one rendition, each once. */
  public List<NodeStatus.PeerStatus> peersOf(String renditionKey) {
    Swarm swarm = swarms.get(renditionKey);
    return swarm == null ? List.of() : swarm.peers();
  }

  /** Looks for a stored segment by id. The one that is given stands in for it as it was queued. */
  public void find(String renditionKey, Segment segment, Consumer<Optional<LoadedSegment>> then) {
    Swarm swarm = swarms.get(renditionKey);
    long number = SegmentNumbers.of(segment, context.crypto());
    CachedSegments.Entry held = swarm == null ? null : swarm.cache().get(number, segment);
    CachedSegments.Entry known =
        held != null
            ? held
            : new CachedSegments.Entry(new SegmentKey(renditionKey, segment.id(), number));
    cache.call(
        storage -> storage.get(known.key()),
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
    chosen = change.apply(chosen);
    settings = operator == null ? chosen : operator.restrict(chosen);
    loop()
        .execute(
            () -> {
              eachSwarm(swarm -> swarm.onSettingsChanged(gave));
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
    eachSwarm(Swarm::close);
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

  private void eachSwarm(Consumer<Swarm> action) {
    List.copyOf(swarms.values()).forEach(action);
  }
}
