package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.ServerControl;
import dev.segswarm.player.internal.history.OriginSamples.Verdict;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One manifest, read when asked for, and kept current for as long as someone follows it. */
public final class ManifestFeed {
  private static final long LIVE_MAX_AGE = 100 * MILLI;

  /** Short, because a player that asks again may be after new tokens. */
  private static final long STATIC_MAX_AGE = 10 * SECOND;

  /** The first player may get a reading this old, from the launch, which lets it start sooner. */
  private static final long FIRST_MAX_AGE = 60 * SECOND;

  private static final long LEAST_PAUSE = 50 * MILLI;
  private static final long NUDGE_PAUSE = 200 * MILLI;
  private static final long MAX_ERROR_PAUSE = 4 * SECOND;

  /** After a delta update that could not be merged. With tokens that change, none ever can. */
  private static final long DELTA_PAUSE = 60 * SECOND;

  /** A blocking reload may name two segments beyond the last, and our copy may be one behind. */
  private static final int FURTHEST_AHEAD = 2;

  /** Times must fit in a long of nanoseconds, and some streams count theirs from 1900. */
  private static final Duration LONGEST_TIMELINE = Duration.ofDays(200 * 365);

  /** What a feed needs from whoever it reads for. */
  interface Owner {
    /** Where the manifest is: the first choice, then its copies. */
    List<String> urls();

    default @Nullable Manifest master() {
      return null;
    }

    /** The newest segment, if new ones show only through new readings of the manifest. */
    @Nullable MediaSegment newest(Manifest manifest);

    /** A reading has worked, whether or not it brought anything new. */
    void onAnswered();

    /** Asks the origin whether a reading that ends earlier than the last is of the same run. */
    void compareRun(Manifest reading, Consumer<Verdict> then);

    /** Called before the requests that wait for the manifest are answered. */
    void onManifest(Manifest manifest, boolean restarted);

    void onFailure(LoadException failure);
  }

  private record Waiter(long sequence, int part, long until, Reply<Manifest> reply) {}

  private final EventLoop loop;
  private final Fetcher fetcher;
  private final Owner owner;
  private final Alarm alarm;
  private final RemoteLinks links;
  private final PublishClock publishing = new PublishClock();
  private final List<Waiter> blocked = new ArrayList<>();
  private List<Reply<Manifest>> waiting = new ArrayList<>();
  private @Nullable Manifest current;
  private Map<String, String> responseHeaders = Map.of();
  private String askedUrl = "";
  private @Nullable String shunnedUrl;
  private volatile boolean fetching;
  private boolean blocking;
  private boolean askedByPlayer;
  private boolean askedForDelta;
  private long wholeOnlyUntil = LONG_AGO;
  private volatile long askedAt = LONG_AGO;
  private long freshAt = LONG_AGO;
  private volatile long dueAt = NEVER;
  private long followUntil = LONG_AGO;
  private int failures;

  ManifestFeed(EventLoop loop, Fetcher fetcher, Owner owner) {
    this.loop = loop;
    this.fetcher = fetcher;
    this.owner = owner;
    alarm = new Alarm(loop, this::onAlarm);
    links = new RemoteLinks(loop);
  }

  /** The latest reading, however old. */
  public @Nullable Manifest current() {
    return current;
  }

  /** The origin's headers for the latest reading. */
  public Map<String, String> responseHeaders() {
    return responseHeaders;
  }

  /**
   * For how many nanoseconds the next reading has been put off, as nobody followed the manifest. A
   * slow origin does not count. Any thread may ask.
   */
  public long overdue() {
    long due = dueAt;
    return due == NEVER ? 0 : Math.max(0, (fetching ? askedAt : loop.nanoTime()) - due);
  }

  long nanosSinceAsked() {
    return loop.nanoTime() - askedAt;
  }

  /** The manifest as a player would now get it from the origin. */
  public void fresh(Hints hints, Reply<Manifest> reply) {
    Manifest known = current;
    boolean firstPlayer = !askedByPlayer && hints.caller() == Hints.Caller.OVER_HTTP;
    askedByPlayer |= firstPlayer;
    if (known == null) {
      reload(hints, reply);
    } else if (blocking || loop.nanoTime() - freshAt <= maxAge(known, firstPlayer)) {
      // The origin would have ended a blocking reload if it had anything newer.
      reply.ok(known);
    } else {
      reload(hints, Reply.of(reply::ok, failure -> fallBack(known, failure, reply)));
    }
  }

