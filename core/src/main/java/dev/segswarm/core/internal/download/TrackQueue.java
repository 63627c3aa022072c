package dev.segswarm.core.internal.download;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.core.internal.TrackListener;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.context.SegmentNumbers;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.store.CachedSegments;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One user's queue and reads. Changes only mark the swarm, whose next pass acts on them. */
public final class TrackQueue {
  private static final Logger LOG = LoggerFactory.getLogger(TrackQueue.class);

  /**
   * What a track is opened with.
   *
   * @param followsPlayer its queue is the player adapter's, and not an application's own
   */
  public record Setup(
      TrackOptions options,
      LoaderSettings settings,
      boolean followsPlayer,
      TrackListener listener) {}

  private final SwarmContext swarm;
  private final CachedSegments cache;
  private final Setup setup;
  private final Map<Long, Want> wants = new LinkedHashMap<>();
  private boolean closed;

  public TrackQueue(SwarmContext swarm, CachedSegments cache, Setup setup) {
    this.swarm = swarm;
    this.cache = cache;
    this.setup = setup;
  }

  /** See {@link Track#load}. */
  public void load(List<Segment> queue) {
    if (closed) {
      return;
    }
    List<Want> before = wants();
    before.forEach(Want::dequeue);
    queue.forEach(segment -> wantOf(segment).enqueue(segment));
    before.forEach(this::release);
    swarm.wantsChanged();
  }

  /** See {@link Track#read}. */
  public Cancellable read(Segment segment, Map<String, String> headers, SegmentSink sink) {
    Reader reader = wantOf(segment).read(segment, headers, sink);
    if (closed) {
      abortLater(reader, "the track is closed");
    } else {
      swarm.wantsChanged();
    }
    return reader;
  }

  public boolean isClosed() {
    return closed;
  }

  /** Events wait for the loop's next turn, so that the listener may call back at will. */
  public void emit(LoaderEvent event) {
    tell(() -> setup.listener.onEvent(event));
  }

  TrackOptions options() {
    return setup.options;
  }

  LoaderSettings settings() {
    return setup.settings;
  }

  boolean followsPlayer() {
    return setup.followsPlayer;
  }

  List<Want> wants() {
    return new ArrayList<>(wants.values());
  }

  void wantAgain(long number) {
    Want want = wants.get(number);
    if (want != null) {
      want.unsettle();
      swarm.wantsChanged();
    }
  }

  void abortAll(String reason) {
    wants().forEach(want -> abort(want, reason));
  }

  void abort(LongPredicate numbers, String reason) {
    wants().stream()
        .filter(want -> numbers.test(want.number()))
        .forEach(want -> abort(want, reason));
  }

  void close() {
    abortAll("the track was closed");
    closed = true;
  }

  /** Forgets a want that is neither queued nor read. */
  void release(Want want) {
    boolean idle = !want.isQueued() && want.readers().isEmpty();
    if (idle && wants.remove(want.number(), want) && !closed) {
      want.abort();
      swarm.wantsChanged();
    }
  }

  void onNewerSegment(long number) {
    tell(() -> setup.listener.onNewerSegment(number));
  }

  private void tell(Runnable call) {
    swarm
        .loop()
        .execute(
            () -> {
              try {
                call.run();
              } catch (RuntimeException e) {
                LOG.error("A track's listener failed", e);
              }
            });
  }

  private Want wantOf(Segment segment) {
    long number = SegmentNumbers.of(segment, swarm.node().crypto());
    Want want = wants.get(number);
    if (want != null && !want.segment().id().equals(segment.id())) {
      abort(want, "another segment took its number");
      want = null;
    }
    if (want == null) {
      Want.State unheld = cache.isListed() ? Want.State.PENDING : Want.State.UNLISTED;
      CachedSegments.Entry held = cache.get(number, segment);
      if (held != null) {
        held.tagAs(segment);
      }
      want = new Want(this, number, segment, held != null ? Want.State.SETTLED : unheld);
      wants.put(number, want);
    }
    return want;
  }

  private void abort(Want want, String reason) {
    wants.remove(want.number());
    want.abort().forEach(reader -> abortLater(reader, reason));
  }

  private void abortLater(Reader reader, String reason) {
    String message = reader.segment() + " was aborted: " + reason;
    LoadException failure =
        new LoadException(LoadException.Code.ABORTED, reader.segment().url(), message);
    swarm.loop().execute(() -> reader.fail(failure));
  }
}
