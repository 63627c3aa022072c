package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.transport.internal.wire.Pieces;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Works through a queue in order, with no player waiting. A seeder takes everything from the
 * origin. A download for offline use takes from peers what they have and send at a fair pace.
 */
final class BulkScheduler implements Scheduler {
  /** Peers may take this many times as long as the origin would. */
  private static final int PEER_ALLOWANCE = 4;

  private final Swarm swarm;
  private @Nullable Download first;
  private long firstSince;

  BulkScheduler(Swarm swarm) {
    this.swarm = swarm;
  }

  @Override
  public long plan(long now) {
    List<Download> downloads = swarm.downloads.all();
    Download head = downloads.isEmpty() ? null : downloads.get(0);
    if (head != first) {
      first = head;
      firstSince = now;
    }
    long next = NEVER;
    for (Download download : downloads) {
      if (download.validating || download.ended) {
        continue;
      }
      download.lastCall = NEVER;
      download.peersAllowed = swarm.checks.allowsPeers(download);
      if (swarm.node.settings().p2pOnly()) {
        next = download == head ? Math.min(next, Scheduler.awaitPeers(swarm, download, now)) : next;
        continue;
      }
      long turn = Math.max(download.originPausedUntil, turnAt(download, now));
      if (turn > now) {
        next = Math.min(next, turn);
      } else if (swarm.origin.hasSlot()
          && !swarm.shelf.isBehind()
          && download.transfers.isEmpty()) {
        swarm.pulls.cancel(download);
        next = Math.min(next, swarm.checks.hurry(download, now));
        swarm.origin.start(download);
      }
    }
    return next;
  }

  private long turnAt(Download download, long now) {
    if (!swarm.takesFromPeers() || download.originOnly) {
      return now;
    }
    long settledAt = swarm.settledAt(now);
    if (settledAt > now) {
      return settledAt;
    }
    if (now < download.wantedAt + SECOND && !swarm.interest.isAnswered(download, now)) {
      return download.wantedAt + SECOND;
    }
    if (!download.peersAllowed || !swarm.pulls.isAvailable(download, now)) {
      return Math.max(now, swarm.checks.waitUntil(download));
    }
    long allowance = PEER_ALLOWANCE * swarm.origin.timeFor(download, Pieces.WHOLE);
    return download == first ? firstSince + Math.max(Pulls.SILENCE, allowance) : NEVER;
  }
}
