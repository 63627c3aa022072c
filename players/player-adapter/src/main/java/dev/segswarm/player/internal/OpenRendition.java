package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.identity.StartTimeNames;
import dev.segswarm.transport.internal.wire.SegmentNames;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One rendition of an open stream: its segments, the server they come from, and its queues. */
public final class OpenRendition {

  private static final long REROUTE_PAUSE = 2 * SECOND;

  private final Session session;
  private final ManifestFeed feed;
  private final boolean ownPlaylist;
  private final Window segmentWindow = new Window();
  private final Window partWindow = new Window();
  private final IndexLoad index;
  private final List<Reply<Listing>> awaitingIndex = new ArrayList<>(0);
  private volatile Rendition declared;
  private volatile @Nullable Listing listing;
  private @Nullable SegmentQueue segmentQueue;
  private @Nullable SegmentQueue partQueue;
  private int server;
  private long reroutedAt = LONG_AGO;
  private boolean rerouting;
  private long wantedAt = LONG_AGO;

  OpenRendition(Session session, Rendition declared) {
    this.session = session;
    this.declared = declared;
    index = new IndexLoad(session);
    ownPlaylist = declared.playlist() != null;
    feed = ownPlaylist ? session.newFeed(new Playlist()) : session.topFeed();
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
    if (known != null) {
      reply.ok(known);
    } else if (ownPlaylist) {
      fresh(Hints.NONE, reply);
    } else {
      awaitingIndex.add(reply);
      if (awaitingIndex.size() == 1) {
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
    feed.fresh(hints, Reply.of(listed::ok, failure -> renewAndRetry(failure, hints, listed)));
  }

  /** The listing once it has a segment, or a part of it; {@code part} is -1 for the whole. */
  public void listing(long sequence, int part, Hints hints, Reply<Listing> reply) {
    Reply<Manifest> listed = Reply.of(manifest -> prepare(reply), reply::failed);
    feed.listing(sequence, part, hints, Reply.of(listed::ok, f -> renewAndRetry(f, hints, listed)));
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
    return listed != null ? listed : (parts ? partWindow : segmentWindow).departed(number);
  }

  /** Joins the swarms of its segments or its parts. It must have been prepared. */
  public SegmentQueue queue(boolean parts) {
    wantedAt = session.loop().nanoTime();
    SegmentQueue queue = openQueue(parts);
    if (queue == null) {
      Listing known = Objects.requireNonNull(listing);
      RenditionId id = session.identify(this, known, parts);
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
      segmentWindow.moveTo(known.list(false, now), segmentQueue);
      partWindow.moveTo(known.list(true, now), partQueue);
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
    declared = rendition;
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

  /** Steering has put the servers in a new order. */
  void preferFirstServer() {
    server = 0;
  }

  String urlOf(MediaSegment segment) {
    List<String> urls = segment.resource().urls();
    return urls.get(server % urls.size());
  }

  /** Whether a manifest is being read in the hope of better URLs. */
  boolean isRerouting() {
    return rerouting;
  }

  /** Turns to another server, or to newer tokens, after the origin has failed a segment. */
  void onOriginError(Segment failed, boolean parts, LoadException failure) {
    MediaSegment segment = find(failed.sequence().orElse(-1), parts);
    boolean ourFault =
        switch (failure.code()) {
          case HTTP_STATUS, NETWORK, TIMEOUT -> false;
          default -> true;
        };
    if (ourFault || segment == null || !failed.url().startsWith(urlOf(segment))) {
      return;
    }
    // A request that was under way at the last turn must not turn us back to its own server.
    if (!failure.url().startsWith(urlOf(segment))
        && segment.resource().urls().stream().anyMatch(failure.url()::startsWith)) {
      return;
    }
    long now = session.loop().nanoTime();
    Resource playlist = declared.playlist();
    boolean hasCopies = playlist != null && playlist.urls().size() > 1;
    if (segment.resource().urls().size() > 1 && !Failures.isDenial(failure)) {
      server++;
      session.loop().execute(() -> session.onRerouted(this));
    } else if (!rerouting && now - reroutedAt >= REROUTE_PAUSE) {
      Reply<Manifest> done = Reply.of(manifest -> rerouted(), again -> rerouted());
      if (Failures.isDenial(failure)) {
        rerouting = true;
        server++;
        feed.reload(Hints.NONE, Reply.of(done::ok, f -> renewAndRetry(f, Hints.NONE, done)));
      } else if (hasCopies) {
        rerouting = true;
        feed.failOver(done);
      }
    }
  }

  private void rerouted() {
    rerouting = false;
    reroutedAt = session.loop().nanoTime();
    session.onRerouted(this);
  }

  /** A playlist's own URL may carry a token that only a new master playlist replaces. */
  private void renewAndRetry(LoadException failure, Hints hints, Reply<Manifest> reply) {
    Resource before = declared.playlist();
    if (before == null || !Failures.isDenial(failure)) {
      reply.failed(failure);
      return;
    }
    session.renew(
        () -> {
          if (before.equals(declared.playlist())) {
            reply.failed(failure);
          } else {
            feed.reload(hints, reply);
          }
        });
  }

  /** Lists a rendition whose segments the top manifest gives, perhaps through an index. */
  private void list() {
    index.complete(declared, Reply.of(this::listed, this::indexFailed));
  }

  private void listed(Rendition media) {
    Manifest top = session.top();
    Listing next = top.kind().isHls() ? session.place(top, listing) : new Listing(top, media, 0);
    session.onManifestRead(this);
    publish(next);
    takeAwaiting().forEach(reply -> reply.ok(next));
  }

  private void indexFailed(LoadException failure) {
    session.onManifestFailure(this, failure, done -> prepare(Reply.always(done)));
    takeAwaiting().forEach(reply -> reply.failed(failure));
  }

  private List<Reply<Listing>> takeAwaiting() {
    List<Reply<Listing>> replies = List.copyOf(awaitingIndex);
    awaitingIndex.clear();
    return replies;
  }

  private void publish(Listing next) {
    listing = next;
    slide();
    session.onListed(this);
  }

  private void restart() {
    index.forget();
    segmentWindow.reset();
    partWindow.reset();
    session.onRestart(this);
    queues().forEach(SegmentQueue::restart);
  }

  private List<SegmentQueue> queues() {
    return Stream.of(segmentQueue, partQueue).filter(Objects::nonNull).toList();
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
      return session.newestOf(playlist);
    }

    @Override
    public void onAnswered() {
      session.onManifestRead(OpenRendition.this);
    }

    @Override
    public void onManifest(Manifest playlist) {
      if (listing == null) {
        session.warnOf(playlist);
      }
      if (playlist.continuity() == Continuity.RESTARTED) {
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