  /**
   * Answers a player's blocking reload. Those of all players share one request to the origin.
   *
   * @param part -1 for a whole segment
   */
  public void listing(long sequence, int part, Hints hints, Reply<Manifest> reply) {
    Manifest known = current;
    ServerControl control = known == null ? null : known.serverControl();
    if (known == null) {
      reload(hints, Reply.of(first -> listing(sequence, part, hints, reply), reply::failed));
    } else if (control == null || !control.canBlockReload() || !known.live()) {
      fresh(hints, reply);
    } else if (control.lists(sequence, part)) {
      fresh(hints, reply);
    } else if (sequence - control.nextSequence() > FURTHEST_AHEAD
        && (blocking || loop.nanoTime() - freshAt < targetOf(known))) {
      String message = "segment " + sequence + " is too far beyond the playlist's end to wait for";
      reply.failed(new LoadException(LoadException.Code.HTTP_STATUS, askedUrl, 400, message, null));
    } else {
      // The protocol lets a server give up after three target durations.
      long until = loop.nanoTime() + 3 * targetOf(known);
      blocked.add(new Waiter(sequence, part, until, reply));
      alarm.setFor(until);
      followUntil(until);
    }
  }

  /** Reads it again, or joins the reading under way. */
  void reload(Hints hints, Reply<Manifest> reply) {
    waiting.add(reply);
    if (!fetching) {
      start(hints, false);
    }
  }

  /** Reads it from another of its URLs, if there is one. */
  void failOver(Reply<Manifest> reply) {
    shunnedUrl = askedUrl;
    reload(Hints.NONE, reply);
  }

  /** Keeps a live manifest current until a time on the loop's clock. */
  void followUntil(long time) {
    followUntil = Math.max(followUntil, time);
    if (!fetching && dueAt < followUntil) {
      alarm.setFor(dueAt);
    }
  }

  void unfollow() {
    followUntil = blocked.stream().mapToLong(Waiter::until).max().orElse(LONG_AGO);
  }

  /** Reads it again soon, since a peer has a segment that it does not list yet. */
  void nudge() {
    if (current != null && current.live() && !fetching && failures == 0) {
      dueAt = Math.min(dueAt, Math.max(loop.nanoTime(), askedAt + NUDGE_PAUSE));
      followUntil(followUntil);
    }
  }

  /** Fails blocking reloads. Other waiting requests fail when the fetcher closes. */
  void close() {
    alarm.stop();
    for (Waiter waiter : takeBlocked(null, NEVER)) {
      waiter.reply.failed(Failures.closed(askedUrl));
    }
  }

  private static long maxAge(Manifest manifest, boolean firstPlayer) {
    if (manifest.mayGrow()) {
      return LIVE_MAX_AGE;
    }
    return firstPlayer ? FIRST_MAX_AGE : STATIC_MAX_AGE;
  }

  static long targetOf(Manifest manifest) {
    return Math.max(manifest.refresh().targetDuration().toNanos(), SECOND / 2);
  }

  /**
   * Answers with the last reading where that is safe: on demand after a network or server error,
   * but not a 4xx; live after one unreadable reading, as of a file that was still being written.
   */
  private void fallBack(Manifest known, LoadException failure, Reply<Manifest> reply) {
    boolean excused =
        known.live()
            ? failure.code() == LoadException.Code.MANIFEST && failures == 1
            : failure.status().orElse(500) >= 500 && failure.code() != LoadException.Code.ABORTED;
    if (excused) {
      reply.ok(known);
    } else {
      reply.failed(failure);
    }
  }

  private void onAlarm() {
    long now = loop.nanoTime();
    for (Waiter waiter : takeBlocked(null, now)) {
      String message = "the origin has not published segment " + waiter.sequence;
      waiter.reply.failed(
          new LoadException(LoadException.Code.HTTP_STATUS, askedUrl, 503, message, null));
    }
    blocked.forEach(waiter -> alarm.setFor(waiter.until));
    if (!fetching && now < followUntil && now >= dueAt) {
      start(Hints.NONE, true);
    } else if (now < followUntil) {
      followUntil(followUntil);
    }
  }

