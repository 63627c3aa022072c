package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.ServerControl;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.Hints.Caller;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * All who play one stream. Players over HTTP do not say who they are, so a request belongs to the
 * playback that it continues; any other request is a seek or a new player, which look the same.
 */
public final class Playbacks {
  /** Leaves time to send the segment within the five seconds that every player waits. */
  static final long MAX_HOLD = 4500 * MILLI;

  private static final int MAX_PLAYBACKS = 48;
  private static final int MAX_EXPECTED = 3;

  /**
   * The first segment is paced for at most this long: enough to show the player the link's speed.
   */
  private static final long STARTING_PACE = SECOND;

  private static final long PACING_RESERVE = 500 * MILLI;

  /** How long the swarm of a rendition that nobody plays is kept beside one that is played. */
  private static final long UNPLAYED_GRACE = 10 * SECOND;

  private final Session session;
  private final List<Playback> all = new ArrayList<>(2);
  private final List<SegmentRead> reads = new ArrayList<>(2);
  private long reported = NEVER;
  private double reportedRate = 1;

  Playbacks(Session session) {
    this.session = session;
  }

  /** Refuses what cannot be a player's speed. Any thread may ask. */
  public static void checkRate(double rate) {
    if (!(rate >= 0 && Double.isFinite(rate))) {
      throw new IllegalArgumentException("rate must be 0 or more, not " + rate);
    }
  }

  /** Reads a segment or part of a prepared rendition. The sink is never called from within here. */
  public Cancellable read(
      OpenRendition rendition, MediaSegment segment, boolean parts, Hints hints, SegmentSink sink) {
    if (session.isClosed()) {
      session.loop().execute(() -> sink.onFailure(Failures.closed(segment.url())));
      return Cancellable.NONE;
    }
    long now = session.loop().nanoTime();
    SegmentRead read = new SegmentRead(session, rendition, segment, parts, hints, reads::remove);
    reads.add(read);
    TrackType type = rendition.declared().type();
    if (hints.caller() == Caller.PROBE || type == TrackType.TRICK || type == TrackType.THUMBNAIL) {
      read.start(null, now, sink);
      return read;
    }
    Playback playback = continuedBy(read, hints, now);
    boolean fresh = playback == null;
    playback = playback != null ? playback : startWith(read, hints, now);
    if (hints.buffered() >= 0) {
      double rate = hints.rate() > 0 ? hints.rate() : 1;
      playback.clock.set(playback.clock.delivered() - hints.buffered(), rate, now);
    }
    long due = playback.deadline(read.start, now);
    if (hints.caller() == Caller.IN_PAGE) {
      read.latest = isBeingMade(segment) ? now : now + MAX_HOLD;
    } else if (hints.caller() == Caller.OVER_HTTP) {
      double link = session.engine().originBytesPerSecond() * Byte.SIZE;
      Ladder ladder = session.ladder();
      long patience = ladder.patience(rendition.declared(), read.end - read.start, link);
      boolean urgent = (fresh && hints.buffered() <= 0) || isBeingMade(segment);
      read.latest = urgent ? now : now + Math.min(MAX_HOLD, patience);
      double pace = ladder.pace(rendition.declared(), link);
      long paceUntil = playback.isStarting() ? now + STARTING_PACE : due - PACING_RESERVE;
      if (pace > 0 && paceUntil > now) {
        long latest = Math.min(paceUntil, now + MAX_HOLD);
        read.pace(pace, ladder.burst(link), latest);
      }
    }
    OpenRendition before = playback.rendition();
    read.start(playback, Math.min(due, read.latest), sink);
    leaveUnplayed(rendition, before, now);
    session.engine().settings().keepBehind().ifPresent(kept -> dropPlayed(rendition, kept, now));
    return read;
  }

  /** A player has asked for a rendition's playlist or header, and its segments may be next. */
  public void expect(OpenRendition rendition) {
    TrackType type = rendition.declared().type();
    // Some players look at every rendition before they choose one.
    long joined = session.joined().stream().filter(r -> r.declared().type() == type).count();
    if (joined < MAX_EXPECTED && type != TrackType.TRICK && type != TrackType.THUMBNAIL) {
      rendition.warmUp();
    }
  }

