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
import dev.segswarm.player.internal.read.OriginBandwidth;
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
  /** What Apple recommends. A master playlist does not say how long its segments are. */
  private static final Duration USUAL_SEGMENT = Duration.ofSeconds(6);

  final Listeners<Object> listeners;
  final LoopCalls calls;

  /** The renditions whose segments have been listed, by id. */
  final Map<String, OpenRendition> listed = new ConcurrentHashMap<>();

  /** By the id of the rendition that each goes on from, in the next DASH period. */
  final Map<String, OpenRendition> successors = new ConcurrentHashMap<>();

  volatile List<MediaTrack> tracks = List.of();
  volatile Map<TrackType, OpenRendition> selected = Map.of();
  volatile @Nullable Duration duration;
  final OriginBandwidth bandwidth;

  private final Engine engine;
  private final String url;
  private final StreamOptions options;
  private final Adaptation adaptation;
  private final Map<String, Long> edges = new ConcurrentHashMap<>();
  private final Set<OpenRendition> awaited = ConcurrentHashMap.newKeySet();
  private final Alarm awaiting;
  private volatile @Nullable Session session;
  private Duration periodTime = Duration.ZERO;

  Selection(Engine engine, String url, StreamOptions options) {
    this.engine = engine;
    this.url = url;
    this.options = options;
    bandwidth = new OriginBandwidth(engine);
    adaptation =
        new Adaptation(
            options.chooser != null ? options.chooser : QualityChooser.standard(), options);
    listeners = new Listeners<>(engine.callbacks());
    calls = new LoopCalls(engine);
    awaiting = new Alarm(engine.loop(), this::followAwaited);
  }

  Session session() {
    return Objects.requireNonNull(session);
  }

  /** Replies once the segments of the tracks to begin with are known. */
  void open(Source source, Reply<Manifest> reply) {
    Session opened = new Session(engine, source, TrackOptions.Role.VIEWER, this);
    session = opened;
    opened.open(
        Reply.of(
            top -> {
              periodTime = Choice.startOf(top, opened.now());
              onTop();
              List<Rendition> chosen = choose(top);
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

  /** The chooser's answer for a player that reads segments by itself. Any thread may ask. */
  Rendition chooseQuality(Duration buffered) {
    List<Rendition> among = tracks.stream().map(track -> track.rendition).toList();
    List<Rendition> mains = Choice.mains(among);
    OpenRendition main = mains.isEmpty() ? null : selected.get(mains.get(0).type());
    if (main == null) {
      throw new IllegalStateException("no video or audio is selected whose quality could change");
    }
    return adapt(among, main, buffered, bandwidth.believed());
  }

  private Rendition adapt(
      List<Rendition> among, OpenRendition current, Duration buffered, long link) {
    Listing listing = current.listing();
    if (listing == null) {
      return current.declared();
    }
    long others =
        selected.values().stream()
            .map(OpenRendition::declared)
            .filter(other -> other.type() != current.declared().type())
            .mapToLong(other -> other.traits().bitrate())
            .sum();
    Duration part = listing.live() ? listing.partTarget() : null;
    return adaptation.choose(
        among,
        current.declared(),
        buffered,
        part != null ? part : Duration.ofNanos(listing.target()),
        link == 0 ? 0 : Math.max(1, link - others),
        listing.live());
  }

  /** The renditions to begin with. */
  private List<Rendition> choose(Manifest top) {
    List<Rendition> among = Choice.at(top, periodTime);
    // Another stream of the node may have measured the link.
    long link = (long) (engine.originBytesPerSecond() * Byte.SIZE);
    Duration segment = top.refresh().targetDuration();
    Duration assumed = segment.isZero() ? USUAL_SEGMENT : segment;
    return options.choose(
        among,
        main ->
            options.chooser == null
                ? main
                : adaptation.choose(among, main, Duration.ZERO, assumed, link, top.live()));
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
    if (event instanceof LoaderEvent.SegmentLoaded loaded) {
      bandwidth.onLoaded(loaded);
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
