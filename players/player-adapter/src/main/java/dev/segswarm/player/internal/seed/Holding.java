package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Segment;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.player.internal.Labels;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.SegmentQueue;
import dev.segswarm.player.internal.Session;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** What a seeder holds of one rendition's segments or parts, and the queue that keeps it so. */
final class Holding {
  /** What the stream of a holding decides and hears. */
  interface Owner {
    /** Whether its start is kept ready for a viewer who has not come yet. */
    boolean keepsItsStart();

    /** Whether it may fetch more of what nobody is about to want. */
    boolean mayFill();

    /** The store has been checked, or a segment has come or failed. */
    void onProgress();
  }

  /** As far as players look ahead. */
  private static final long REACH = MINUTE;

  private static final int MIN_REACH = 4;
  private static final int MAX_REACH = 30;

  /** The priority of a segment that is queued only to keep it from eviction. */
  private static final int PINNED = 20;

  private final Owner owner;
  private final Session session;
  private final OpenRendition rendition;
  private final JoinedSwarm swarm;
  private final SegmentSizes sizes;
  private final boolean parts;
  private final SegmentQueue queue;
  private final Consumer<LoaderEvent> watcher = this::onEvent;
  private final Leftovers leftovers;
  private final Setbacks setbacks;
  private final Sweep sweep;
  private final RecentSegments recent;
  private final Map<Long, MediaSegment> loading = new LinkedHashMap<>();
  private final Map<Long, Integer> loadedSizes = new HashMap<>();
  private Demand.Entrance entrance = Demand.Entrance.NONE;
  private Demand demand;
  private SegmentList list = SegmentList.empty();
  private int available;
  private long newest = -1;
  private boolean exhausted;

  Holding(
      Owner owner,
      Session session,
      OpenRendition rendition,
      boolean parts,
      JoinedSwarm swarm,
      SegmentSizes sizes) {
    this.owner = owner;
    this.session = session;
    this.rendition = rendition;
    this.parts = parts;
    this.swarm = swarm;
    this.sizes = sizes;
    queue = rendition.queue(parts);
    recent = new RecentSegments(segment -> queue.describe(segment, PINNED, null));
    demand = new Demand(recent::get, 0, 0, entrance, List.of());
    leftovers = new Leftovers(session, rendition, parts, this::onStoreChecked);
    setbacks =
        new Setbacks(
            session.source() + " (" + Labels.of(rendition.declared()) + ")",
            session.engine().settings().httpFailedSegmentTimeout());
    sweep = new Sweep(listing().live());
    queue.watch(watcher);
  }

  /** Whether what the store has is known, and known to be of this stream. */
  boolean isReady() {
    return leftovers.areChecked();
  }

  boolean hasPeers() {
    return swarm.hasPeers();
  }

  /** Whether a delay would be felt: someone watches, or its segments will not wait. */
  boolean isPressing() {
    return hasPeers() || listing().live();
  }

  /** Whether the last pass found nothing more that it could fill in. */
  boolean isExhausted() {
    return exhausted;
  }

  int loadingCount() {
    return loading.size();
  }

  /** What the segments on their way may come to. */
  double loadingBytes() {
    return loading.values().stream().mapToDouble(this::likelyMostOf).sum();
  }

  void enterAt(Demand.Entrance where) {
    entrance = where;
  }

  void tick() {
    leftovers.tick(listing());
  }

  /** The encoder has restarted, and the loader has dropped everything. */
  void restart() {
    loading.clear();
    loadedSizes.clear();
    recent.clear();
    sweep.rewind();
    newest = -1;
  }

  /** The first step of a pass. */
  void survey() {
    Listing listing = listing();
    Instant timeOfDay = session.now();
    list = listing.list(parts, timeOfDay);
    available = listing.available(list, parts, timeOfDay);
    recent.beginPass(listing, list);
    long usual =
        Math.max(MILLI, list.isEmpty() ? SECOND : recent.get(list.size() / 2).duration().toNanos());
    int reach = (int) Math.max(MIN_REACH, Math.min(MAX_REACH, REACH / usual));
    if (listing.live() && available > 0) {
      // More than the edge's reach has gone by unseen, in an outage or while suspended.
      if (newest >= 0 && available - Demand.indexFrom(list, newest) > MIN_REACH) {
        sweep.rewind();
      }
      newest = list.get(available - 1).number();
    }
    loading.keySet().removeIf(n -> queue.track().has(n) || list.indexOfNumber(n) < 0);
    loadedSizes.keySet().removeIf(n -> !demand.covers(n) && !queue.track().has(n));
    List<Integer> positions =
        queue.track().peerPositions().stream().map(n -> Demand.indexFrom(list, n)).toList();
    boolean unattended = entrance == Demand.Entrance.START && !hasPeers() && !owner.keepsItsStart();
    demand =
        new Demand(
            recent::get, available, reach, unattended ? Demand.Entrance.NONE : entrance, positions);
    exhausted = false;
  }

  /** Wants one segment more ahead of each viewer, and says whether it could go on. */
  boolean grow(Room pinned) {
    return demand.grow(segment -> reserve(segment, pinned));
  }

