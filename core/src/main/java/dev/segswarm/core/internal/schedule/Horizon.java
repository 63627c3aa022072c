package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import java.util.List;

/**
 * How far ahead of the playhead peers are asked for an on-demand stream. A player that has just
 * started or sought fills its buffer as fast as it can, and that rush would crowd out those who are
 * about to play. So the reach begins short and keeps doubling, which a player does not feel and
 * which costs a program that copies the whole stream about a minute.
 *
 * @param dryAt when the player last had next to nothing in its buffer
 */
record Horizon(long dryAt) {
  /** How soon a segment that is out of reach is looked at again. */
  static final long STEP = 100 * MILLI;

  // The first reach is the longer of these two.
  private static final long LEAST_TIME = 12 * SECOND;
  private static final double LEAST_BYTES = 3_000_000;
  private static final long DOUBLING = 8 * SECOND;

  /** A player with less than this in its buffer is starting. */
  private static final long DRY = SECOND;

  /** However far ahead a segment is, peers get this long before it goes to the origin. */
  private static final long PEERS_TIME = 2500 * MILLI;

  Horizon after(SwarmView view) {
    boolean dry = !view.segments().isEmpty() && lead(view, view.segments().get(0).need()) < DRY;
    return dry ? new Horizon(view.now()) : this;
  }

  /** Whether peers may be asked for a segment now. */
  boolean reaches(SwarmView view, SegmentDraft segment, long urgentAt) {
    if (view.stream().live() || segment.need().due() == NEVER || segment.askedOfPeers() != 0) {
      return true;
    }
    long lead = lead(view, segment.need());
    if (lead <= LEAST_TIME || urgentAt - view.now() <= PEERS_TIME) {
      return true;
    }
    double first = Math.max(LEAST_TIME, LEAST_BYTES * SECOND / view.stream().rate());
    return lead <= first * StrictMath.pow(2, (double) (view.now() - dryAt) / DOUBLING);
  }

  /** The time until a segment plays. An awaited one is due sooner, so a later one must tell. */
  static long lead(SwarmView view, WantedSegment.Need need) {
    for (WantedSegment segment : need.awaited() ? view.segments() : List.<WantedSegment>of()) {
      WantedSegment.Need later = segment.need();
      if (!later.awaited() && later.due() != NEVER) {
        long between = view.stream().segmentNanos() * (later.priority() - need.priority());
        return later.due() - between - view.now();
      }
    }
    return need.due() - view.now();
  }
}
