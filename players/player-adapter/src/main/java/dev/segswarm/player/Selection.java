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
import dev.segswarm.player.internal.read.Step;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A Java player's session and choice of tracks. Kept on the loop; its fields are for any thread.
 */
final class Selection implements SessionListener {
  final Listeners<Object> listeners;
  final LoopCalls calls;
  final Adaptation adaptation;
  final Readers readers;

  /** The renditions whose segments have been listed, by id. */
  final Map<String, OpenRendition> listed = new ConcurrentHashMap<>();

  /** By the id of the rendition that each goes on from, in the next DASH period. */
  final Map<String, OpenRendition> successors = new ConcurrentHashMap<>();

  volatile List<MediaTrack> tracks = List.of();
  volatile Map<TrackType, OpenRendition> selected = Map.of();
  volatile @Nullable Duration duration;

  private final Engine engine;
  private final String url;
  private final StreamOptions options;
  private final Set<String> requested = ConcurrentHashMap.newKeySet();
  private final Map<String, Long> edges = new ConcurrentHashMap<>();
  private final Set<OpenRendition> awaited = ConcurrentHashMap.newKeySet();
  private final Alarm awaiting;
  private volatile @Nullable Session session;
  private Duration periodTime = Duration.ZERO;

  Selection(Engine engine, String url, StreamOptions options) {
    this.engine = engine;
    this.url = url;
    this.options = options;
    listeners = new Listeners<>(engine.callbacks());
    calls = new LoopCalls(engine);
    adaptation = new Adaptation(engine, options, () -> session().top(), () -> selected.values());
    readers = new Readers(engine, calls, adaptation, this::onPlaying);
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
              List<Rendition> chosen =
                  options.choose(renditions(), main -> adaptation.first(renditions(), main));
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

  private void select(Rendition declared, Reply<Listing> reply) {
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

  /** The selected video, or the audio of a stream without any. Any thread may ask. */
  @Nullable OpenRendition main() {
    List<Rendition> mains = Choice.mains(renditions());
    return mains.isEmpty() ? null : selected.get(mains.get(0).type());
  }

  /** Takes the player's own choice, which ends the automatic choice of that track's quality. */
  void selectByHand(Rendition declared, Reply<Listing> reply) {
    Reply<Listing> followed =
        Reply.of(
            listing -> {
              if (Choice.mains(renditions()).stream().anyMatch(r -> r.type() == declared.type())) {
                adaptation.setAutomatic(false);
              }
              readers.select(declared.type(), selected.get(declared.type()));
              reply.ok(listing);
            },
            reply::failed);
    select(declared, followed);
  }

  /** Gets the segments of a track that has never been selected, and announces them. Any thread. */
  void list(MediaTrack track) {
    if (!requested.add(track.id())) {
      return;
    }
    Reply<Listing> announce =
        Reply.of(
            listing -> listeners.emit(new StreamEvent.SegmentsAdded(track)),
            failure -> requested.remove(track.id()));
    engine
        .loop()
        .execute(
            () -> {
              OpenRendition rendition = session().rendition(track.id());
              if (rendition != null && !session().isClosed()) {
                rendition.prepare(announce);
              }
            });
  }

  /** Replies with how far the playhead is behind the live edge as it is now. */
  void distanceFromLiveEdge(Reply<Optional<Duration>> reply) {
    OpenRendition live =
        selected.values().stream().filter(Selection::isLive).findFirst().orElse(null);
    if (live == null) {
      reply.ok(Optional.empty());
      return;
    }
    Consumer<Listing> measure =
        listing -> {
          OptionalLong read = readers.position();
          OptionalLong position = read.isPresent() ? read : session().playbacks().position();
          reply.ok(
              position.isPresent() && listing.live()
                  ? Optional.of(
                      Duration.ofNanos(listing.edge(session().now()) - position.getAsLong()))
                  : Optional.empty());
        };
    if (live.feed().overdue() > 0) {
      live.fresh(Hints.NONE, Reply.of(measure, reply::failed));
    } else {
      live.prepare(Reply.of(measure, reply::failed));
    }
  }

  static boolean isLive(OpenRendition rendition) {
    Listing listing = rendition.listing();
    return listing != null && listing.live();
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
      requested.retainAll(listed.keySet());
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
    readers.onListed(rendition);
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
    readers.onRestart(rendition);
    listeners.emit(new StreamEvent.Restarted(new MediaTrack(rendition.declared())));
  }

  @Override
  public void onManifestFailure(LoadException failure) {
    listeners.emit(new StreamEvent.ManifestFailed(failure));
  }

  @Override
  public void onLoaderEvent(LoaderEvent event) {
    if (event instanceof LoaderEvent.SegmentLoaded loaded) {
      adaptation.bandwidth.onLoaded(loaded);
    }
    listeners.emit(event);
  }

  @Override
  public void onClosed() {
    awaiting.stop();
    calls.close(Failures.closed(url));
    readers.close();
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
    Rendition best = Choice.closest(was, renditions());
    if (best != null && !tracks.contains(new MediaTrack(was))) {
      OpenRendition next = session().rendition(best);
      choose(was.type(), next);
      next.prepare(Reply.ignored());
    }
  }

  List<Rendition> renditions() {
    return tracks.stream().map(track -> track.rendition).toList();
  }

  private void onPlaying(Step step) {
    choose(step.rendition().declared().type(), step.rendition());
    moveTo(Duration.ofNanos(step.start() + (step.end() - step.start()) / 2));
  }

  private static void okIfLast(int[] left, Manifest top, Reply<Manifest> reply) {
    if (--left[0] == 0) {
      reply.ok(top);
    }
  }
}
