package dev.segswarm.core.internal.swarm;

import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.download.TrackQueue;
import dev.segswarm.core.internal.peer.Peer;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;

/** A track as its user sees it: its own queue, and what it shares with the rendition's others. */
record SwarmTrack(TrackQueue queue, SwarmParts parts, Runnable onRestart, Runnable onClose)
    implements Track {
  @Override
  public void load(List<Segment> segments) {
    queue.load(segments);
  }

  @Override
  public Cancellable read(Segment segment, Map<String, String> headers, SegmentSink sink) {
    return queue.read(segment, headers, sink);
  }

  @Override
  public boolean has(long sequence) {
    return parts.cache().has(sequence);
  }

  @Override
  public List<Long> held() {
    return parts.cache().numbers();
  }

  @Override
  public List<Long> peerPositions() {
    return parts.neighbours().all().stream().map(Peer::position).filter(at -> at >= 0).toList();
  }

  @Override
  public void forgetBefore(long sequence) {
    parts.cache().forgetBefore(sequence);
  }

  @Override
  public void forget(LongPredicate sequences) {
    if (!queue.isClosed()) {
      parts.tracks().abort(sequences, "its number now means other bytes");
      parts.downloads().abort(sequences);
      parts.cache().forget(sequences);
    }
  }

  @Override
  public void restart() {
    if (!queue.isClosed()) {
      onRestart.run();
    }
  }

  @Override
  public void close() {
    if (!queue.isClosed()) {
      onClose.run();
    }
  }
}
