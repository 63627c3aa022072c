package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Nanos;
import java.util.List;

/**
 * Leaves each segment to peers until the time left is what the origin needs, and fetches earlier
 * only when elected to.
 */
final class DeadlineScheduler implements Scheduler {
  /** Added to one and a half times the origin's measured time. */
  private static final long MARGIN = 250 * MILLI;

  /** Pieces that peers are already sending get until this much before the origin must start. */
  private static final long LAST_MARGIN = 100 * MILLI;

  /** A late segment is left to near peers for this long, to see whether they beat the origin. */
  private static final long HEAD_START = 120 * MILLI;

  private static final long ANSWER_TIMEOUT = SECOND;

  /** On demand, with peers yet to be tried, a segment that no neighbour has waits until then. */
  private static final long SEARCH_UNTIL = 8 * SECOND;

  private static final long LONGEST_PROMISE = 10 * SECOND;

  /** Below so many times the stream's rate, transfers slow each other too much to run together. */
  private static final double TIGHT_LINK = 3;

  private static final double STARVING_SHORTFALL = 0.05;

  private final Swarm swarm;
  private final Horizon horizon;
  private long next;
  private boolean lacking;

  DeadlineScheduler(Swarm swarm) {
    this.swarm = swarm;
    this.horizon = new Horizon(swarm);
  }

  @Override
  public long plan(long now) {
    next = NEVER;
    lacking = false;
    boolean tight = swarm.origin.rate() < TIGHT_LINK * swarm.streamRate();
    boolean holdBack = false;
    long firstUrgentAt = NEVER;
    for (Download download : swarm.downloads.all()) {
      if (download.validating || download.ended) {
        continue;
      }
      long originTime = swarm.origin.timeFor(download, download.bytes.missingPieces());
      long urgentAt = download.due - originTime * 3 / 2 - MARGIN;
      boolean inReach = horizon.reaches(download, urgentAt, now);
      download.peersAllowed = inReach && !holdBack && swarm.checks.allowsPeers(download);
      wakeAt(inReach ? NEVER : now + Horizon.STEP);
      download.lastCall =
          download.due - swarm.origin.timeFor(download, download.asked | 1) - LAST_MARGIN;
      if (swarm.node.settings().p2pOnly()) {
        download.lastCall = NEVER;
        wakeAt(now < urgentAt ? urgentAt : Scheduler.awaitPeers(swarm, download, now));
      } else if (download.isUrgent() || now >= urgentAt) {
        rescue(download, originTime, now, tight);
        // The segment that a player lacks goes before any prefetch.
        holdBack |= !download.transfers.isEmpty() && (tight || now + originTime > download.due);
      } else {
        wakeAt(urgentAt);
        boolean harmless = !holdBack && (!tight || firstUrgentAt - now > originTime);
        if (harmless && isOurTurn(download, urgentAt, originTime, now)) {
          prefetch(download, now, tight);
        }
      }
      firstUrgentAt = Math.min(firstUrgentAt, urgentAt);
    }
    if (!swarm.downloads.all().isEmpty()) {
      swarm.neighbours.setStarving(lacking || swarm.election.shortfall() > STARVING_SHORTFALL);
    }
    return next;
  }

  /** Has the origin bring whatever peers will not bring in time. */
  private void rescue(Download download, long originTime, long now, boolean tight) {
    download.urgentSince = Math.min(download.urgentSince, now);
    if (!swarm.origin.isAllowed(download, now)) {
      download.lastCall = NEVER;
      wakeAt(download.originPausedUntil > now ? download.originPausedUntil : NEVER);
      return;
    }
    if (download.transfers.isEmpty() && peersBeatOrigin(download, originTime, now)) {
      download.lastCall = Math.max(download.lastCall, now + originTime);
      wakeAt(now + HEAD_START / 4);
      return;
    }
    download.peersAllowed = false;
    StockPeer stock = download.stockSource;
    if (now >= download.lastCall || (stock != null && stock.finishesAt(now) > download.lastCall)) {
      swarm.pulls.cancel(download);
    }
    wakeAt(download.isComingFromPeers() ? Math.min(download.lastCall, now + HEAD_START) : NEVER);
    wakeAt(swarm.checks.hurry(download, now));
    while (download.openPieces() != 0 && tight && swarm.origin.preempt(download)) {
      swarm.wake();
    }
    while (download.openPieces() != 0
        && (swarm.origin.hasSlot() || swarm.origin.preempt(download))) {
      swarm.origin.start(download);
    }
  }

