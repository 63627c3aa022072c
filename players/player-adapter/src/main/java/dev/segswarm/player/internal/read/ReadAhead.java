package dev.segswarm.player.internal.read;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Session;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A reader's buffer. A decoder asks only for what it is about to play, so this loads ahead of it as
 * a player would, one step at a time, and chooses each step's quality as it goes.
 */
public final class ReadAhead {
  /** What the players in browsers keep by default. */
  private static final long GOAL = 30 * SECOND;

  private static final long MAX_BYTES = 64 << 20;

  /** More live segments missing in a row are no mishap, but a stream that is gone. */
  private static final int MAX_SKIPPED = 3;

  private static final long RETRY_PAUSE = SECOND;

  /** How long the quality stays as it is after another could not be listed. */
  private static final long SWITCH_PAUSE = 10 * SECOND;

  private final Session session;
  private final Quality quality;
  private final Cursor cursor;
  private final LinkWatch link;
  private final PlayerBuffer player = new PlayerBuffer();
  private final ArrayDeque<Loaded> ready = new ArrayDeque<>();
  private final Alarm alarm;
  private @Nullable Reply<Optional<Loaded>> taker;
  private @Nullable Load load;
  private @Nullable Loaded lastLoaded;
  private @Nullable Step lastTaken;
  private @Nullable LoadException failure;

  /** The rendition whose manifest is awaited. */
  private @Nullable OpenRendition listing;

  private long startTime = Cursor.BEGINNING;
  private long retryAt = LONG_AGO;
  private long switchAt = LONG_AGO;
  private int skipped;
  private boolean wanted;
  private boolean catchingUp;
  private boolean chosen;
  private boolean ended;

  /** Nothing is loaded until something is taken. */
  public ReadAhead(Session session, OpenRendition rendition, Quality quality) {
    this.session = session;
    this.quality = quality;
    cursor = new Cursor(session, rendition);
    cursor.jumpTo(Cursor.BEGINNING, false);
    link = new LinkWatch(session.engine());
    alarm = new Alarm(session.loop(), this::run);
  }

  /** Replies with the next step, or with nothing at the end. After a failure it tries again. */
  public Cancellable take(Reply<Optional<Loaded>> reply) {
    taker = reply;
    wanted = true;
    failure = null;
    wake();
    return () -> taker = taker == reply ? null : taker;
  }

  /** Where the player is taken to be, in the stream's time; empty before that is settled. */
  public OptionalLong position() {
    if (lastTaken != null) {
      return OptionalLong.of(player.position(now()));
    }
    return startTime == Cursor.BEGINNING ? OptionalLong.empty() : OptionalLong.of(startTime);
  }

  /**
   * Drops what was loaded, and goes on from a time.
   *
   * @param bySeek whether a time before the live window means its start, not the live position
   */
  public void moveTo(long time, boolean bySeek) {
    discard();
    player.clear();
    lastTaken = null;
    startTime = time;
    cursor.jumpTo(time, bySeek);
  }

  /** Goes on in another rendition from where the player has got to. */
  public void select(OpenRendition rendition) {
    if (cursor.rendition() == rendition
        && ready.stream().allMatch(loaded -> loaded.step().rendition() == rendition)) {
      return;
    }
    discard();
    cursor.select(rendition);
    if (lastTaken != null) {
      cursor.pass(lastTaken);
    } else {
      cursor.jumpTo(startTime, true);
    }
  }

  public void onPlayhead(long position, double rate) {
    player.report(position, rate, now());
  }

  public void onListed(OpenRendition rendition) {
    if (rendition == cursor.rendition() && load == null) {
      wake();
    }
  }

  /** What was loaded before the encoder's restart is still played, unless the player was away. */
  public void onRestart(OpenRendition rendition) {
    if (rendition == cursor.rendition() && !cursor.isSwitching()) {
      cancelLoad();
      lastLoaded = null;
      cursor.rejoin();
      if (catchingUp) {
        ready.clear();
      }
      wake();
    }
  }

  public void close() {
    alarm.stop();
    discard();
    if (taker != null) {
      takeTaker().failed(Failures.closed(session.source().url()));
    }
  }

  private void run() {
    if (session.isClosed()) {
      return;
    }
    if (load != null) {
      watch(load);
    } else if (wanted && listing == null && failure == null && (taker != null || hasRoom())) {
      advance();
    }
    if (taker != null && !catchingUp) {
      handOver();
    }
  }

  private void advance() {
    OpenRendition rendition = cursor.rendition();
    if (now() < retryAt) {
      alarm.setFor(retryAt);
    } else if (!isListed(rendition)) {
      // After a pause, all that was loaded may be too old to play.
      catchingUp = rendition.listing() != null && !cursor.isSwitching();
      list(rendition, Reply.of(listed -> {}, this::onFailure));
    } else {
      Step step = cursor.peek();
      ended = step == null && cursor.obstacle() == Cursor.Obstacle.END;
      if (step == null) {
        overcome(cursor.obstacle());
      } else if (!chooseAnother(step)) {
        begin(step);
      }
    }
  }

  private void overcome(Cursor.Obstacle obstacle) {
    if (obstacle == Cursor.Obstacle.EXPIRED) {
      ready.clear();
    }
    if (obstacle == Cursor.Obstacle.LIVE_EDGE) {
      Listing known = Objects.requireNonNull(cursor.rendition().listing());
      cursor.rendition().followUntil(now() + 2 * known.target());
      alarm.setFor(now() + known.target());
      Instant timeOfDay = session.now();
      Instant next = known.nextAvailable(timeOfDay);
      if (next != null) {
        alarm.setFor(now() + Duration.between(timeOfDay, next).toNanos() + MILLI);
      }
    } else if (obstacle != Cursor.Obstacle.END) {
      wake();
    }
  }

