package dev.segswarm.core.internal;

import dev.segswarm.core.Segment;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;

/** One user's share in a rendition's swarm. Tracks of one rendition share peers and transfers. */
public interface Track {
  /**
   * Replaces the queue, which should stay short: some tens of segments, in order of need. Each ends
   * once, as loaded, failed or aborted, except that one that is held already gives no event. Held
   * segments in the queue are spared from eviction. Call again whenever deadlines move.
   */
  void load(List<Segment> queue);

  /**
   * Reads a segment for a player that is waiting, from the store or while it grows. It need not be
   * queued. Its {@link Segment#neededBy} says how long peers may take; without one it is urgent.
   * Failures of the origin are retried at once by the retry policy, and the last reaches the sink.
   * The sink is called on the loop, and never from within here.
   *
   * @param headers go with any request that this read causes, as does the segment's own URL
   */
  Cancellable read(Segment segment, Map<String, String> headers, SegmentSink sink);

  /** Whether the whole segment is in the store. False until the store has listed its content. */
  boolean has(long sequence);

  /** The sequences in the store, in order. */
  List<Long> held();

  /** For each peer whose place is known, about the first sequence that it still needs. */
  List<Long> peerPositions();

  /** Drops stored segments that have left a live window. */
  void forgetBefore(long sequence);

  /**
   * Some numbers mean other bytes now: drops what is held of them, and aborts their loads and
   * reads.
   */
  void forget(LongPredicate sequences);

  /** The encoder restarted and numbers mean other bytes: drops all that is held or under way. */
  void restart();

  /** Aborts the queue and the reads. The peers are kept for a few seconds, in case of a return. */
  void close();
}
