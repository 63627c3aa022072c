package dev.segswarm.core.internal.download;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.storage.SegmentBytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One track's need for one segment: a place in its queue, readers that wait, or both. */
public final class Want {
  /** What the track has heard of the segment. */
  enum State {
    /** It was queued before the store said what it holds, so the track awaits word either way. */
    UNLISTED,
    PENDING,
    FAILED,
    /** The track has heard that it loaded, or needs no word because it was held or is aborted. */
    SETTLED
  }

  private final TrackQueue track;
  private final long number;
  private Segment segment;
  private State state;
  private boolean queued;
  private boolean readingStore;

  /** Replaced, not changed, since a sink may cancel its read while it is being fed. */
  private List<Reader> readers = List.of();

  Want(TrackQueue track, long number, Segment segment, State state) {
    this.track = track;
    this.number = number;
    this.segment = segment;
    this.state = state;
  }

  /** Tells the track that the segment is here, or that it could not be kept for a seeder. */
  public void onStored(
      CachedSegments.Entry entry,
      SegmentBytes data,
      Optional<String> peer,
      @Nullable Throwable failure) {
    if (failure != null && track.options().role() != TrackOptions.Role.VIEWER) {
      String message = segment + " could not be stored: " + failure.getMessage();
      LoadException error =
          new LoadException(LoadException.Code.STORAGE, segment.url(), 0, message, failure);
      track.emit(new LoaderEvent.SegmentError(segment, error, Optional.empty()));
    } else {
      track.emit(new LoaderEvent.SegmentLoaded(entry.with(segment, data), peer));
    }
  }

  TrackQueue track() {
    return track;
  }

  long number() {
    return number;
  }

  Segment segment() {
    return segment;
  }

  List<Reader> readers() {
    return readers;
  }

  boolean isQueued() {
    return queued;
  }

  boolean needsBytes() {
    return !readers.isEmpty() || (queued && state != State.SETTLED);
  }

  /** Of two places in one queue, the first counts. */
  void enqueue(Segment queuedAs) {
    segment = queued ? segment : queuedAs;
    queued = true;
  }

  void dequeue() {
    queued = false;
  }

  Reader read(Segment readAs, Map<String, String> headers, SegmentSink sink) {
    Reader reader = new Reader(readAs, headers, sink, this::remove);
    List<Reader> more = new ArrayList<>(readers);
    more.add(reader);
    readers = more;
    return reader;
  }

  /** Counts the segment as loaded, and tells whether the track has yet to hear so. */
  boolean settle() {
    boolean fresh = state != State.SETTLED;
    state = State.SETTLED;
    return fresh;
  }

  /** The stored segment turned out to be lost or wrong. */
  void unsettle() {
    state = State.PENDING;
  }

  void onRetry() {
    state = state == State.FAILED ? State.PENDING : state;
  }

  void onError(LoadException error, Optional<String> peer, boolean isFinal) {
    if (state != State.SETTLED) {
      state = isFinal ? State.FAILED : State.PENDING;
      track.emit(new LoaderEvent.SegmentError(segment, error, peer));
    }
  }

  /** Ends the want, and gives the readers that were waiting. */
  List<Reader> abort() {
    if (state == State.PENDING || state == State.UNLISTED) {
      track.emit(new LoaderEvent.SegmentAbort(segment));
    }
    List<Reader> waiting = readers;
    state = State.SETTLED;
    queued = false;
    readers = List.of();
    return waiting;
  }

  /** Answers from the store. If that has lost the segment, the next pass starts a download. */
  void serve(CachedSegments cache, CachedSegments.Entry entry, SwarmContext swarm) {
    boolean announce = state == State.UNLISTED;
    state = State.SETTLED;
    if (readingStore || (readers.isEmpty() && !announce)) {
      return;
    }
    readingStore = true;
    cache.read(
        entry,
        data -> {
          readingStore = false;
          if (data == null) {
            swarm.wantsChanged();
            return;
          }
          if (announce) {
            onStored(entry, data, Optional.empty(), null);
          }
          readers.forEach(reader -> reader.finish(data, null));
        });
  }

  private void remove(Reader reader) {
    List<Reader> fewer = new ArrayList<>(readers);
    fewer.remove(reader);
    readers = fewer;
    track.release(this);
  }
}
