package dev.segswarm.core.internal.swarm;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.TrackListener;
import dev.segswarm.core.internal.TrackOptions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One user's queue and reads. Changes only mark the swarm, whose next pass acts on them. */
final class SwarmTrack implements Track {
  private static final Logger LOG = LoggerFactory.getLogger(SwarmTrack.class);

  final LoaderSettings settings;
  final TrackOptions options;

  /** Whether its queue is the player adapter's, and not an application's own. */
  final boolean followsPlayer;

  private final Swarm swarm;
  private final TrackListener listener;
  private final Map<Long, Want> wants = new LinkedHashMap<>();
  private boolean closed;

  SwarmTrack(
      Swarm swarm,
      LoaderSettings settings,
      TrackOptions options,
      boolean followsPlayer,
      TrackListener listener) {
    this.swarm = swarm;
    this.settings = settings;
    this.options = options;
    this.followsPlayer = followsPlayer;
    this.listener = listener;
  }

  @Override
  public void load(List<Segment> queue) {
    if (closed) {
      return;
    }
    List<Want> before = wants();
    before.forEach(want -> want.queued = false);
    for (Segment segment : queue) {
      Want want = wantOf(segment);
      if (!want.queued) {
        want.segment = segment;
        want.queued = true;
      }
    }
    before.forEach(this::release);
    swarm.wantsChanged();
  }

  @Override
  public Cancellable read(Segment segment, Map<String, String> headers, SegmentSink sink) {
    Want want = wantOf(segment);
    Reader reader = new Reader(want, segment, headers, sink);
    want.add(reader);
    if (closed) {
      abortLater(reader, "the track is closed");
    } else {
      swarm.wantsChanged();
    }
    return reader;
  }

  @Override
  public boolean has(long sequence) {
    return swarm.shelf.has(sequence);
  }

  @Override
  public List<Long> held() {
    return swarm.shelf.numbers();
  }

  @Override
  public List<Long> peerPositions() {
    return swarm.neighbours.positions();
  }

  @Override
  public void forgetBefore(long sequence) {
    swarm.shelf.forgetBefore(sequence);
  }

  @Override
  public void restart() {
    if (!closed) {
      swarm.restart();
    }
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      abortAll("the track was closed");
      swarm.remove(this);
    }
  }

  /** Whether the origin may be asked for just the rest of a segment. */
  boolean usesRanges() {
    return followsPlayer || settings.httpUseRanges();
  }

  List<Want> wants() {
    return new ArrayList<>(wants.values());
  }

  @Nullable Want want(long number) {
    return wants.get(number);
  }

  void abortAll(String reason) {
    wants().forEach(want -> abort(want, reason));
  }

  /** Forgets a want that is neither queued nor read. */
  void release(Want want) {
    if (!want.queued && want.readers.isEmpty() && wants.remove(want.number, want)) {
      if (!want.loaded && !want.failed && !closed) {
        emit(new LoaderEvent.SegmentAbort(want.segment));
      }
      swarm.wantsChanged();
    }
  }

  /** Events wait for the loop's next turn, so that the listener may call back at will. */
  void emit(LoaderEvent event) {
    tell(() -> listener.onEvent(event));
  }

  void newerSegment(long number) {
    tell(() -> listener.onNewerSegment(number));
  }

  private void tell(Runnable call) {
    swarm.loop.execute(
        () -> {
          try {
            call.run();
          } catch (RuntimeException e) {
            LOG.error("A track's listener failed", e);
          }
        });
  }

  private Want wantOf(Segment segment) {
    long number = SegmentNumbers.of(segment, swarm.node.crypto);
    Want want = wants.get(number);
    if (want != null && !want.segment.id().equals(segment.id())) {
      abort(want, "another segment took its number");
      want = null;
    }
    if (want == null) {
      want = new Want(this, number, segment);
      want.blind = !swarm.shelf.isListed();
      want.loaded = swarm.shelf.holds(number, segment.id());
      wants.put(number, want);
    }
    return want;
  }

  private void abort(Want want, String reason) {
    wants.remove(want.number);
    want.queued = false;
    if (!want.loaded && !want.failed) {
      emit(new LoaderEvent.SegmentAbort(want.segment));
    }
    want.readers.forEach(reader -> abortLater(reader, reason));
    want.readers = List.of();
    want.loaded = true;
  }

  private void abortLater(Reader reader, String reason) {
    String message = reader.segment + " was aborted: " + reason;
    LoadException failure =
        new LoadException(LoadException.Code.ABORTED, reader.segment.url(), message);
    swarm.loop.execute(() -> reader.fail(failure));
  }
}
