package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.history.Editions;
import dev.segswarm.player.internal.history.OriginSamples;
import dev.segswarm.player.internal.history.OriginSamples.Verdict;
import dev.segswarm.player.internal.history.SegmentHistory;
import dev.segswarm.player.internal.identity.StartTimeNames;
import dev.segswarm.transport.internal.wire.SegmentNames;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One rendition of an open stream: its segments, the server they come from, and its queues. */
public final class OpenRendition {

  private final Session session;
  private final ManifestFeed feed;
  private final boolean ownPlaylist;
  private final Failover failover;
  private final OriginSamples samples;
  private final SegmentHistory segmentHistory;
  private final SegmentHistory partHistory;
  private final IndexLoad index;
  private final List<Reply<Listing>> awaiting = new ArrayList<>(0);
  private volatile Rendition declared;
  private volatile @Nullable Listing listing;
  private @Nullable SegmentQueue segmentQueue;
  private @Nullable SegmentQueue partQueue;
  private @Nullable Manifest lastReading;
  private boolean indexing;
  private boolean searchingStore;

  /** Numbers came to mean other bytes while the swarms were left. */
  private boolean storeIsOutdated;

  private long wantedAt = LONG_AGO;

  OpenRendition(Session session, Rendition declared) {
    this.session = session;
    this.declared = declared;
    index = new IndexLoad(session);
    ownPlaylist = declared.playlist() != null;
    feed = ownPlaylist ? session.newFeed(new Playlist()) : session.topFeed();
    failover =
        new Failover(
            session.loop(),
            feed,
            () -> this.declared.playlist(),
            session::renew,
            () -> session.onRerouted(this));
    samples = new OriginSamples(session.engine(), session.source().namedBy(), failover::urlOf);
    Editions editions = session.top().kind().isHls() ? new Editions() : session.editions();
    segmentHistory = new SegmentHistory(session.loop(), samples, editions, false, new Held(false));
    partHistory = new SegmentHistory(session.loop(), samples, new Editions(), true, new Held(true));
  }

  /** As the top manifest describes it. Any thread may ask. */
  public Rendition declared() {
    return declared;
  }

  /** Null until it is {@link #prepare prepared}. Any thread may ask. */
  public @Nullable Listing listing() {
    return listing;
  }

  /** The manifest that lists its segments. */
  public ManifestFeed feed() {
    return feed;
  }

  /** Gets the playlist or the index, unless the segments are known. */
  public void prepare(Reply<Listing> reply) {
    Listing known = listing;
    if (known != null && !indexing && !searchingStore) {
      reply.ok(known);
    } else if (ownPlaylist && known == null) {
      fresh(Hints.NONE, reply);
    } else {
      awaiting.add(reply);
      if (!indexing && !searchingStore) {
        list();
      }
    }
  }

  /** Runs a task once it is prepared or has failed, or as soon as its index proves to be long. */
  void prepareBriefly(Runnable task) {
    AtomicBoolean ran = new AtomicBoolean();
    Runnable once =
        () -> {
          if (!ran.getAndSet(true)) {
            task.run();
          }
        };
    prepare(Reply.of(known -> once.run(), failure -> once.run()));
    if (!ran.get()) {
      index.ifSlow(once);
    }
  }

  /** The listing as it is at the origin now. */
  public void fresh(Hints hints, Reply<Listing> reply) {
    Reply<Manifest> listed = Reply.of(manifest -> prepare(reply), reply::failed);
    feed.fresh(
        hints, Reply.of(listed::ok, failure -> failover.renewAndRetry(failure, hints, listed)));
  }

  /** The listing once it has a segment, or a part of it; {@code part} is -1 for the whole. */
  public void listing(long sequence, int part, Hints hints, Reply<Listing> reply) {
    Reply<Manifest> listed = Reply.of(manifest -> prepare(reply), reply::failed);
    feed.listing(
        sequence, part, hints, Reply.of(listed::ok, f -> failover.renewAndRetry(f, hints, listed)));
  }

  /** Keeps a live rendition's listing current until a time on the loop's clock. */
  public void followUntil(long time) {
    feed.followUntil(time);
    session.steer();
  }

  /** A segment or part by its number, also one that has just left a live window. */
  public @Nullable MediaSegment find(long number, boolean parts) {
    Listing known = listing;
    MediaSegment listed = known == null ? null : known.list(parts, session.now()).byNumber(number);
    return listed != null ? listed : history(parts).departed(number);
  }

