package dev.segswarm.core.internal.swarm;

import dev.segswarm.core.Segment;
import java.util.ArrayList;
import java.util.List;

/** One track's need for one segment: a place in its queue, readers that wait, or both. */
final class Want {
  final SwarmTrack track;
  final long number;
  Segment segment;
  boolean queued;

  /** Replaced, not changed, since a sink may cancel its read while it is being fed. */
  List<Reader> readers = List.of();

  /** The track has heard that the segment loaded, or needs no word because it was held. */
  boolean loaded;

  /** The last that the track heard was a final failure. */
  boolean failed;

  /** It was queued before the store said what it holds, so the track awaits word either way. */
  boolean blind;

  Want(SwarmTrack track, long number, Segment segment) {
    this.track = track;
    this.number = number;
    this.segment = segment;
  }

  boolean needsBytes() {
    return !readers.isEmpty() || (queued && !loaded);
  }

  void add(Reader reader) {
    List<Reader> more = new ArrayList<>(readers);
    more.add(reader);
    readers = more;
  }

  void remove(Reader reader) {
    List<Reader> fewer = new ArrayList<>(readers);
    fewer.remove(reader);
    readers = fewer;
    track.release(this);
  }
}