  /** A Java player's playhead, in the stream's time. Far from what it has read, it is a seek. */
  public void playhead(long position, double rate) {
    reported = position;
    reportedRate = rate;
    for (Playback playback : List.copyOf(all)) {
      Listing listing = Objects.requireNonNull(playback.rendition().listing());
      if (position > playback.askedUntil() + listing.target()) {
        seek(position);
        return;
      }
      playback.report(position, rate);
    }
  }

  /**
   * The playhead of the player over HTTP that was heard from last. Its seeks show in its requests,
   * so a position outside what it has asked for is passed over. So is the position in a live
   * stream, which each player counts from a zero of its own.
   */
  public void playheadOverHttp(long position, double rate) {
    Map<TrackType, Playback> latest = new EnumMap<>(TrackType.class);
    all.stream()
        .sorted(Comparator.comparingLong(Playback::heardAt))
        .forEach(playback -> latest.put(playback.type, playback));
    for (Playback playback : latest.values()) {
      if (Objects.requireNonNull(playback.rendition().listing()).live()) {
        playback.report(playback.clock.position(session.loop().nanoTime()), rate);
      } else if (position >= playback.from && position <= playback.askedUntil()) {
        playback.report(position, rate);
      }
    }
  }

  /** A Java player has dropped its buffer, and goes on from a time of the stream. */
  public void seek(long position) {
    reported = position;
    for (Playback playback : List.copyOf(all)) {
      remove(playback);
      Listing listing = Objects.requireNonNull(playback.rendition().listing());
      SegmentList list = listing.list(false, session.now());
      int index = listing.indexAt(list, position);
      if (index < list.size() && listing.start(list.get(index)) <= position + listing.target()) {
        PlayClock clock = new PlayClock(listing.start(list.get(index)), position, 0);
        clock.set(position, reportedRate, session.loop().nanoTime());
        add(new Playback(session, playback.rendition(), "", clock))
            .moveTo(playback.rendition(), false);
      }
    }
  }

  /** A Java player goes on in another prepared rendition, or with null in none of that type. */
  public void select(TrackType type, @Nullable OpenRendition rendition) {
    for (Playback playback : List.copyOf(all)) {
      if (playback.type == type && rendition == null) {
        remove(playback);
      } else if (playback.type == type && rendition != null) {
        playback.moveTo(rendition, false);
      }
    }
    for (OpenRendition other : session.joined()) {
      if (other != rendition && other.declared().type() == type && !isBusy(other)) {
        other.leave();
      }
    }
  }

  /** Where the player that was heard from last is, in the stream's time. */
  public OptionalLong position() {
    return all.stream().max(Comparator.comparingLong(Playback::heardAt)).stream()
        .mapToLong(playback -> playback.clock.position(session.loop().nanoTime()))
        .findFirst();
  }

  /**
   * Runs a task once a live playlist's newest segment is here, or as late as the player's buffer
   * allows. A player with renditions to choose from takes a slow segment for a slow link, but does
   * not time playlists: so the time that peers need is spent before it hears of the segment.
   */
  public void whenNewestIsReady(OpenRendition rendition, Runnable task) {
    long now = session.loop().nanoTime();
    Listing listing = Objects.requireNonNull(rendition.listing());
    SegmentQueue queue = rendition.openQueue(false);
    MediaSegment newest = Listing.last(listing.list(false, session.now()));
    long until = NEVER;
    for (Playback playback : all) {
      if (playback.isActive() && playback.rendition() == rendition && newest != null) {
        boolean waitsForIt = playback.askedUntil() < listing.end(newest) - MILLI;
        long spare = playback.deadline(playback.askedUntil(), now) - listing.target();
        until = Math.min(until, waitsForIt ? spare : NEVER);
      }
    }
    boolean holds = listing.live() && listing.partTarget() == null && until > now && until < NEVER;
    if (queue == null
        || newest == null
        || !holds
        || !session.ladder().offersChoice()
        || newest.gap()
        || queue.track().has(newest.number())) {
      task.run();
    } else {
      new Wait(queue, newest.number(), task)
          .start(Math.min(until - now, Math.min(listing.target(), MAX_HOLD)));
    }
  }