  private void start(Hints hints, boolean mayBlock) {
    long now = loop.nanoTime();
    ServerControl control = current == null || !current.live() ? null : current.serverControl();
    StringJoiner directives = new StringJoiner("&");
    long target = current == null ? 0 : targetOf(current);
    fetching = true;
    askedAt = now;
    askedForDelta = false;
    if (control != null && failures == 0 && shunnedUrl == null) {
      blocking = mayBlock && control.canBlockReload() && now - freshAt < target;
      if (blocking) {
        directives.add("_HLS_msn=" + control.nextSequence());
        if (control.partTarget() != null) {
          directives.add("_HLS_part=" + control.nextPart());
        }
      }
      // A delta update may be asked for only on a copy that is younger than half the skipped span.
      Duration skipUntil = control.skipUntil();
      askedForDelta =
          skipUntil != null && now - freshAt < skipUntil.toNanos() / 2 && now >= wholeOnlyUntil;
      if (askedForDelta) {
        directives.add("_HLS_skip=YES");
      }
    }
    List<String> plain = candidates();
    boolean mayPatch = failures == 0 && shunnedUrl == null && now >= wholeOnlyUntil;
    String patch = current != null && mayPatch ? current.patchUrl(loop.now()) : null;
    if (current != null && patch != null) {
      patch(current, patch, plain, hints);
      return;
    }
    List<String> urls = new ArrayList<>(plain);
    urls.set(0, Hints.withParameters(plain.get(0), directives.toString()));
    fetcher.fetch(
        RequestKind.MANIFEST,
        new Resource(urls, null),
        hints,
        Duration.ofNanos(blocking ? target : 0),
        Reply.of(
            fetched ->
                read(
                    fetched,
                    ManifestLoad.urlOf(fetched),
                    plain.get(urls.indexOf(fetched.askedUrl())),
                    this::onFailed),
            this::onFailed));
  }

  /** Asks for what has changed in an MPD. Whatever goes wrong with that, the whole MPD is read. */
  private void patch(Manifest base, String patch, List<String> whole, Hints hints) {
    Consumer<Fetched> onBody =
        fetched -> {
          if (fetched.askedUrl().equals(patch)) {
            read(fetched, base.url(), askedUrl, failure -> readWhole());
          } else {
            wholeOnlyUntil = loop.nanoTime() + DELTA_PAUSE;
            read(fetched, ManifestLoad.urlOf(fetched), fetched.askedUrl(), this::onFailed);
          }
        };
    Consumer<LoadException> onFailure =
        failure -> {
          if (Failures.isTooEarly(failure)) {
            onRead(base, Continuity.STALE);
          } else {
            onFailed(failure);
          }
        };
    Resource resource =
        new Resource(Stream.concat(Stream.of(patch), whole.stream()).toList(), null);
    fetcher.fetch(
        RequestKind.MANIFEST, resource, hints, Duration.ZERO, Reply.of(onBody, onFailure));
  }

  private void readWhole() {
    wholeOnlyUntil = loop.nanoTime() + DELTA_PAUSE;
    blocking = false;
    start(Hints.NONE, false);
  }

  /** The URLs to try. A live stream keeps to the server that answered last, as another may lag. */
  private List<String> candidates() {
    List<String> named = owner.urls();
    Set<String> urls = new LinkedHashSet<>();
    if (current != null && current.live() && shunnedUrl == null) {
      if (current.refresh().location() != null) {
        urls.add(current.refresh().location());
      }
      if (named.contains(askedUrl) || askedUrl.equals(current.url())) {
        urls.add(named.contains(askedUrl) && owner.master() != null ? askedUrl : current.url());
      }
    }
    urls.addAll(named);
    if (shunnedUrl != null && urls.remove(shunnedUrl)) {
      urls.add(shunnedUrl);
    }
    return List.copyOf(urls);
  }

  /** Starts from the first of the owner's URLs again, after steering or new tokens changed them. */
  void resetRoute() {
    askedUrl = "";
  }

  private void read(
      Fetched fetched, String baseUrl, String url, Consumer<LoadException> ifUnreadable) {
    ReadContext context = ReadContext.of(baseUrl).withMaster(owner.master()).withPrevious(current);
    Reply<Manifest> reply =
        Reply.of(
            manifest -> {
              if (manifest.isPartial() && askedForDelta) {
                readWhole();
                return;
              }
              MediaSegment newest = owner.newest(manifest);
              if (newest != null && newest.end().compareTo(LONGEST_TIMELINE) > 0) {
                onFailed(Failures.timelineTooLong(url, LONGEST_TIMELINE));
                return;
              }
              place(
                  manifest,
                  continuity -> {
                    askedUrl = url;
                    responseHeaders = fetched.response().headers();
                    onRead(manifest, continuity);
                  });
            },
            ifUnreadable);
    ManifestLoad.read(fetcher, links, fetched.body().toArray(), context, reply);
  }

