package dev.segswarm.player;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Listeners;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.player.internal.Choice;
import dev.segswarm.player.internal.Failures;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Session;
import dev.segswarm.player.internal.SessionListener;
import dev.segswarm.player.internal.Source;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A Java player's session and choice of tracks. Kept on the loop; its fields are for any thread.
 */
final class Selection implements SessionListener {
  final Listeners<Object> listeners;
  final LoopCalls calls;

  /** The renditions whose segments have been listed, by id. */
  final Map<String, OpenRendition> listed = new ConcurrentHashMap<>();

  /** By the id of the rendition that each goes on from, in the next DASH period. */
  final Map<String, OpenRendition> successors = new ConcurrentHashMap<>();

  volatile List<MediaTrack> tracks = List.of();
  volatile Map<TrackType, OpenRendition> selected = Map.of();
  volatile @Nullable Duration duration;
  volatile long bitsPerSecond;

  private final Engine engine;
  private final String url;
  private final Map<String, Long> edges = new ConcurrentHashMap<>();
  private final Set<OpenRendition> awaited = ConcurrentHashMap.newKeySet();
  private final Alarm awaiting;
  private volatile @Nullable Session session;
  private Duration periodTime = Duration.ZERO;

  Selection(Engine engine, String url) {
    this.engine = engine;
    this.url = url;
    listeners = new Listeners<>(engine.callbacks());
    calls = new LoopCalls(engine);
    awaiting = new Alarm(engine.loop(), this::followAwaited);
  }

  Session session() {
    return Objects.requireNonNull(session);
  }

  /** Replies once the segments of the tracks to begin with are known. */
  void open(Source source, StreamOptions options, Reply<Manifest> reply) {
    Session opened = new Session(engine, source, TrackOptions.Role.VIEWER, this);
    session = opened;
    opened.open(
        Reply.of(
            top -> {
              periodTime = Choice.startOf(top, opened.now());
              onTop();
              List<Rendition> chosen = options.choose(Choice.at(top, periodTime));
              if (chosen.isEmpty()) {
                reply.failed(Failures.notListed(url, "track that can be played"));
              }
              int[] left = {chosen.size()};
              for (Rendition rendition : chosen) {
                select(rendition, Reply.of(ready -> okIfLast(left, top, reply), reply::failed));
              }
            },
            reply::failed));
  }

  void select(Rendition declared, Reply<Listing> reply) {
    OpenRendition rendition = session().rendition(declared.id());
    if (rendition == null) {
      reply.failed(Failures.notListed(url, "track " + declared.id()));
      return;
    }
    Reply<Listing> ready =
        Reply.of(
            listing -> {
              choose(declared.type(), rendition);
              rendition.warmUp();
              prepareSuccessor(rendition);
              rendition.followUntil(engine.loop().nanoTime() + 3 * listing.target());
              session().playbacks().select(declared.type(), rendition);
              reply.ok(listing);
            },
            reply::failed);
    rendition.fresh(Hints.NONE, ready);
  }

  void choose(TrackType type, @Nullable OpenRendition rendition) {
    if (selected.get(type) != rendition) {
      Map<TrackType, OpenRendition> next = new EnumMap<>(TrackType.class);
      next.putAll(selected);
      next.compute(type, (key, before) -> rendition);
      selected = next;
    }
  }

  /** The player is at a time, which may lie in another period. */
  void moveTo(Duration time) {
    periodTime = time;
    if (!session().top().kind().isHls()) {
      onTop();
    }
  }

  /** Keeps the selected live tracks current for a player that has no segment to read just now. */
  void keepFollowing() {
    for (OpenRendition rendition : selected.values()) {
      Listing listing = rendition.listing();
      if (listing != null && listing.live()) {
        rendition.followUntil(engine.loop().nanoTime() + 3 * listing.target());
      }
    }
  }

  /** Follows a live track until it has more, however long its origin is away. Any thread. */
  void awaitMore(OpenRendition rendition) {
    if (awaited.add(rendition)) {
      engine.loop().execute(this::followAwaited);
    }
  }

