package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.LoadException;
import java.time.Duration;

/** One pass over a swarm's downloads: which go to the origin now, and which peers may serve. */
interface Scheduler {
  /** Acts, and gives the time by which it wants another pass if nothing else happens. */
  long plan(long now);

  /** Under {@code p2pOnly}, fails an urgent download that peers have left alone for too long. */
  static long awaitPeers(Swarm swarm, Download download, long now) {
    if (now < download.originPausedUntil) {
      return download.originPausedUntil;
    }
    download.urgentSince = Math.min(download.urgentSince, now);
    Duration timeout = download.settings().p2pOnlyTimeout();
    long limit = Math.max(download.urgentSince, download.progressAt) + timeout.toNanos();
    if (now < limit) {
      return limit;
    }
    download.urgentSince = NEVER;
    String message =
        "no peer sent "
            + download.segment
            + " within "
            + timeout.toMillis()
            + " ms, and p2pOnly forbids the origin";
    swarm.delivery.fail(
        download, Delivery.failure(download, LoadException.Code.UNAVAILABLE, message, null));
    return download.originPausedUntil;
  }
}
