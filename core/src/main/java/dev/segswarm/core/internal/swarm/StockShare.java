package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.SECOND;

/**
 * The segments that are left to a stock neighbour. It takes no part in elections, so a viewer
 * beside it would fetch everything, and run far ahead of it. On demand and with a long buffer, most
 * of what is about to be within its reach is left to it. Several such neighbours would fetch the
 * same segments as each other, so then nothing is.
 */
final class StockShare {
  private static final long AMPLE_BUFFER = 16 * SECOND;

  /** How many segments a stock loader looks ahead, at the least. */
  private static final int REACH = 20;

  /** A viewer that is this far ahead still waits for it, and so does not run out of its reach. */
  private static final int LONGEST_LEAD = 3 * REACH;

  /** Three draws in four lie below this. */
  private static final double SHARED_DRAW = 1.386;

  private final Swarm swarm;

  StockShare(Swarm swarm) {
    this.swarm = swarm;
  }

  boolean includes(Download download, long now) {
    if (swarm.isLive() || swarm.neighbours.stock().size() != 1) {
      return false;
    }
    StockPeer peer = swarm.neighbours.stock().get(0);
    long lead = (download.number - peer.position()) / swarm.interest.step();
    return peer.isReliable(now)
        && peer.hasFetchedLately(now)
        && lead >= -REACH
        && lead <= LONGEST_LEAD
        && Election.draw(0, download.number, 1) < SHARED_DRAW
        && swarm.downloads.playedAt(download) - now > AMPLE_BUFFER;
  }
}