  void onListed(OpenRendition rendition) {
    for (Playback playback : List.copyOf(all)) {
      if (playback.isActive() && playback.uses(rendition)) {
        playback.requeue();
      }
    }
  }

  void onRerouted(OpenRendition rendition) {
    onListed(rendition);
    List.copyOf(reads).stream().filter(r -> r.rendition == rendition).forEach(SegmentRead::reroute);
  }

  void onRestart(OpenRendition rendition) {
    List.copyOf(all).stream().filter(p -> p.rendition() == rendition).forEach(this::remove);
  }

  void close() {
    List.copyOf(all).forEach(this::remove);
    List.copyOf(reads).forEach(read -> read.fail(Failures.closed(read.segment().url())));
  }

  /** Peers cannot pass on a chunked segment before its size is known, so none is waited for. */
  private boolean isBeingMade(MediaSegment segment) {
    Instant start = segment.availableAt() == null ? null : segment.dateTime();
    return start != null && start.plus(segment.duration()).isAfter(session.now());
  }

  /** The playback that a request continues: of several, the one that needs it soonest. */
  private @Nullable Playback continuedBy(SegmentRead read, Hints hints, long now) {
    Playback best = null;
    long bestRank = Long.MAX_VALUE;
    for (Playback playback : all) {
      long past = playback.askedUntil() - read.start;
      long length = read.end - read.start;
      boolean same = playback.rendition() == read.rendition;
      boolean follows = past > -length / 2 && past < (same ? length / 2 : length * 9 / 10);
      if (playback.type == read.rendition.declared().type()
          && playback.player.equals(hints.player())
          && (follows || skipsGaps(playback, read))) {
        long rank =
            (playback.isSilent(now) ? NEVER / 2 : 0)
                + (same ? 0 : NEVER / 4)
                + playback.deadline(read.start, now);
        best = rank < bestRank ? playback : best;
        bestRank = Math.min(rank, bestRank);
      }
    }
    return best;
  }

  /** Whether nothing that could be played lies between the last request and this one. */
  private boolean skipsGaps(Playback playback, SegmentRead read) {
    if (playback.rendition() != read.rendition || playback.askedUntil() > read.start) {
      return false;
    }
    Listing listing = Objects.requireNonNull(read.rendition.listing());
    SegmentList list = listing.list(read.parts, session.now());
    int from = listing.indexAt(list, playback.askedUntil() + MILLI);
    int index = from;
    while (index < list.size()
        && index - from < Playback.MAX_SEGMENTS_AHEAD
        && list.get(index).gap()) {
      index++;
    }
    return from > 0 && index < list.size() && list.get(index).number() == read.segment().number();
  }

  private Playback startWith(SegmentRead read, Hints hints, long now) {
    boolean inProcess = hints.caller() != Caller.OVER_HTTP;
    boolean told = reported >= read.start && reported < read.end;
    long position = inProcess ? (told ? reported : read.start) : likelyStart(read);
    PlayClock clock = new PlayClock(read.start, position, now);
    for (Playback other : List.copyOf(all)) {
      if (other.type != read.rendition.declared().type() || !other.player.equals(hints.player())) {
        continue;
      }
      long playing = other.clock.position(now);
      boolean overlaps = playing <= read.start && read.start < other.askedUntil();
      if (overlaps && !other.isSilent(now) && (inProcess || other.rendition() != read.rendition)) {
        // A switch that replaces a part of the buffer: the playhead has not moved.
        clock.set(playing, other.clock.rate(), now);
      }
      // If this is a second player and not a seek, the first asks again and resumes its playback.
      if (inProcess
          || !hints.player().isEmpty()
          || (other.isSilent(now) && other.clock.isDry(now))) {
        remove(other);
      } else if (!other.hasReads()) {
        other.suspend();
      }
    }
    return add(new Playback(session, read.rendition, hints.player(), clock));
  }