  /** Asks for each segment's quality once, and says whether that began a switch. */
  private boolean chooseAnother(Step step) {
    if (chosen || !maySwitch(step)) {
      return false;
    }
    Rendition choice = quality.choose(step, buffered(), link.observed());
    boolean other = !choice.id().equals(step.rendition().declared().id());
    if (other) {
      switchTo(session.rendition(choice));
    }
    return other;
  }

  /** Gives up a load that would outlast the buffer, if a lower quality is quicker from scratch. */
  private void watch(Load current) {
    if (!maySwitch(current.step)) {
      return;
    }
    alarm.setFor(now() + LinkWatch.INTERVAL);
    // The lower quality needs time too, so a segment's length of the buffer is kept for it.
    if (link.isLate(current, buffered() - current.step.length())) {
      Rendition choice = quality.choose(current.step, buffered(), link.observed());
      long bitrate = choice.traits().bitrate();
      if (bitrate < current.step.rendition().declared().traits().bitrate()
          && current.bytesAt(bitrate) < current.remaining()) {
        cancelLoad();
        switchTo(session.rendition(choice));
      }
    }
  }

  private boolean maySwitch(Step step) {
    return quality.isAutomatic() && step.beginsSegment() && now() >= switchAt;
  }

  private void switchTo(OpenRendition other) {
    chosen = true;
    list(other, Reply.of(listed -> cursor.switchTo(other), e -> switchAt = now() + SWITCH_PAUSE));
  }

  private static boolean isListed(OpenRendition rendition) {
    Listing known = rendition.listing();
    return known != null && rendition.feed().overdue() <= known.target();
  }

  private void list(OpenRendition rendition, Reply<Listing> reply) {
    listing = rendition;
    Reply<Listing> ifStillAwaited =
        Reply.of(
            listed -> onListingEnd(rendition, () -> reply.ok(listed)),
            cause -> onListingEnd(rendition, () -> reply.failed(cause)));
    if (rendition.listing() == null || isListed(rendition)) {
      rendition.prepare(ifStillAwaited);
    } else {
      rendition.fresh(Hints.NONE, ifStillAwaited);
    }
  }

  private void onListingEnd(OpenRendition rendition, Runnable outcome) {
    if (listing == rendition) {
      listing = null;
      catchingUp = false;
      outcome.run();
      wake();
    }
  }

  private void begin(Step step) {
    if (lastTaken == null && ready.isEmpty()) {
      startTime = Math.max(step.start(), Math.min(cursor.time(), step.end()));
    }
    Load next = new Load(session, step, Reply.of(this::onLoaded, cause -> onFailure(step, cause)));
    load = next;
    chosen = false;
    link.onNewLoad();
    wake();
    next.start(
        new Hints(Hints.Caller.IN_PROCESS, Map.of(), "", "", buffered(), player.rate()),
        lastLoaded);
  }

  private void onLoaded(Loaded loaded) {
    load = null;
    skipped = 0;
    lastLoaded = loaded;
    ready.add(loaded);
    cursor.pass(loaded.step());
    wake();
  }

  private void onFailure(Step step, LoadException cause) {
    load = null;
    int status = cause.status().orElse(0);
    if (isLive() && (status == 404 || status == 410) && skipped < MAX_SKIPPED) {
      skipped++;
      cursor.pass(step);
    } else {
      onFailure(cause);
    }
    wake();
  }

  /** A live stream is waited for as long as its origin is away, but not once that refuses it. */
  private void onFailure(LoadException cause) {
    boolean passing =
        switch (cause.code()) {
          case NETWORK, TIMEOUT, UNAVAILABLE, MANIFEST -> true;
          default -> cause.status().orElse(0) >= 500;
        };
    if (isLive() && passing) {
      retryAt = now() + RETRY_PAUSE;
    } else {
      failure = cause;
    }
  }

  private void handOver() {
    Loaded next = ready.poll();
    if (next != null) {
      Step step = next.step();
      // After a seek the player begins inside the segment.
      long from = lastTaken == null ? Math.max(step.start(), startTime) : step.start();
      boolean continuous = lastTaken != null && step.continues(lastTaken);
      player.add(Math.min(from, step.end()), step.end(), continuous, now());
      lastTaken = step;
      wake();
      takeTaker().ok(Optional.of(next));
    } else if (failure != null) {
      takeTaker().failed(failure);
    } else if (ended) {
      takeTaker().ok(Optional.empty());
    }
  }

  private Reply<Optional<Loaded>> takeTaker() {
    Reply<Optional<Loaded>> reply = Objects.requireNonNull(taker);
    taker = null;
    return reply;
  }

  private void discard() {
    cancelLoad();
    ready.clear();
    listing = null;
    failure = null;
    retryAt = LONG_AGO;
    catchingUp = false;
    chosen = false;
    ended = false;
    wake();
  }

  private void cancelLoad() {
    if (load != null) {
      load.cancel();
      load = null;
    }
  }

  private boolean hasRoom() {
    return buffered() < Math.min(GOAL, session.engine().settings().lookAhead().toNanos())
        && ready.stream().mapToLong(loaded -> loaded.media().size()).sum() < MAX_BYTES;
  }

  /** How long the player can go on without another step. */
  private long buffered() {
    return player.unplayed(now())
        + ready.stream().mapToLong(loaded -> loaded.step().length()).sum();
  }

  private boolean isLive() {
    Listing known = cursor.rendition().listing();
    return known != null ? known.live() : session.top().live();
  }

  /** All work is done from the alarm, so that no reply can come in the middle of it. */
  private void wake() {
    alarm.setFor(now());
  }

  private long now() {
    return session.loop().nanoTime();
  }
}
