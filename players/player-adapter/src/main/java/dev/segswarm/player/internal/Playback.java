package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.TrackType;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One player's way through one track. It keeps the segments ahead queued, with their deadlines. */
final class Playback {
  /** What a player needs between getting a segment and showing it. */
  static final long APPEND_TIME = 300 * MILLI;

  static final int MAX_SEGMENTS_AHEAD = 20;
  private static final int SILENT_TARGETS = 3;

  /** The queue is rebuilt only when its deadlines have moved by more than this. */
  private static final long DRIFT = 150 * MILLI;

  /** A player that takes segment after segment from the store gets a new queue only this often. */
  private static final long BURST = 20 * MILLI;

  /** How soon before a period ends the swarms of the next are joined. */
  private static final long PERIOD_LEAD = 20 * SECOND;

  final TrackType type;
  final String player;
  final PlayClock clock;

  /** Where its first segment starts, in the stream's time. */
  final long from;

  private final Session session;
  private final Alarm alarm;
  private final List<SegmentRead> reads = new ArrayList<>(2);
  private OpenRendition rendition;
  private boolean parts;
  private @Nullable SegmentQueue queue;
  private @Nullable SegmentQueue nextQueue;
  private long askedUntil;
  private long heardAt;
  private long waitingSince;
  private long queuedZero = LONG_AGO;
  private long queuedAt = LONG_AGO;
  private boolean queueIsBehind;
  private boolean active;
  private boolean starting = true;

  Playback(Session session, OpenRendition rendition, String player, PlayClock clock) {
    this.session = session;
    this.rendition = rendition;
    this.player = player;
    this.clock = clock;
    type = rendition.declared().type();
    from = clock.delivered();
    askedUntil = from;
    alarm = new Alarm(session.loop(), this::onAlarm);
  }

  OpenRendition rendition() {
    return rendition;
  }

  /** Where the media that was asked for ends, in the stream's time. */
  long askedUntil() {
    return askedUntil;
  }

  long heardAt() {
    return heardAt;
  }

  boolean isActive() {
    return active;
  }

  boolean hasReads() {
    return !reads.isEmpty();
  }

  /** Whether the player has yet to get its first segment. */
  boolean isStarting() {
    return starting;
  }

  boolean isSilent(long now) {
    return reads.isEmpty() && now >= silentAt();
  }

  /** When the media from a time on must have been handed over, on the loop's clock. */
  long deadline(long time, long now) {
    return clock.reaches(time, now) - APPEND_TIME;
  }

  void begin(SegmentRead read) {
    waitingSince = reads.isEmpty() ? session.loop().nanoTime() : waitingSince;
    reads.add(read);
    askedUntil = read.end;
    boolean inBurst = session.loop().nanoTime() - queuedAt < BURST;
    if (inBurst
        && queue != null
        && queue == read.rendition.openQueue(read.parts)
        && queue.track().has(read.segment().number())) {
      queueIsBehind = true;
      alarm.setFor(queuedAt + BURST);
    } else {
      moveTo(read.rendition, read.parts);
    }
  }

  /** Looks ahead in a rendition, from where the player has got to. */
  void moveTo(OpenRendition next, boolean inParts) {
    rendition = next;
    parts = inParts;
    wake();
    requeue();
  }

  void end(SegmentRead read, boolean delivered) {
    reads.remove(read);
    long now = session.loop().nanoTime();
    measure(now, delivered);
    if (delivered) {
      starting = false;
      clock.deliveredUntil(Math.max(clock.delivered(), read.end), now);
    }
    heardAt = now;
    if (!delivered && askedUntil == read.end) {
      askedUntil = read.start;
      requeue();
    } else {
      requeueIfMoved(now);
    }
  }

  /** Takes the position and speed that the player reports. */
  void report(long position, double rate) {
    long now = session.loop().nanoTime();
    if (!starting && reads.isEmpty()) {
      session.meter().onProgress(now, 0, clock.rate() > 0, silence());
    }
    clock.set(position, rate, now);
    boolean wasActive = active;
    wake();
    if (wasActive) {
      requeueIfMoved(now);
    } else {
      requeue();
    }
  }

  /** Stops looking ahead until the player is heard from again. Its reads go on. */
  void suspend() {
    active = false;
    queue = release(queue, null);
    nextQueue = release(nextQueue, null);
  }

  void close() {
    suspend();
    alarm.stop();
  }

  boolean uses(OpenRendition other) {
    return rendition == other || session.successor(rendition) == other;
  }

