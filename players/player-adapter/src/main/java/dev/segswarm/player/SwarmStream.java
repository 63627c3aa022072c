package dev.segswarm.player;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.Subscription;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.player.internal.Collector;
import dev.segswarm.player.internal.Fetched;
import dev.segswarm.player.internal.Fetcher;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.JvmSources;
import dev.segswarm.player.internal.Listing;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.Playbacks;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.SegmentQueue;
import dev.segswarm.player.internal.Session;
import dev.segswarm.player.internal.Source;
import dev.segswarm.storage.SegmentBytes;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A stream for one Java player. The player reads segments in the order in which it plays them; the
 * stream keeps those ahead queued, and takes each from peers for as long as the playhead allows.
 *
 * <p>Times are on the stream's own timeline. Futures fail with a {@link LoadException}. They
 * complete on a thread of the node, so a stage that depends on one must not wait for another.
 */
public final class SwarmStream implements AutoCloseable {
  private final Engine engine;
  private final Selection state;

  private SwarmStream(Engine engine, String url, StreamOptions options) {
    this.engine = engine;
    state = new Selection(engine, url, options);
  }

  /** Opens a stream with the default options. */
  public static CompletableFuture<SwarmStream> open(SwarmNode node, String url) {
    return open(node, url, StreamOptions.builder().build());
  }

  /**
   * Reads an HLS, DASH or Smooth Streaming manifest, selects tracks and joins their swarms. No
   * segment is loaded until one is read. Closing the node closes the stream.
   */
  public static CompletableFuture<SwarmStream> open(
      SwarmNode node, String url, StreamOptions options) {
    Engine engine = node.unwrap(Engine.class);
    Source source;
    try {
      source = JvmSources.of(engine, url, options.swarmId);
    } catch (LoadException e) {
      return CompletableFuture.failedFuture(e);
    }
    SwarmStream stream = new SwarmStream(engine, url, options);
    CompletableFuture<SwarmStream> opened =
        stream.state.calls.call(
            reply -> {
              stream.state.open(source, Reply.of(top -> reply.ok(stream), reply::failed));
              return Cancellable.NONE;
            });
    opened.whenComplete(
        (same, failure) -> {
          if (failure != null) {
            stream.close();
          }
        });
    return opened;
  }

  /** All tracks, in the manifest's order; in DASH, those of the period that is being read. */
  public List<MediaTrack> tracks() {
    return state.tracks;
  }

  /** The track of a kind that was selected or read last. */
  public Optional<MediaTrack> selected(MediaTrack.Kind kind) {
    return Optional.ofNullable(state.selected.get(MediaTrack.typeOf(kind)))
        .map(rendition -> new MediaTrack(rendition.declared()));
  }

  /**
   * Goes on in a track instead of the selected one of its kind. The queue and the swarm move at
   * once, and a reader goes on from the end of the last piece that it gave. Selecting a video ends
   * the automatic choice of quality. The future completes when the track's segments are known.
   */
  public CompletableFuture<MediaTrack> select(MediaTrack track) {
    Objects.requireNonNull(track, "track");
    return state.calls.call(
        reply -> {
          state.selectByHand(track.rendition, Reply.of(listing -> reply.ok(track), reply::failed));
          return Cancellable.NONE;
        });
  }

  /**
   * Leaves the quality of a reader to the options' {@link QualityChooser}, or to the standard one,
   * until a track is next selected in its place.
   */
  public void adaptQuality() {
    post(() -> state.adaptation.setAutomatic(true));
  }

  /** Stops loading a kind of track and closes its reader, as when subtitles are turned off. */
  public void deselect(MediaTrack.Kind kind) {
    post(
        () -> {
          state.choose(MediaTrack.typeOf(kind), null);
          state.readers.select(MediaTrack.typeOf(kind), null);
          session().playbacks().select(MediaTrack.typeOf(kind), null);
        });
  }

  /** Whether more segments may come. */
  public boolean isLive() {
    return state.selected.values().stream().anyMatch(Selection::isLive);
  }

  /** The length; empty while the stream is live. */
  public Optional<Duration> duration() {
    return isLive() ? Optional.empty() : Optional.ofNullable(state.duration);
  }

