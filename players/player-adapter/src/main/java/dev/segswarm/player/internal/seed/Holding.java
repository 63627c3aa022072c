package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.Segment;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.player.internal.Labels;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.SegmentQueue;
import dev.segswarm.player.internal.Session;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/** What a seeder holds of one rendition's segments or parts, and the queue that keeps it so. */
final class Holding {
  /** As far as players look ahead. */
  private static final long REACH = MINUTE;

  private static final int MIN_REACH = 4;
  private static final int MAX_REACH = 30;
  private static final int MAX_MISSING = 20;
  private static final double ASSUMED_BYTES_PER_SECOND = 250_000;

  private final Seeding seeding;
  private final Session session;
  private final OpenRendition rendition;
  private final boolean parts;
  private final SegmentQueue queue;
  private final Consumer<LoaderEvent> watcher = this::onEvent;
  private final Leftovers leftovers;
  private final Setbacks setbacks;
  private final Sweep sweep;
  private final Set<Long> filling = new LinkedHashSet<>();
  private Demand.Entrance entrance = Demand.Entrance.NONE;
  private SegmentList list = SegmentList.empty();
  private int available;
  private long newest = -1;
  private int held;
  private long measuredBytes;
  private long measuredCount;

  Holding(Seeding seeding, Session session, OpenRendition rendition, boolean parts) {
    this.seeding = seeding;
    this.session = session;
    this.rendition = rendition;
    this.parts = parts;
    queue = rendition.queue(parts);
    leftovers = new Leftovers(session, queue, parts, this::onStoreChecked);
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

  void enterAt(Demand.Entrance where) {
    entrance = where;
  }

  void tick(long now) {
    leftovers.tick(listing(), now);
    count();
  }

  /** The encoder has restarted, and the loader has dropped everything. */
  void restart() {
    filling.clear();
    sweep.rewind();
    newest = -1;
    held = 0;
  }

  /** The first step of a pass. */
  Demand demand(long now) {
    Listing listing = listing();
    Instant timeOfDay = session.now();
    list = listing.list(parts, timeOfDay);
    available = listing.available(list, parts, timeOfDay);
    int reach = (int) Math.max(MIN_REACH, Math.min(MAX_REACH, REACH / usualNanos()));
    if (listing.live() && available > 0) {
      // More than the edge's reach has gone by unseen, in an outage or while suspended.
      if (newest >= 0 && available - Demand.indexFrom(list, newest) > MIN_REACH) {
        sweep.rewind();
      }
      newest = list.get(available - 1).number();
    }
    filling.removeIf(
        n -> queue.track().has(n) || list.byNumber(n) == null || !setbacks.allows(n, now));
    return new Demand(list, available, usualSize(), reach, entrance, queue.track().peerPositions());
  }

  /** Takes from the room what is held or wanted, and says how many segments are being filled in. */
  int account(Demand demand, Room room) {
    long coming =
        demand.segments().stream()
            .filter(each -> !queue.track().has(each.number()) && !filling.contains(each.number()))
            .count();
    room.take(held + (int) coming + filling.size(), usualSize());
    return filling.size();
  }

  long filledNanos() {
    return sweep.walkedNanos();
  }

  /** Queues one more segment that nobody is about to want, and says whether it did. */
  boolean fill(Demand demand, Room room, long now) {
    int slots = session.engine().settings().simultaneousHttpDownloads();
    if (parts || filling.size() > slots || setbacks.isRecent(now)) {
      return false;
    }
    if (!room.fits(usualSize())) {
      return false;
    }
    MediaSegment next =
        sweep.next(list, available, n -> queue.track().has(n) || demand.covers(n), now);
    if (next != null) {
      filling.add(next.number());
      room.take(1, usualSize());
    }
    return next != null;
  }

  /** The last step of a pass. Says when the clock will make another segment available. */
  long load(Demand demand, long now) {
    List<Segment> wanted = new ArrayList<>();
    List<Segment> pinned = new ArrayList<>();
    // Until one has come, sizes are a guess, which must not overrun the cache.
    int most = measuredCount == 0 ? 2 : MAX_MISSING;
    for (MediaSegment segment : demand.segments()) {
      long number = segment.number();
      if (queue.track().has(number)) {
        pinned.add(queue.describe(segment, MAX_MISSING, null));
      } else if (!filling.contains(number)
          && wanted.size() < most
          && setbacks.allows(number, now)) {
        wanted.add(queue.describe(segment, wanted.size(), null));
      }
    }
    for (long number : filling) {
      MediaSegment segment = Objects.requireNonNull(list.byNumber(number));
      wanted.add(queue.describe(segment, demand.covers(number) ? 0 : wanted.size(), null));
    }
    wanted.addAll(pinned);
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

  private void onStoreChecked(boolean dropped) {
    if (dropped) {
      restart();
    }
    count();
    seeding.wake();
  }

  /** The periods of a DASH stream may share a swarm, so only this one's segments count. */
  private void count() {
    SegmentList listed = listing().list(parts, session.now());
    List<Long> numbers = queue.track().held();
    if (session.top().kind().isHls() || listed.isEmpty()) {
      held = listed.isEmpty() ? 0 : numbers.size();
    } else {
      long first = listed.get(0).number();
      long last = listed.get(listed.size() - 1).number();
      held = (int) numbers.stream().filter(number -> number >= first && number <= last).count();
    }
  }

  private void onEvent(LoaderEvent event) {
    if (event instanceof LoaderEvent.SegmentLoaded loaded) {
      long number = loaded.segment().sequence().orElseThrow();
      measuredBytes += loaded.data().size();
      measuredCount++;
      held++;
      setbacks.onLoaded(number);
      if (filling.remove(number)) {
        sweep.onFetched();
      }
      seeding.wake();
    } else if (event instanceof LoaderEvent.SegmentError failed && !failed.error().willRetry()) {
      long number = failed.segment().sequence().orElseThrow();
      setbacks.onFailed(number, failed.error(), session.loop().nanoTime());
      sweep.onMissed();
      seeding.wake();
    }
  }

  private double usualSize() {
    if (measuredCount > 0) {
      return (double) measuredBytes / measuredCount;
    }
    long bitrate = rendition.declared().traits().bitrate();
    return (bitrate > 0 ? bitrate / 8.0 : ASSUMED_BYTES_PER_SECOND) * usualNanos() / SECOND;
  }

  private long usualNanos() {
    return list.isEmpty()
        ? SECOND
        : Math.max(MILLI, list.get(list.size() / 2).duration().toNanos());
  }

  private Listing listing() {
    return Objects.requireNonNull(rendition.listing());
  }
}