  void requeue() {
    Listing listing = rendition.listing();
    if (!active || listing == null) {
      return;
    }
    long now = session.loop().nanoTime();
    Instant timeOfDay = session.now();
    queuedAt = now;
    queueIsBehind = false;
    SegmentQueue own = rendition.queue(parts);
    List<Segment> wanted = new ArrayList<>(MAX_SEGMENTS_AHEAD + reads.size());
    for (SegmentRead read : reads) {
      MediaSegment listed = read.listed();
      if (listed != null
          && read.rendition == rendition
          && read.parts == parts
          && read.end <= askedUntil) {
        long due = Math.min(read.latest, deadline(read.start, now));
        wanted.add(own.describe(listed, wanted.size(), instantOf(due)));
      }
    }
    boolean exhausted = lookAhead(own, listing, wanted, 0, timeOfDay);
    queue = release(queue, own);
    own.want(this, wanted);
    queuedZero = clock.reaches(askedUntil, now) - askedUntil;
    queueNextPeriod(exhausted ? session.successor(rendition) : null, wanted.size(), timeOfDay);
    Instant next = exhausted ? listing.nextAvailable(timeOfDay) : null;
    if (next != null) {
      alarm.setFor(now + Duration.between(timeOfDay, next).toNanos() + MILLI);
    }
  }

  /** Adds the segments after the last request, and returns whether the list's end was reached. */
  private boolean lookAhead(
      SegmentQueue to, Listing listing, List<Segment> wanted, int before, Instant timeOfDay) {
    long now = session.loop().nanoTime();
    SegmentList list = listing.list(to.carriesParts(), timeOfDay);
    int available = listing.available(list, to.carriesParts(), timeOfDay);
    LoaderSettings settings = session.engine().settings();
    long furthest = settings.lookAhead().toNanos();
    int priority = Math.max(settings.httpDownloadMaxPriority(), settings.p2pDownloadMaxPriority());
    int most = Math.max(MAX_SEGMENTS_AHEAD, priority);
    for (int i = listing.indexAt(list, askedUntil); i < available; i++) {
      MediaSegment segment = list.get(i);
      long start = listing.start(segment);
      if (before + wanted.size() >= most || start - askedUntil >= furthest) {
        return false;
      }
      // Renditions round their durations differently, so an overlap alone does not count.
      boolean alreadyHad = askedUntil - start > segment.duration().toNanos() * 9 / 10;
      if (!segment.gap() && (!alreadyHad || starting && reads.isEmpty())) {
        wanted.add(to.describe(segment, before + wanted.size(), instantOf(deadline(start, now))));
      }
    }
    return true;
  }

  private void queueNextPeriod(@Nullable OpenRendition next, int queued, Instant timeOfDay) {
    Listing own = rendition.listing();
    boolean near = own != null && own.edge(timeOfDay) - askedUntil <= PERIOD_LEAD;
    Listing listing = next == null || !near ? null : next.listing();
    if (next == null || listing == null) {
      nextQueue = release(nextQueue, null);
      if (next != null && near) {
        // Once it is listed, the session has this playback queue again.
        session.loop().execute(() -> next.prepare(Reply.ignored()));
      }
      return;
    }
    SegmentQueue later = next.queue(false);
    List<Segment> wanted = new ArrayList<>();
    lookAhead(later, listing, wanted, queued, timeOfDay);
    nextQueue = release(nextQueue, later);
    later.want(this, wanted);
  }

  /** Removes our segments from a queue that is being replaced, and returns the replacement. */
  private @Nullable SegmentQueue release(
      @Nullable SegmentQueue old, @Nullable SegmentQueue replacement) {
    if (old != null && old != replacement && (old != queue || old != nextQueue)) {
      old.want(this, List.of());
    }
    return replacement;
  }

  private void requeueIfMoved(long now) {
    if (!queueIsBehind
        && Math.abs(clock.reaches(askedUntil, now) - askedUntil - queuedZero) > DRIFT) {
      requeue();
    }
  }

  private void measure(long now, boolean delivered) {
    long waited = now - waitingSince;
    if (type == TrackType.TEXT) {
      return;
    }
    if (!starting) {
      long stalled = Math.min(waited, clock.dryFor(now, APPEND_TIME));
      session.meter().onProgress(now, stalled, clock.rate() > 0, silence());
    } else if (delivered) {
      session.meter().onFirstSegment(now, waited, silence());
    }
  }

  private void wake() {
    active = true;
    heardAt = session.loop().nanoTime();
    rendition.followUntil(silentAt());
    alarm.setFor(silentAt());
  }

  private long silentAt() {
    return heardAt + silence();
  }

  private long silence() {
    Listing listing = rendition.listing();
    return SILENT_TARGETS * (listing == null ? SECOND : listing.target());
  }

  private void onAlarm() {
    long now = session.loop().nanoTime();
    Listing listing = rendition.listing();
    if (!active) {
      return;
    }
    if (isSilent(now)) {
      suspend();
      return;
    }
    if (queueIsBehind) {
      requeue();
    }
    heardAt = reads.isEmpty() ? heardAt : now;
    rendition.followUntil(silentAt());
    alarm.setFor(silentAt());
    if (listing != null && listing.manifest().refresh().availabilityStart() != null) {
      rendition.slide();
      session.onListed(rendition);
    }
  }

  private Instant instantOf(long loopTime) {
    return session.loop().now().plusNanos(loopTime - session.loop().nanoTime());
  }
}
