package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

/**
 * How far ahead of the playhead peers are asked for an on-demand stream. A player that has just
 * started or sought fills its buffer as fast as it can, and that rush would crowd out those who are
 * about to play. So the reach begins short and keeps doubling, which a player does not feel and
 * which costs a program that copies the whole stream about a minute.
 */
final class Horizon {
  /** How soon a segment that is out of reach is looked at again. */
  static final long STEP = 100 * MILLI;

  // At first it is the longer of these two.
  private static final long LEAST_TIME = 12 * SECOND;
  private static final double LEAST_BYTES = 3_000_000;

  private static final long DOUBLING = 8 * SECOND;

  /** A player with less than this in its buffer is starting. */
  private static final long DRY = SECOND;

  /** However far ahead a segment is, peers get this long before it goes to the origin. */
  private static final long PEERS_TIME = 2500 * MILLI;

  private final Swarm swarm;
  private long dryAt = LONG_AGO;

  Horizon(Swarm swarm) {
    this.swarm = swarm;
  }

  /** Whether peers may be asked now. Downloads are put to it in order of need. */
  boolean reaches(Download download, long urgentAt, long now) {
    if (swarm.isLive() || download.due == NEVER) {
      return true;
    }
    long lead = swarm.downloads.playedAt(download) - now;
    dryAt = lead < DRY ? now : dryAt;
    if (lead <= LEAST_TIME || urgentAt - now <= PEERS_TIME || download.isComingFromPeers()) {
      return true;
    }
    double first = Math.max(LEAST_TIME, LEAST_BYTES * SECOND / swarm.streamRate());
    return lead <= first * StrictMath.pow(2, (double) (now - dryAt) / DOUBLING);
  }
}