  /** Runs a task once the store is known to hold no other bytes than the listing names. */
  public void whenChecked(boolean parts, Runnable task) {
    history(parts).whenSettled(task);
  }

  SegmentHistory history(boolean parts) {
    return parts ? partHistory : segmentHistory;
  }

  /** The edition of the listing, which is going to a player. */
  Edition handOut() {
    return new Edition(segmentHistory.editions().handOut(), partHistory.editions().handOut());
  }

  /** Joins the swarms of its segments or its parts. It must have been prepared. */
  public SegmentQueue queue(boolean parts) {
    wantedAt = session.loop().nanoTime();
    SegmentQueue queue = openQueue(parts);
    if (queue == null) {
      Listing known = Objects.requireNonNull(listing);
      RenditionId id = session.names().claim(declared, known, parts);
      Duration partTarget = known.partTarget();
      TrackOptions options =
          new TrackOptions(
              session.role(),
              Labels.of(declared) + (parts ? " parts" : ""),
              declared.traits().bitrate(),
              parts && partTarget != null ? partTarget : Duration.ofNanos(known.target()),
              known.live(),
              known.manifest().kind().isHls()
                  ? SegmentNames.DECIMAL
                  : new StartTimeNames(number -> find(number, false)),
              session.site().venueOf(id),
              declared.type() != TrackType.TEXT);
      queue = new SegmentQueue(session, this, parts, id, options);
      segmentQueue = parts ? segmentQueue : queue;
      partQueue = parts ? queue : partQueue;
      session.onJoined(this);
      checkStore(queue);
    }
    return queue;
  }

  /** The queue, if its swarms have been joined. */
  public @Nullable SegmentQueue openQueue(boolean parts) {
    return parts ? partQueue : segmentQueue;
  }

  /** Joins the swarms before any segment is asked for, so that peers are there by then. */
  public void warmUp() {
    prepare(
        Reply.of(
            known -> {
              if (!session.isClosed()) {
                queue(false);
                if (known.live() && known.partTarget() != null) {
                  queue(true);
                }
              }
            },
            failure -> {}));
  }

  /** Drops from the store what has left a live window. */
  public void slide() {
    Listing known = listing;
    if (known != null && known.live()) {
      Instant now = session.now();
      for (boolean parts : new boolean[] {false, true}) {
        long floor = history(parts).slideTo(known.list(parts, now));
        SegmentQueue queue = openQueue(parts);
        if (floor >= 0 && queue != null) {
          queue.track().forgetBefore(floor);
        }
      }
    }
  }

  /** When a queue was last asked for, on the loop's clock. */
  long wantedAt() {
    return wantedAt;
  }

  boolean inUse() {
    return (segmentQueue != null && segmentQueue.inUse())
        || (partQueue != null && partQueue.inUse());
  }

  /** Leaves the swarms, and stops following the playlist. */
  public void leave() {
    for (SegmentQueue queue : queues()) {
      queue.close();
    }
    segmentQueue = null;
    partQueue = null;
    if (ownPlaylist) {
      feed.unfollow();
    }
    session.onLeft(this);
  }

  void close() {
    leave();
    session.faults().clear(this);
    if (ownPlaylist) {
      feed.close();
    }
  }

  /** Takes in a new reading of the top manifest. */
  void redeclare(Rendition rendition, boolean restarted) {
    Resource before = declared.playlist();
    Resource oldIndex = declared.pendingIndex();
    declared = rendition;
    Resource newIndex = rendition.pendingIndex();
    if (oldIndex != null
        && (newIndex == null || !segmentHistory.areSame(oldIndex, newIndex, false))) {
      index.forget();
    }
    if (ownPlaylist) {
      Resource after = rendition.playlist();
      if (before != null && after != null && !before.equals(after)) {
        feed.resetRoute();
        boolean moved = !Urls.withoutQuery(before.url()).equals(Urls.withoutQuery(after.url()));
        if (moved && inUse()) {
          // An on-demand playlist would otherwise go on naming the old server.
          feed.reload(Hints.NONE, Reply.ignored());
        }
      }
    } else if (listing != null) {
      if (restarted) {
        restart();
      }
      list();
    }
  }

  Failover failover() {
    return failover;
  }

  /** Lists a rendition whose segments the top manifest gives, perhaps through an index. */
  private void list() {
    indexing = true;
    index.complete(declared, Reply.of(this::listed, this::indexFailed));
  }