  /**
   * The selected track of a kind as one stream for a decoder. It begins where the player last
   * {@linkplain #seek sought} or {@linkplain #playhead said it was}; else at the start, or live
   * where the stream suggests. An earlier reader of that kind is closed.
   *
   * @throws IllegalStateException if no track of that kind is selected
   */
  public TrackReader reader(MediaTrack.Kind kind) {
    OpenRendition rendition = state.selected.get(MediaTrack.typeOf(kind));
    if (rendition == null) {
      boolean offered = tracks().stream().anyMatch(track -> track.kind() == kind);
      throw new IllegalStateException(
          offered
              ? "no " + kind + " track is selected; select one of tracks() first"
              : "the stream has no " + kind + " track of its own; its tracks are " + tracks());
    }
    return state.readers.create(session(), rendition);
  }

  /**
   * The segments that can be read now. The list does not change, and costs the same however long it
   * is. For a track that has never been selected it is empty at first: the track is then looked up,
   * and {@link StreamEvent.SegmentsAdded} follows.
   */
  public List<StreamSegment> segments(MediaTrack track) {
    return view(track, false);
  }

  /**
   * Whether {@link #segments} gives all that a track will ever have. False while it is live, and
   * until it has been selected or looked up.
   */
  public boolean isComplete(MediaTrack track) {
    OpenRendition rendition = state.listed.get(track.id());
    return rendition != null && !Selection.isLive(rendition);
  }

  /** The newest segments' parts in low-latency HLS, to be read instead of those segments. */
  public List<StreamSegment> parts(MediaTrack track) {
    return view(track, true);
  }

  /** The segment that plays at a time or, failing that, the first after it. */
  public Optional<StreamSegment> segmentAt(MediaTrack track, Duration position) {
    return view(track, false).at(position);
  }

  /**
   * What follows a segment in its track, or in the next DASH period; a part is followed by a part.
   * Empty at the end, or until {@link StreamEvent.SegmentsAdded} at the live edge and after a pause
   * that outlasted the window.
   */
  public Optional<StreamSegment> next(StreamSegment segment) {
    Optional<StreamSegment> next =
        SegmentView.of(segment.rendition, segment.isPart(), session().now()).after(segment);
    OpenRendition successor = state.successors.get(segment.rendition.declared().id());
    if (next.isEmpty() && successor != null) {
      next = SegmentView.of(successor, false, session().now()).stream().findFirst();
    }
    next = next.filter(found -> !mayHaveExpired(found));
    if (next.isEmpty()) {
      state.awaitMore(segment.rendition);
    }
    return next;
  }

  /** A segment's bytes, from the cache, peers or the origin. Cancel the future to withdraw. */
  public CompletableFuture<SegmentBytes> read(StreamSegment segment) {
    Objects.requireNonNull(segment, "segment");
    return state.calls.call(reply -> read(segment, new Collector(reply)));
  }

  /**
   * A segment's bytes as they arrive. Reading blocks, and throws a {@link LoadException} if the
   * segment fails. Close the stream to withdraw.
   */
  public InputStream stream(StreamSegment segment) {
    Objects.requireNonNull(segment, "segment");
    SegmentInput input = new SegmentInput(engine.loop());
    state.calls.<SegmentInput>call(
        input.wanted,
        Reply.of(SegmentInput::onComplete, input::onFailure),
        reply -> read(segment, input.feeding(reply)));
    return input;
  }

  /** A key or an initialization segment, from the origin. */
  public CompletableFuture<SegmentBytes> read(StreamResource resource) {
    Objects.requireNonNull(resource, "resource");
    return state.calls.call(
        reply -> {
          Fetcher fetcher = session().fetcher();
          Reply<Fetched> body = Reply.of(fetched -> reply.ok(fetched.body()), reply::failed);
          return resource.kind == RequestKind.KEY
              ? fetcher.fetch(resource.kind, resource.resource, Hints.NONE, body)
              : fetcher.header(resource.resource, Hints.NONE, body);
        });
  }

  /**
   * Says where the playhead is: when its speed changes, and about once a second. Without this the
   * stream assumes that the player plays what it has read, at normal speed.
   *
   * @param rate 1 for normal speed, 0 while paused or stalled
   */
  public void playhead(Duration position, double rate) {
    Playbacks.checkRate(rate);
    long nanos = position.toNanos();
    post(
        () -> {
          session().playbacks().playhead(nanos, rate);
          state.readers.playhead(nanos, rate);
          state.keepFollowing();
        });
  }

