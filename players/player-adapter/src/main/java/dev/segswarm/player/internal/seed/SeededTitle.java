package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Retries;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.SegmentQueue;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.player.internal.seed.ManifestReads.Reason;
import dev.segswarm.storage.SegmentKey;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One stream of a seeder's catalogue. It stays in its swarms all the time. Its manifests are open
 * only while it is live, has peers, or has its turn to be checked and filled; else it is dormant.
 */
final class SeededTitle implements SeededStream.Owner {
  /** What a title needs from the catalogue. */
  interface Catalogue {
    /** Whether there are so few titles that all keep their manifests open. */
    boolean isSmall();

    void onAwake(SeededTitle title);

    /** Its manifests are closed, and it should have its next turn at {@link #turnAt}. */
    void onDormant(SeededTitle title);

    /** Something has happened that a pass should look at. */
    void onProgress(SeededTitle title);

    void onRefused(SeededTitle title);
  }

  private static final Logger LOG = LoggerFactory.getLogger(SeededTitle.class);

  /** A viewer who changes quality or reloads the page is back within this time. */
  private static final long PEERS_MAY_RETURN = MINUTE;

  /** Longer than the loader keeps a swarm that has no track, and with it the old numbers. */
  private static final long ABSENCE = 12 * SECOND;

  /** What failed is tried again after this time, and then after twice as long each time. */
  private static final long FIRST_RETRY = 5 * SECOND;

  private static final String PARTS = " parts";

  final Source source;
  final Supplier<StoreUsage.Amount> stored = this::countStored;

  /**
   * When it is next checked. Only the catalogue changes it, and only while it is in no order by it.
   */
  long turnAt = LONG_AGO;

  private final Engine engine;
  private final RenditionFilter filter;
  private final FetchPlanner planner;
  private final Catalogue catalogue;

  /** By the rendition's id in the manifest. */
  private final Map<String, JoinedSwarm> swarms = new LinkedHashMap<>(4);

  private @Nullable Reply<Manifest> opening;
  private @Nullable SeededStream stream;
  private StreamState lastState;

  /** Whether all its renditions are opened, and not only those with peers. */
  private boolean whole;

  /** The bytes up to which it is filled in its turn; negative when it has no turn. */
  private double share = -1;

  private int peers;
  private long peerLeftAt = LONG_AGO;
  private long reopenAt = NEVER;
  private long retryPause;
  private boolean recalled;
  private boolean recorded;
  private boolean closed;

  SeededTitle(
      Engine engine,
      Source source,
      RenditionFilter filter,
      FetchPlanner planner,
      Catalogue catalogue,
      Reply<Manifest> opening) {
    this.engine = engine;
    this.source = source;
    this.filter = filter;
    this.planner = planner;
    this.catalogue = catalogue;
    this.opening = opening;
    SeededStream first = new SeededStream(engine, source, filter, planner, this);
    stream = first;
    whole = true;
    lastState = first.state();
  }

  StreamState state() {
    return stream == null ? lastState : stream.state();
  }

  int recheck(Runnable afterEach) {
    return stream == null ? 0 : stream.recheck(afterEach);
  }

  /**
   * The time after which a playlist or segment that failed should be tried again; 0 if none did.
   */
  long retryPause() {
    return retryPause;
  }

  boolean hasTurn() {
    return share >= 0;
  }

  /** Reads all its manifests again, and fills the store up to so many bytes of it. */
  void beginTurn(double bytes) {
    share = bytes;
    wake(true);
  }

  void tick(long now) {
    if (now >= reopenAt) {
      reopenAt = NEVER;
      wake(true);
    } else if (stream != null) {
      stream.tick(now);
    }
    review();
  }

  /** Ends its turn, and closes its manifests, if the time has come. */
  void review() {
    SeededStream open = stream;
    if (open == null) {
      return;
    }
    boolean settled = open.isSettled();
    boolean loading = open.holdings().anyMatch(holding -> holding.loadingCount() > 0);
    if (open.isUnread()
        || (settled
            && (open.isLive() || (!loading && open.holdings().allMatch(Holding::isExhausted))))) {
      share = -1;
    }
    if (!settled || open.isLive()) {
      return;
    }
    if (!recorded) {
      recorded = true;
      Optional.ofNullable(SwarmRecord.keyOf(engine, source, filter))
          .ifPresent(key -> SwarmRecord.save(engine, key, swarms));
    }
    boolean watched = peers > 0 || engine.loop().nanoTime() - peerLeftAt < PEERS_MAY_RETURN;
    if (!catalogue.isSmall() && !watched && !hasTurn() && !loading) {
      retryPause = open.hasFaults() ? Math.max(FIRST_RETRY, Math.min(NEVER, 2 * retryPause)) : 0;
      closeStream();
      swarms.values().forEach(JoinedSwarm::releaseManifest);
      catalogue.onDormant(this);
    }
  }

  /** Joins the swarms that an earlier run recorded, unless the manifest has been read. */
  void recall() {
    SegmentKey key = recalled || opening == null ? null : SwarmRecord.keyOf(engine, source, filter);
    recalled = true;
    if (key != null) {
      SwarmRecord.load(engine, key, this::onRecalled);
    }
  }

  void touchSegments() {
    distinctSwarms().forEach(JoinedSwarm::touchSegments);
  }

  void dropSegments() {
    distinctSwarms().forEach(JoinedSwarm::dropSegments);
  }

  void close() {
    closed = true;
    reopenAt = NEVER;
    leave();
    answer(reply -> reply.failed(Failures.closed(source.url())));
  }

