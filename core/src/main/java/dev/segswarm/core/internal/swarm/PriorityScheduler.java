package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderSettings;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * P2P Media Loader 0.6's rules, for queues without deadlines: the first segments come over HTTP,
 * the others from peers, and now and then one that no peer has is fetched by chance.
 */
final class PriorityScheduler implements Scheduler {
  /** A player that waits is not kept waiting beyond this much before its own deadline. */
  private static final long READER_MARGIN = 1500 * MILLI;

  private static final int FARTHEST = 1000;

  private final Swarm swarm;
  private long startedAt = NEVER;
  private long drawAt = NEVER;
  private boolean initialWaitOver;
  private @Nullable Download awaitedFirst;
  private long awaitedSince;

  PriorityScheduler(Swarm swarm) {
    this.swarm = swarm;
  }

  @Override
  public long plan(long now) {
    List<Download> downloads = swarm.downloads.all();
    if (downloads.isEmpty()) {
      return NEVER;
    }
    LoaderSettings settings = swarm.settings();
    long interval = settings.httpDownloadProbabilityInterval().toNanos();
    startedAt = Math.min(startedAt, now);
    drawAt = drawAt == NEVER || drawAt < now - interval ? now + interval : drawAt;
    long waitEnds = initialWaitEnds(downloads.get(0), now);
    long next = waitEnds > now ? waitEnds : NEVER;
    for (Download download : downloads) {
      if (!download.validating && !download.ended) {
        next = Math.min(next, plan(download, now, waitEnds <= now));
      }
    }
    if (now >= drawAt) {
      drawAt = now + interval;
      if (waitEnds <= now) {
        fetchByChance(now);
      }
    }
    return Math.min(next, drawAt);
  }

  private long plan(Download download, long now, boolean originAllowed) {
    LoaderSettings settings = download.settings();
    boolean pressed = download.awaited && now >= download.due - READER_MARGIN;
    long requiredAt = requiredAt(download);
    boolean required = pressed || now >= requiredAt;
    download.lastCall = NEVER;
    download.peersAllowed =
        (required || download.priority <= settings.p2pDownloadMaxPriority())
            && download.transfers.isEmpty()
            && now >= download.peersPausedUntil
            && swarm.checks.allowsPeers(download);
    if (required && swarm.node.settings().p2pOnly()) {
      return Scheduler.awaitPeers(swarm, download, now);
    }
    // A failure that is being retried, or a segment that peers got wrong, stays with the origin.
    boolean bound = download.originOnly || download.failures > 0 || download.elected;
    if (((required && originAllowed) || bound) && swarm.origin.isAllowed(download, now)) {
      while (download.bytes.missingPieces() != 0 && download.transfers.isEmpty()) {
        if (!swarm.origin.hasSlot() && !(required && swarm.origin.preempt(download))) {
          break;
        }
        swarm.pulls.cancel(download);
        download.peersAllowed = false;
        swarm.origin.start(download);
      }
    }
    if (required && download.peersAllowed) {
      makeRoomAmongPeers(download, now);
    }
    long next = required && originAllowed ? swarm.checks.hurry(download, now) : NEVER;
    next = download.originPausedUntil > now ? Math.min(next, download.originPausedUntil) : next;
    next = required ? next : Math.min(next, requiredAt);
    return download.awaited && !pressed ? Math.min(next, download.due - READER_MARGIN) : next;
  }

  /** A player's priorities count from its playhead, so they fall as it plays what it has. */
  private long requiredAt(Download download) {
    int required = download.settings().requiredSegmentsPriority();
    if (download.track.followsPlayer && download.due != NEVER) {
      return download.due - (Math.min(required, FARTHEST) + 1) * swarm.segmentNanos();
    }
    return download.priority <= required ? LONG_AGO : NEVER;
  }

  private void makeRoomAmongPeers(Download download, long now) {
    if (download.isComingFromPeers()
        || swarm.pulls.downloadsFromPeers() < swarm.settings().simultaneousP2PDownloads()
        || !swarm.pulls.isAvailable(download, now)) {
      return;
    }
    List<Download> order = swarm.downloads.all();
    for (int i = order.size() - 1; i >= 0 && order.get(i) != download; i--) {
      Download later = order.get(i);
      if (later.priority > download.priority && later.isComingFromPeers()) {
        swarm.pulls.cancel(later);
        later.peersPausedUntil = now + SECOND;
        return;
      }
    }
  }

  /** Until when even urgent segments are left to peers. */
  private long initialWaitEnds(Download first, long now) {
    if (initialWaitOver) {
      return now;
    }
    if (first != awaitedFirst) {
      awaitedFirst = first;
      awaitedSince = now;
    }
    LoaderSettings settings = swarm.settings();
    long end =
        Math.min(
            startedAt + settings.httpDownloadInitialTimeout().toNanos(),
            awaitedSince + settings.httpDownloadInitialTimeoutPerSegment().toNanos());
    initialWaitOver = now >= end || (swarm.neighbours.all().isEmpty() && !swarm.isSearching(now));
    if (initialWaitOver) {
      awaitedFirst = null;
    }
    return initialWaitOver ? now : end;
  }

  private void fetchByChance(long now) {
    LoaderSettings settings = swarm.settings();
    boolean skip =
        settings.httpDownloadProbabilitySkipIfNoPeers() && swarm.neighbours.all().isEmpty();
    if (skip || swarm.node.settings().consumeOnly() || !swarm.origin.hasSlot()) {
      return;
    }
    List<Download> unclaimed =
        swarm.downloads.all().stream()
            .filter(download -> swarm.origin.isAllowed(download, now) && isUnclaimed(download))
            .toList();
    RandomGenerator random = swarm.node.random();
    if (random.nextDouble() < settings.httpDownloadProbability() * unclaimed.size()) {
      Download chosen = unclaimed.get(random.nextInt(unclaimed.size()));
      chosen.peersAllowed = false;
      swarm.origin.start(chosen);
    }
  }

  private boolean isUnclaimed(Download download) {
    boolean offered =
        !download.sources.offers.isEmpty()
            || swarm.neighbours.stock().stream()
                .anyMatch(p -> p.holds(download) || p.isFetching(download));
    return download.transfers.isEmpty()
        && !download.isComingFromPeers()
        && download.openPieces() != 0
        && !(offered && swarm.checks.allowsPeers(download));
  }
}