  @Override
  public void onTop() {
    Manifest top = session().top();
    duration = top.duration() != null ? top.duration() : duration;
    List<MediaTrack> now = Choice.at(top, periodTime).stream().map(MediaTrack::new).toList();
    boolean changed = !tracks.isEmpty() && !now.equals(tracks);
    tracks = now;
    if (changed) {
      listed.keySet().removeIf(id -> top.rendition(id) == null);
      successors.keySet().retainAll(listed.keySet());
      edges.keySet().retainAll(listed.keySet());
      selected.values().forEach(this::followIntoPeriod);
      listeners.emit(new StreamEvent.TracksChanged());
    }
  }

  @Override
  public void onListed(OpenRendition rendition) {
    Listing listing = Objects.requireNonNull(rendition.listing());
    String id = rendition.declared().id();
    listed.put(id, rendition);
    duration = session().top().duration() == null ? listing.manifest().duration() : duration;
    if (selected.containsValue(rendition)) {
      prepareSuccessor(rendition);
    }
    long edge = listing.edge(session().now());
    Long before = edges.put(id, edge);
    if (before != null && before != edge) {
      awaited.remove(rendition);
      listeners.emit(new StreamEvent.SegmentsAdded(new MediaTrack(rendition.declared())));
    }
  }

  /** Makes sure that a player can step from a rendition into the next period. */
  void prepareSuccessor(OpenRendition rendition) {
    OpenRendition successor = session().successor(rendition);
    if (successor != null) {
      successors.put(rendition.declared().id(), successor);
      successor.prepare(Reply.ignored());
    }
  }

  @Override
  public void onRestart(OpenRendition rendition) {
    listeners.emit(new StreamEvent.Restarted(new MediaTrack(rendition.declared())));
  }

  @Override
  public void onManifestFailure(LoadException failure) {
    listeners.emit(new StreamEvent.ManifestFailed(failure));
  }

  @Override
  public void onLoaderEvent(LoaderEvent event) {
    if (event instanceof LoaderEvent.SegmentLoaded) {
      bitsPerSecond = (long) (engine.originBytesPerSecond() * Byte.SIZE);
    }
    listeners.emit(event);
  }

  @Override
  public void onClosed() {
    awaiting.stop();
    calls.close(Failures.closed(url));
  }

  void close() {
    calls.close(Failures.closed(url));
    engine
        .loop()
        .execute(
            () -> {
              if (session != null) {
                session.close();
              }
            });
  }

  private void followAwaited() {
    for (OpenRendition rendition : awaited) {
      Listing listing = rendition.listing();
      if (listing != null
          && listing.live()
          && selected.containsValue(rendition)
          && !session().isClosed()) {
        rendition.followUntil(engine.loop().nanoTime() + 2 * listing.target());
        awaiting.setFor(engine.loop().nanoTime() + listing.target());
        // The clock alone may have brought a segment.
        onListed(rendition);
      } else {
        awaited.remove(rendition);
      }
    }
  }

  /** Selects the track of the current period that is most like one of another period. */
  private void followIntoPeriod(OpenRendition old) {
    Rendition was = old.declared();
    Rendition best = null;
    for (MediaTrack track : tracks) {
      Rendition candidate = track.rendition;
      if (candidate.type() == was.type()
          && (best == null || distance(candidate, was) < distance(best, was))) {
        best = candidate;
      }
    }
    if (best != null && !tracks.contains(new MediaTrack(was))) {
      OpenRendition next = session().rendition(best);
      choose(was.type(), next);
      next.prepare(Reply.ignored());
    }
  }

  private static long distance(Rendition one, Rendition other) {
    boolean sameLanguage = one.traits().language().equals(other.traits().language());
    return Math.abs(one.traits().bitrate() - other.traits().bitrate())
        + (sameLanguage ? 0 : Integer.MAX_VALUE);
  }

  private static void okIfLast(int[] left, Manifest top, Reply<Manifest> reply) {
    if (--left[0] == 0) {
      reply.ok(top);
    }
  }
}