  private void listed(Rendition media) {
    indexing = false;
    Manifest top = session.top();
    Listing next = top.kind().isHls() ? session.place(top, listing) : new Listing(top, media, 0);
    session.onManifestRead(this);
    publish(next);
  }

  private void indexFailed(LoadException failure) {
    indexing = false;
    session.onManifestFailure(this, failure, done -> prepare(Reply.always(done)));
    takeAwaiting().forEach(reply -> reply.failed(failure));
  }

  private List<Reply<Listing>> takeAwaiting() {
    List<Reply<Listing>> replies = List.copyOf(awaiting);
    awaiting.clear();
    return replies;
  }

  private void publish(Listing next) {
    boolean first = listing == null;
    listing = next;
    boolean reread = feed.current() != lastReading;
    lastReading = feed.current();
    if (!session.source().isStored()) {
      segmentHistory.onReading(next.manifest(), next.media(), reread);
      partHistory.onReading(next.manifest(), next.media(), reread);
    }
    slide();
    if (first) {
      searchingStore = true;
      session.names().findInStore(declared, next, samples, this::announce);
    } else if (!searchingStore) {
      announce();
    }
  }

  private void announce() {
    searchingStore = false;
    session.onListed(this);
    if (!indexing) {
      takeAwaiting().forEach(reply -> reply.ok(Objects.requireNonNull(listing)));
    }
  }

  private void restart() {
    segmentHistory.restart();
    partHistory.restart();
    dropAll();
  }

  private void dropAll() {
    index.forget();
    storeIsOutdated |= segmentQueue == null && wantedAt != LONG_AGO;
    session.onRestart(this);
    queues().forEach(SegmentQueue::restart);
  }

  /** Holds a new queue back until the store's content is known to be this stream's. */
  private void checkStore(SegmentQueue queue) {
    if (session.source().isStored()) {
      return;
    }
    if (storeIsOutdated && !queue.carriesParts()) {
      storeIsOutdated = false;
      queue.restart();
    }
    SegmentHistory history = history(queue.carriesParts());
    history.onJoined(queue.key());
    if (!history.isSettled()) {
      queue.pause();
      history.whenSettled(
          () -> {
            queue.resume();
            session.onRerouted(this);
          });
    }
  }

  private List<SegmentQueue> queues() {
    return Stream.of(segmentQueue, partQueue).filter(Objects::nonNull).toList();
  }

  private final class Held implements SegmentHistory.Owner {
    private final boolean parts;

    Held(boolean parts) {
      this.parts = parts;
    }

    @Override
    public Instant now() {
      return session.now();
    }

    @Override
    public boolean hasSameCopies() {
      return Choice.hasPathways(session.top());
    }

    @Override
    public void forget(LongPredicate numbers) {
      SegmentQueue queue = openQueue(parts);
      if (queue != null) {
        queue.forget(numbers);
        session.onForgotten(OpenRendition.this);
      } else {
        storeIsOutdated |= !parts && wantedAt != LONG_AGO;
      }
    }

    @Override
    public void onReplaced() {
      if (session.isClosed()) {
        return;
      }
      boolean indexed = declared.pendingIndex() != null;
      session.fetcher().forgetHeaders();
      dropAll();
      if (indexed) {
        list();
      }
    }
  }

  private final class Playlist implements ManifestFeed.Owner {
    @Override
    public List<String> urls() {
      return Objects.requireNonNull(declared.playlist()).urls();
    }

    @Override
    public Manifest master() {
      return session.top();
    }

    @Override
    public @Nullable MediaSegment newest(Manifest playlist) {
      return Listing.newestOf(playlist);
    }

    @Override
    public void onAnswered() {
      session.onManifestRead(OpenRendition.this);
    }

    @Override
    public void compareRun(Manifest playlist, Consumer<Verdict> then) {
      segmentHistory.compareRun(playlist.renditions().get(0), then);
    }

    @Override
    public void onManifest(Manifest playlist, boolean restarted) {
      if (listing == null) {
        session.warnOf(playlist);
      } else {
        session.fetcher().forgetHeaders();
      }
      if (restarted) {
        restart();
      }
      publish(session.place(playlist, listing));
    }

    @Override
    public void onFailure(LoadException failure) {
      session.onManifestFailure(
          OpenRendition.this, failure, done -> feed.reload(Hints.NONE, Reply.always(done)));
      if (Failures.isDenial(failure)) {
        session.renew(() -> {});
      }
    }
  }
}