  @Override
  public boolean keepsItsStart() {
    return catalogue.isSmall();
  }

  @Override
  public boolean mayFill() {
    SeededStream open = stream;
    return catalogue.isSmall()
        || (open != null
            && hasTurn()
            && countStored().bytes() + open.holdings().mapToDouble(Holding::loadingBytes).sum()
                < share);
  }

  @Override
  public void onProgress() {
    catalogue.onProgress(this);
  }

  @Override
  public boolean opens(String rendition) {
    JoinedSwarm swarm = swarms.get(rendition);
    return whole || swarm == null || swarm.hasPeers();
  }

  @Override
  public Reason reasonToRead(boolean top, boolean again) {
    if (peers > 0) {
      return Reason.VIEWERS;
    }
    if (again) {
      return Reason.AGAIN;
    }
    if (top) {
      return opening != null ? Reason.FIRST : Reason.AGAIN;
    }
    return Reason.CONTINUING;
  }

  @Override
  public JoinedSwarm join(String rendition, boolean parts, SegmentQueue queue) {
    String name = parts ? rendition + PARTS : rendition;
    JoinedSwarm swarm = swarms.get(name);
    if (swarm == null) {
      return add(name, queue.id(), queue.options());
    }
    if (swarm.id.equals(queue.id()) && swarm.options().live() == queue.options().live()) {
      swarm.renew(queue.options());
    } else {
      SeededStream outdated = stream;
      engine
          .loop()
          .execute(
              () -> {
                if (stream == outdated) {
                  onOutdated();
                }
              });
    }
    return swarm;
  }

  @Override
  public void onChosen(Set<String> renditions) {
    recorded = false;
    for (String name : List.copyOf(swarms.keySet())) {
      if (!renditions.contains(
          name.endsWith(PARTS) ? name.substring(0, name.length() - PARTS.length()) : name)) {
        Objects.requireNonNull(swarms.remove(name)).close();
      }
    }
  }

  @Override
  public void onOpened(Manifest top, String renditionNames) {
    if (opening != null) {
      StreamState state = state();
      LOG.info(
          "Seeding {}: {}", state.isOnPage() ? "'" + state.title() + "'" : source, renditionNames);
    }
    answer(reply -> reply.ok(top));
  }

  /** A stream that was seeded once is never given up. */
  @Override
  public void onUnread(LoadException failure) {
    boolean hopeless =
        failure.code() == LoadException.Code.REFUSED
            || failure.code() == LoadException.Code.STORAGE;
    if (hopeless && opening != null) {
      LOG.warn("Giving up {}: {}", source, failure.getMessage());
      answer(reply -> reply.failed(failure));
      catalogue.onRefused(this);
    } else if (Retries.mayPass(failure)) {
      recall();
    }
  }

  @Override
  public void onOutdated() {
    leave();
    share = -1;
    reopenAt = closed ? NEVER : engine.loop().nanoTime() + ABSENCE;
  }

  private void wake(boolean wholly) {
    if (closed || reopenAt != NEVER) {
      return;
    }
    SeededStream open = stream;
    whole = wholly || (open != null && whole);
    if (open == null) {
      open = new SeededStream(engine, source, filter, planner, this);
      stream = open;
      recorded = false;
      catalogue.onAwake(this);
      open.tick(engine.loop().nanoTime());
    } else {
      open.choose();
    }
  }

  private void onRecalled(List<SwarmRecord.Entry> entries) {
    if (opening != null && !entries.isEmpty()) {
      LOG.info("Serving what the store has of {} until its manifest can be read", source);
      entries.forEach(entry -> add(entry.rendition(), entry.id(), entry.options()));
    }
  }

  private JoinedSwarm add(String name, RenditionId id, TrackOptions options) {
    JoinedSwarm swarm = new JoinedSwarm(engine, id, options, this::onPeers);
    swarms.put(name, swarm);
    recorded = false;
    return swarm;
  }

  private void onPeers(int change) {
    peers += change;
    if (change < 0) {
      peerLeftAt = engine.loop().nanoTime();
      return;
    }
    if (peers == 1 && stream != null && !stream.isSettled()) {
      planner.reads.hurry(this);
    }
    wake(false);
    planner.wake();
  }

  private StoreUsage.Amount countStored() {
    boolean counted = Room.countsSegments(engine.settings());
    long segments = 0;
    long bytes = 0;
    for (JoinedSwarm swarm : distinctSwarms()) {
      segments += counted ? swarm.storedCount() : 0;
      bytes += swarm.storedBytes();
    }
    return new StoreUsage.Amount(segments, bytes);
  }

  /** The periods of a DASH stream may share a swarm, and with it their place in the store. */
  private Collection<JoinedSwarm> distinctSwarms() {
    Map<String, JoinedSwarm> byKey = new HashMap<>();
    swarms.values().forEach(swarm -> byKey.putIfAbsent(swarm.id.key(), swarm));
    return byKey.values();
  }

  private void closeStream() {
    SeededStream open = stream;
    stream = null;
    if (open != null) {
      StreamState state = open.close();
      lastState = whole ? state : lastState;
    }
  }

  private void leave() {
    closeStream();
    swarms.values().forEach(JoinedSwarm::close);
    swarms.clear();
  }

  private void answer(Consumer<Reply<Manifest>> outcome) {
    Reply<Manifest> reply = opening;
    opening = null;
    if (reply != null) {
      outcome.accept(reply);
    }
  }
}