  /** Takes from the room what is wanted or on its way, and not stored yet. */
  void reserveMissing(Room free) {
    loading.values().forEach(segment -> free.take(1, sizeOf(segment)));
    for (Demand.Wanted each : demand.wanted()) {
      if (isMissing(each.segment().number())) {
        free.take(1, sizeOf(each.segment()));
      }
    }
  }

  /** The wanted segments that could be requested now, the most pressing first. */
  List<Demand.Wanted> requestable(long now) {
    return demand.wanted().stream()
        .filter(
            each ->
                isMissing(each.segment().number()) && setbacks.allows(each.segment().number(), now))
        .limit(freeSlots())
        .toList();
  }

  /** False if the budget has no room for it. */
  boolean request(MediaSegment segment, RequestBudget budget) {
    boolean granted = budget.take(isPressing(), likelyMostOf(segment));
    if (granted) {
      loading.put(segment.number(), segment);
    }
    return granted;
  }

  long filledNanos() {
    return sweep.walkedNanos();
  }

  /** Requests one more segment that nobody is about to want, and says whether it did. */
  boolean fill(Room free, RequestBudget budget, long now) {
    if (freeSlots() == 0) {
      return false;
    }
    MediaSegment next =
        parts || setbacks.isRecent(now) || !(listing().live() || owner.mayFill())
            ? null
            : sweep.peek(list, available, n -> !isMissing(n) || demand.covers(n), now);
    if (next == null
        || !free.fits(
            Math.min(sizeOf(next), swarm.meanSize() < 0 ? sizes.guess(0) : Double.MAX_VALUE))) {
      exhausted = true;
      return false;
    }
    if (!budget.take(false, likelyMostOf(next))) {
      return false;
    }
    free.take(1, sizeOf(next));
    loading.put(next.number(), next);
    sweep.pass(next);
    return true;
  }

  /** The last step of a pass. Says when the clock will make another segment available. */
  long load(long now) {
    List<Segment> wanted = new ArrayList<>();
    for (MediaSegment segment : loading.values()) {
      // The listing may have been read anew since, with other tokens or servers.
      wanted.add(
          queue.describe(
              Objects.requireNonNullElse(list.byNumber(segment.number()), segment),
              wanted.size(),
              null));
    }
    for (Demand.Wanted each : demand.wanted()) {
      if (queue.track().has(each.segment().number())) {
        wanted.add(recent.described(each.segment()));
      }
    }
    queue.want(this, wanted);
    Instant timeOfDay = session.now();
    Instant next = listing().nextAvailable(timeOfDay);
    return next == null ? NEVER : now + Duration.between(timeOfDay, next).toNanos() + MILLI;
  }

  /**
   * Stops fetching.
   *
   * @param gone whether its segments have left the stream, as those of a past period have
   */
  void close(boolean gone) {
    leftovers.close();
    queue.unwatch(watcher);
    queue.want(this, List.of());
    if (gone && newest >= 0) {
      queue.track().forgetBefore(newest + 1);
    }
  }

  private boolean isMissing(long number) {
    return !queue.track().has(number) && !loading.containsKey(number);
  }

  /** Until one segment has come, their size is a guess, so they come one at a time. */
  private int freeSlots() {
    LoaderSettings settings = session.engine().settings();
    int slots =
        settings.p2pOnly()
            ? settings.simultaneousP2PDownloads()
            : settings.simultaneousHttpDownloads();
    return Math.max(0, (swarm.meanSize() < 0 ? 1 : slots) - loading.size());
  }

  /**
   * A guess that is too high must not shut a rendition out for good, so any room is enough for it.
   */
  private boolean reserve(MediaSegment segment, Room room) {
    boolean fits = room.fits(swarm.meanSize() < 0 ? 1 : sizeOf(segment));
    if (fits) {
      room.take(1, sizeOf(segment));
    }
    return fits;
  }

  private double sizeOf(MediaSegment segment) {
    Integer loaded = loadedSizes.get(segment.number());
    Span range = segment.range();
    if (loaded != null) {
      return loaded;
    }
    if (range != null && range.length() > 0) {
      return range.length();
    }
    return swarm.meanSize() >= 0 ? swarm.meanSize() : sizes.guess(swarm.declaredSize());
  }

  private double likelyMostOf(MediaSegment segment) {
    return swarm.meanSize() >= 0 ? sizeOf(segment) : Math.max(sizeOf(segment), sizes.feared());
  }

  private void onStoreChecked() {
    owner.onProgress();
  }

  private void onEvent(LoaderEvent event) {
    if (event instanceof LoaderEvent.SegmentLoaded loaded) {
      long number = loaded.segment().sequence().orElseThrow();
      loadedSizes.put(number, loaded.data().size());
      swarm.onLoaded(loaded.data().size());
      sizes.onLoaded(loaded.data().size());
      setbacks.onLoaded(number);
      loading.remove(number);
      if (!demand.covers(number)) {
        sweep.onFetched();
      }
      owner.onProgress();
    } else if (event instanceof LoaderEvent.SegmentError failed && !failed.error().willRetry()) {
      long number = failed.segment().sequence().orElseThrow();
      loading.remove(number);
      setbacks.onFailed(number, failed.error(), session.loop().nanoTime());
      sweep.onMissed();
      owner.onProgress();
    }
  }

  private Listing listing() {
    return Objects.requireNonNull(rendition.listing());
  }
}