  /**
   * Says that the player has dropped its buffer and goes on from a time. The queue moves at once,
   * and readers go on with the segment that plays then.
   */
  public void seek(Duration position) {
    long nanos = position.toNanos();
    state.readers.announceSeek();
    post(
        () -> {
          state.readers.seek(nanos);
          session().playbacks().seek(nanos);
          state.moveTo(position);
        });
  }

  /**
   * The origin's speed in bits per second, or empty until it is known. Choose quality by this, not
   * by how long reads take: the cache is faster than any link, and peers get all the time there is.
   */
  public OptionalLong bandwidthEstimate() {
    long estimate = state.adaptation.bandwidth.measured();
    return estimate > 0 ? OptionalLong.of(estimate) : OptionalLong.empty();
  }

  /**
   * The track in which the next segment is best read, for a player that reads segments by itself.
   * It is the answer of the options' {@link QualityChooser}, or of the standard one, within the
   * options' limits. Nothing changes until the player {@linkplain #select selects} it.
   *
   * @param buffered how long the player can play without that segment
   * @throws IllegalStateException if the video, or the audio of a stream without any, is deselected
   */
  public MediaTrack chooseQuality(Duration buffered) {
    if (buffered.isNegative()) {
      throw new IllegalArgumentException("buffered must be 0 or more, not " + buffered);
    }
    OpenRendition main = state.main();
    if (main == null) {
      throw new IllegalStateException("no video or audio is selected whose quality could change");
    }
    return new MediaTrack(state.adaptation.next(state.renditions(), main, buffered, 0));
  }

  /** The stretches of a selected track that are in the cache, in order. */
  public CompletableFuture<List<TimeRange>> cachedRanges(MediaTrack track) {
    return ask(
        () -> {
          OpenRendition rendition = state.listed.get(track.id());
          SegmentQueue queue = rendition == null ? null : rendition.openQueue(false);
          return queue == null
              ? List.of()
              : SegmentView.of(rendition, false, session().now()).rangesOf(queue.track().held());
        });
  }

  /** How far the playhead is behind the newest media; empty on demand, or before the first read. */
  public CompletableFuture<Optional<Duration>> distanceFromLiveEdge() {
    return state.calls.call(
        reply -> {
          state.distanceFromLiveEdge(reply);
          return Cancellable.NONE;
        });
  }

  /** Listens to news of the stream. Listeners run in order, and a slow one harms no transfer. */
  public <E extends StreamEvent> Subscription on(Class<E> type, Consumer<? super E> listener) {
    return state.listeners.add(type, listener)::cancel;
  }

  /** Listens to the transfers and peers of all the stream's tracks. */
  public <E extends LoaderEvent> Subscription onLoader(
      Class<E> type, Consumer<? super E> listener) {
    return state.listeners.add(type, listener)::cancel;
  }

  /** Fails the reads that are under way and leaves the swarms. The node goes on. */
  @Override
  public void close() {
    state.close();
  }

  /** Whether the window has moved past a segment while nobody was following its manifest. */
  private boolean mayHaveExpired(StreamSegment segment) {
    Listing listing = Objects.requireNonNull(segment.rendition.listing());
    long overdue = segment.rendition.feed().overdue();
    List<StreamSegment> window = SegmentView.of(segment.rendition, false, session().now());
    return overdue > listing.target()
        && !window.isEmpty()
        && segment.start().minus(window.get(0).start()).toNanos() < overdue;
  }

  private SegmentView view(MediaTrack track, boolean parts) {
    OpenRendition rendition = state.listed.get(track.id());
    if (rendition == null) {
      state.list(track);
    }
    return SegmentView.of(rendition, parts, session().now());
  }

  private Cancellable read(StreamSegment segment, SegmentSink sink) {
    OpenRendition rendition = segment.rendition;
    if (state.selected.get(rendition.declared().type()) != rendition) {
      state.choose(rendition.declared().type(), rendition);
      state.moveTo(segment.start().plus(segment.duration().dividedBy(2)));
    }
    state.prepareSuccessor(rendition);
    return session()
        .playbacks()
        .read(rendition, segment.listed, segment.isPart(), Hints.NONE, sink);
  }

  private <T> CompletableFuture<T> ask(Supplier<T> question) {
    return state.calls.call(
        reply -> {
          reply.ok(question.get());
          return Cancellable.NONE;
        });
  }

  private void post(Runnable task) {
    engine
        .loop()
        .execute(
            () -> {
              if (!session().isClosed()) {
                task.run();
              }
            });
  }

  private Session session() {
    return state.session();
  }
}