  /**
   * Where in its first segment a player over HTTP begins. To guess too late costs some offload and
   * to guess too early may stall it, so in doubt it is the segment's end.
   */
  private long likelyStart(SegmentRead read) {
    Listing listing = Objects.requireNonNull(read.rendition.listing());
    Instant timeOfDay = session.now();
    if (!listing.live()) {
      SegmentList list = listing.list(false, timeOfDay);
      boolean first = !list.isEmpty() && list.get(0).number() == read.segment().number();
      return first ? read.start : read.end;
    }
    if (!listing.manifest().kind().isHls()) {
      return read.end;
    }
    long edge = listing.edge(timeOfDay);
    ServerControl control = listing.manifest().serverControl();
    if (control != null && control.partHoldBack() != null) {
      long lowLatency = edge - control.partHoldBack().toNanos();
      if (lowLatency - read.start < listing.target() * 3 / 2) {
        return Math.max(lowLatency, read.end);
      }
    }
    // HLS players begin a whole number of target durations behind the edge.
    long inside = Math.floorMod(edge - read.start + 10 * MILLI, listing.target()) - 10 * MILLI;
    return Math.min(read.end, read.start + Math.max(0, inside));
  }

  /** Leaves the swarms of the renditions that one which is played has replaced. */
  private void leaveUnplayed(OpenRendition played, OpenRendition before, long now) {
    for (OpenRendition other : session.joined()) {
      if (other == played || other.declared().type() != played.declared().type() || isBusy(other)) {
        continue;
      }
      boolean stillPlayed = all.stream().anyMatch(p -> p.uses(other) && !p.isSilent(now));
      if (!stillPlayed && (other == before || now - other.wantedAt() > UNPLAYED_GRACE)) {
        all.stream().filter(p -> p.rendition() == other).forEach(Playback::suspend);
        other.leave();
      }
    }
  }

  /** Drops what lies further than some time behind all who play a rendition. Titles stay whole. */
  private void dropPlayed(OpenRendition rendition, Duration kept, long now) {
    SegmentQueue queue = rendition.openQueue(false);
    long slowest =
        all.stream()
            .filter(playback -> playback.rendition() == rendition && !playback.isSilent(now))
            .mapToLong(playback -> playback.clock.position(now))
            .min()
            .orElse(0);
    if (queue == null
        || session.source().isStored()
        || kept.compareTo(Duration.ofNanos(slowest)) >= 0) {
      return;
    }
    Listing listing = Objects.requireNonNull(rendition.listing());
    SegmentList list = listing.list(false, session.now());
    int index = listing.indexAt(list, slowest - kept.toNanos());
    // A fine number is out of order, and all other numbers lie before it.
    if (index > 0 && index < list.size() && list.get(index).number() < MediaSegment.FINE_NUMBERS) {
      queue.track().forgetBefore(list.get(index).number());
    }
  }

  private boolean isBusy(OpenRendition rendition) {
    return rendition.inUse() || reads.stream().anyMatch(read -> read.rendition == rendition);
  }

  private Playback add(Playback playback) {
    if (all.size() == MAX_PLAYBACKS) {
      remove(all.stream().min(Comparator.comparingLong(Playback::heardAt)).orElseThrow());
    }
    all.add(playback);
    return playback;
  }

  private void remove(Playback playback) {
    all.remove(playback);
    playback.close();
  }

  /** Waits until a segment has loaded, or for a time. */
  private final class Wait implements Consumer<LoaderEvent> {
    private final SegmentQueue queue;
    private final long number;
    private final Runnable task;
    private Cancellable timer = Cancellable.NONE;

    Wait(SegmentQueue queue, long number, Runnable task) {
      this.queue = queue;
      this.number = number;
      this.task = task;
    }

    void start(long limit) {
      queue.watch(this);
      timer = session.loop().schedule(limit, this::finish);
    }

    @Override
    public void accept(LoaderEvent event) {
      if (event instanceof LoaderEvent.SegmentLoaded loaded
          && loaded.segment().sequence().orElse(-1) == number) {
        finish();
      }
    }

    private void finish() {
      timer.cancel();
      queue.unwatch(this);
      task.run();
    }
  }
}