  /** Whether a segment that was late from the start would come sooner from peers. */
  private boolean peersBeatOrigin(Download download, long originTime, long now) {
    if (!download.peersAllowed || download.urgentSince - download.wantedAt > HEAD_START) {
      return false;
    }
    long waited = now - download.urgentSince;
    int got = download.bytes.fromPeers();
    if (got > 0 && waited >= HEAD_START / 2) {
      double rate = got * (double) SECOND / Math.max(1, now - download.startedAt);
      long rest = Nanos.toMove(download.bytes.size() - download.bytes.received(), rate);
      return rest < originTime && now - download.progressAt < HEAD_START;
    }
    if (waited >= Math.min(HEAD_START, originTime / 2)) {
      return false;
    }
    for (ExtendedPeer peer : swarm.neighbours.extended()) {
      Sources.Offer offer = download.sources.of(peer);
      boolean mayHave =
          offer == null ? !peer.hasAnswered(download.sources.wantedAt) : offer.pieces != 0;
      if (mayHave && peer.gives() && peer.roundTrip() < HEAD_START / 4 && peer.isReliable(now)) {
        swarm.interest.isAnswered(download, now);
        return true;
      }
    }
    return false;
  }

  private boolean isOurTurn(Download download, long urgentAt, long originTime, long now) {
    if (download.openPieces() == 0 || !download.transfers.isEmpty()) {
      return false;
    }
    if (!swarm.origin.isAllowed(download, now)) {
      wakeAt(download.originPausedUntil > now ? download.originPausedUntil : NEVER);
      return false;
    }
    boolean alone = download.originOnly || !swarm.takesFromPeers();
    long turn = alone ? now : turnAt(download, urgentAt, originTime, now);
    wakeAt(turn > now ? turn : NEVER);
    return turn <= now;
  }

  /** When to fetch early, as things stand. */
  private long turnAt(Download download, long urgentAt, long originTime, long now) {
    long settledAt = swarm.settledAt(now);
    if (settledAt > now) {
      return settledAt;
    }
    long askedAt = Math.max(download.sources.wantedAt, download.wantedAt);
    if (now < askedAt + ANSWER_TIMEOUT && !swarm.interest.isAnswered(download, now)) {
      return askedAt + ANSWER_TIMEOUT;
    }
    if (download.elected) {
      return now;
    }
    boolean usable = swarm.checks.allowsPeers(download);
    if (download.isComingFromPeers() || (usable && swarm.pulls.isAvailable(download, now))) {
      return NEVER;
    }
    long sign = lastSignOfLife(download, now);
    // A busy peer holds back its news, so a promise counts for longer where time is plentiful.
    long patience = sign == LONG_AGO ? 0 : Math.min(LONGEST_PROMISE, (urgentAt - sign) / 3);
    long silentAt = sign + Math.max(Math.max(Pulls.SILENCE, originTime * 3 / 2), patience);
    long opening =
        Math.max(Math.max(download.wantedAt, silentAt), swarm.checks.waitUntil(download));
    if (silentAt <= now && !swarm.isLive()) {
      lacking = true;
      if (swarm.size() - 1 > 2 * swarm.neighbours.all().size()) {
        opening = Math.max(opening, urgentAt - SEARCH_UNTIL);
      }
    }
    if (opening > now) {
      return opening;
    }
    return opening + swarm.election.waitFor(download, Math.max(0, urgentAt - opening), now);
  }

  /** When bytes last came, or a neighbour last promised the segment or got more of it. */
  private long lastSignOfLife(Download download, long now) {
    long last = download.bytes.fromPeers() > 0 ? download.progressAt : LONG_AGO;
    for (Sources.Offer offer : download.sources.offers) {
      last = offer.peer.isReliable(now) ? Math.max(last, offer.grewAt) : last;
    }
    for (StockPeer peer : swarm.neighbours.stock()) {
      if (peer.isFetching(download) && peer.isReliable(now)) {
        download.stockPromisedAt = Math.min(download.stockPromisedAt, now);
        last = Math.max(last, download.stockPromisedAt);
      }
    }
    return last;
  }

  /** One at a time and in order of need, as a player alone would. */
  private void prefetch(Download download, long now, boolean tight) {
    for (OriginTransfer transfer : swarm.origin.running()) {
      if (transfer.download.due <= download.due && !transfer.download.isUrgent()) {
        return;
      }
    }
    if (download.awaited && (tight || !swarm.origin.hasSlot())) {
      swarm.origin.preempt(download);
    }
    if (swarm.origin.hasSlot() && (!tight || swarm.origin.running().isEmpty())) {
      for (Sources.Offer offer : List.copyOf(download.sources.offers)) {
        if (offer.fetching && offer.pieces == 0 && now - offer.grewAt >= Pulls.SILENCE) {
          offer.peer.strike(now);
        }
      }
      if (!download.elected) {
        swarm.election.onElected(download, now);
      }
      swarm.origin.start(download);
    }
  }

  private void wakeAt(long time) {
    next = Math.min(next, time);
  }
}
