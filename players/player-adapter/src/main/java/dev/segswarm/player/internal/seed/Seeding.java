package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Source;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.player.internal.StreamStates;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * A seeder's catalogue. A few titles all keep their manifests open. Of many, those that nobody
 * watches are dormant, and take turns at being checked and at filling their share of the store.
 */
public final class Seeding implements StreamStates {
  private static final long TICK = SECOND / 2;

  /** The manifests of so many long films, with several renditions each, take about 20 MB. */
  private static final int MOST_ALWAYS_OPEN = 32;

  /** Enough to keep the requests for filling busy while some of the titles read their manifests. */
  private static final int MOST_TURNS = 6;

  /**
   * A dormant title is checked this seldom at least. In a large catalogue, one is every two
   * seconds.
   */
  private static final long CHECK_EVERY = 5 * MINUTE;

  private static final long CHECK_PER_TITLE = 2 * SECOND;

  /**
   * After this long without any manifest from an origin, titles join the swarms that they recorded.
   */
  private static final long OUTAGE = 3 * SECOND;

  /** In one look at the status page. The other streams have their turn at the next. */
  private static final int MAX_RECHECKS = 4;

  private final Engine engine;
  private final Runnable onClosed;
  private final FetchPlanner planner;
  private final SeededTitle.Catalogue catalogue = new Members();
  private final Map<String, SeededTitle> titles = new LinkedHashMap<>();
  private final Set<SeededTitle> awake = new LinkedHashSet<>();
  private final NavigableSet<SeededTitle> dormant =
      new TreeSet<>(
          Comparator.<SeededTitle>comparingLong(title -> title.turnAt)
              .thenComparing(title -> title.source.url()));
  private final Set<SeededTitle> turns = new HashSet<>();

  /** Titles that have not had a turn to fill the store. */
  private final Set<SeededTitle> unfilled = new HashSet<>();

  /** Titles with news since the last pass, which may let them sleep. */
  private final Set<SeededTitle> changed = new LinkedHashSet<>();

  private final StoreUsage usage;
  private final Alarm tickAlarm;

  private Cancellable closing = Cancellable.NONE;
  private long touchedAt;
  private boolean closed;

  /** May be called on any thread. The task runs when this or its node closes. */
  public Seeding(Engine engine, Runnable onClosed) {
    this.engine = engine;
    this.onClosed = onClosed;
    usage = new StoreUsage(engine);
    planner = new FetchPlanner(engine, usage::freeRoom, this::afterPass);
    tickAlarm = new Alarm(engine.loop(), this::tick);
    engine.loop().execute(() -> closing = engine.onClose(this::close));
  }

  /** Replies once renditions are chosen, or with the reason why none ever will be. */
  public void add(Source source, RenditionFilter filter, Reply<Manifest> reply) {
    if (closed) {
      reply.failed(Failures.closed(source.url()));
      return;
    }
    remove(source.url());
    SeededTitle title = new SeededTitle(engine, source, filter, planner, catalogue, reply);
    titles.put(source.url(), title);
    awake.add(title);
    unfilled.add(title);
    title.tick(now());
    tickAlarm.setFor(now() + TICK);
  }

  public void remove(String url) {
    SeededTitle title = titles.remove(url);
    if (title != null) {
      dormant.remove(title);
      usage.remove(title.stored);
      changed.remove(title);
      awake.remove(title);
      turns.remove(title);
      unfilled.remove(title);
      title.close();
    }
  }

  /** Removes a stream, and frees its room in the store. */
  void discard(String url) {
    Optional.ofNullable(titles.get(url)).ifPresent(SeededTitle::dropSegments);
    remove(url);
  }

  boolean isClosed() {
    return closed;
  }

  /** For status pages. */
  @Override
  public List<StreamState> states() {
    return titles.values().stream().map(SeededTitle::state).toList();
  }

  @Override
  public int recheck(Runnable afterEach) {
    int started = 0;
    for (SeededTitle title : List.copyOf(awake)) {
      started += started < MAX_RECHECKS ? title.recheck(afterEach) : 0;
    }
    return started;
  }

  public void close() {
    closed = true;
    closing.cancel();
    planner.close();
    tickAlarm.stop();
    onClosed.run();
    List.copyOf(titles.keySet()).forEach(this::remove);
  }

  Engine engine() {
    return engine;
  }

  private void tick() {
    long now = now();
    tickAlarm.setFor(titles.isEmpty() ? NEVER : now + TICK);
    List.copyOf(awake).forEach(title -> title.tick(now));
    if (planner.reads.nanosWithoutSuccess() > OUTAGE) {
      awake.forEach(SeededTitle::recall);
    }
    preventExpiry(now);
    giveTurns();
    if (!awake.isEmpty()) {
      planner.wake();
    }
  }

  /** Only the node's own memory cache is known to go by the setting, and to be cheap to read. */
  private void preventExpiry(long now) {
    LoaderSettings settings = engine.settings();
    Duration life = settings.cachedSegmentExpiration();
    if (settings.segmentsStorage().isEmpty()
        && Duration.ofNanos(now - touchedAt).compareTo(life.dividedBy(2)) > 0) {
      touchedAt = now;
      titles.values().forEach(SeededTitle::touchSegments);
    }
  }

  private void afterPass() {
    List.copyOf(changed).forEach(SeededTitle::review);
    changed.clear();
    List.copyOf(turns).forEach(SeededTitle::review);
    giveTurns();
  }

  private void giveTurns() {
    turns.removeIf(title -> !title.hasTurn());
    boolean small = catalogue.isSmall();
    while (!dormant.isEmpty()
        && (small || (turns.size() < MOST_TURNS && dormant.first().turnAt <= now()))) {
      SeededTitle title = Objects.requireNonNull(dormant.pollFirst());
      double free = usage.freeRoom().bytes();
      double share =
          free < planner.sizes.guess(0)
              ? 0
              : Math.max(
                  (double) Room.capacityOf(engine) / titles.size(),
                  title.stored.get().bytes()
                      + free / (Math.max(1, unfilled.size()) + turns.size()));
      // It has only just been read, so a first turn without anything to fill would be of no use.
      boolean needless =
          unfilled.remove(title)
              && !small
              && title.retryPause() == 0
              && title.stored.get().bytes() >= share;
      title.turnAt = now() + Math.max(CHECK_EVERY, CHECK_PER_TITLE * titles.size());
      if (needless) {
        dormant.add(title);
      } else {
        turns.add(title);
        title.beginTurn(share);
      }
    }
  }

  private long now() {
    return engine.loop().nanoTime();
  }

  private final class Members implements SeededTitle.Catalogue {
    @Override
    public boolean isSmall() {
      return titles.size() <= MOST_ALWAYS_OPEN;
    }

    @Override
    public void onAwake(SeededTitle title) {
      dormant.remove(title);
      awake.add(title);
    }

    @Override
    public void onProgress(SeededTitle title) {
      if (awake.contains(title)) {
        changed.add(title);
        planner.wake();
        usage.follow(title.stored);
      }
    }

    @Override
    public void onDormant(SeededTitle title) {
      awake.remove(title);
      usage.freeze(title.stored);
      if (title.retryPause() > 0) {
        title.turnAt = Math.min(title.turnAt, now() + title.retryPause());
      }
      dormant.add(title);
    }

    @Override
    public void onRefused(SeededTitle title) {
      remove(title.source.url());
    }
  }
}