  /** Tells a lagging copy from a restart by the origin's bytes, where the text cannot. */
  private void place(Manifest reading, Consumer<Continuity> then) {
    if (!reading.continuityIsGuess()) {
      then.accept(reading.continuity());
      return;
    }
    owner.compareRun(
        reading,
        verdict ->
            then.accept(
                switch (verdict) {
                  case SAME -> Continuity.STALE;
                  case DIFFERENT -> Continuity.RESTARTED;
                  default -> reading.continuity();
                }));
  }

  private void onRead(Manifest reading, Continuity continuity) {
    Manifest before = current;
    Manifest manifest = before != null && continuity == Continuity.STALE ? before : reading;
    boolean restarted = continuity == Continuity.RESTARTED;
    freshAt = blocking || !manifest.live() ? loop.nanoTime() : askedAt;
    current = manifest;
    failures = 0;
    if (restarted) {
      publishing.reset();
    }
    dueAt = nextReading(manifest, before);
    List<Reply<Manifest>> replies = finish();
    owner.onAnswered();
    if (manifest != before) {
      owner.onManifest(manifest, restarted);
    }
    replies.forEach(reply -> reply.ok(manifest));
    takeBlocked(manifest, restarted ? NEVER : LONG_AGO)
        .forEach(waiter -> waiter.reply.ok(manifest));
  }

  private long nextReading(Manifest manifest, @Nullable Manifest before) {
    Duration interval = manifest.refresh().interval();
    if (interval == null) {
      return NEVER;
    }
    long now = loop.nanoTime();
    ServerControl control = manifest.serverControl();
    if (control != null && control.canBlockReload()) {
      ServerControl earlier = before == null ? null : before.serverControl();
      boolean ignored =
          blocking
              && earlier != null
              && !control.lists(
                  earlier.nextSequence(), control.partTarget() == null ? -1 : earlier.nextPart());
      return ignored ? askedAt + NUDGE_PAUSE : Math.max(now, askedAt + LEAST_PAUSE);
    }
    MediaSegment newest = owner.newest(manifest);
    if (newest == null) {
      return now + Math.max(interval.toNanos(), SECOND / 2);
    }
    publishing.observe(askedAt, newest.end().toNanos(), newest.duration().toNanos());
    return Math.max(
        now + LEAST_PAUSE, Math.min(publishing.nextReading(), now + 2 * targetOf(manifest)));
  }

  private void onFailed(LoadException failure) {
    failures++;
    long pause = Math.min(MAX_ERROR_PAUSE, failures * SECOND / 2);
    dueAt = loop.nanoTime() + Math.max(pause, failure.retryAfter().orElse(Duration.ZERO).toNanos());
    List<Reply<Manifest>> replies = finish();
    if (failure.code() != LoadException.Code.ABORTED) {
      owner.onFailure(failure);
    }
    replies.forEach(reply -> reply.failed(failure));
    if (failures > 1) {
      takeBlocked(null, NEVER).forEach(waiter -> waiter.reply.failed(failure));
    }
  }

  private List<Reply<Manifest>> finish() {
    fetching = false;
    blocking = false;
    shunnedUrl = null;
    List<Reply<Manifest>> replies = waiting;
    waiting = new ArrayList<>(0);
    followUntil(followUntil);
    return replies;
  }

  /** Removes the blocking reloads that a manifest answers, or that have run out by a time. */
  private List<Waiter> takeBlocked(@Nullable Manifest manifest, long time) {
    if (blocked.isEmpty()) {
      return List.of();
    }
    List<Waiter> taken =
        blocked.stream()
            .filter(
                waiter -> waiter.until <= time || (manifest != null && answers(manifest, waiter)))
            .toList();
    blocked.removeAll(taken);
    return taken;
  }

  private static boolean answers(Manifest manifest, Waiter waiter) {
    ServerControl control = manifest.serverControl();
    return control == null || !manifest.live() || control.lists(waiter.sequence, waiter.part);
  }
}
