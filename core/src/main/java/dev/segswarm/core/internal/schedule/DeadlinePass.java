package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Nanos;

/** The {@link DeadlineScheduler}'s walk through the queue, in order of need. */
final class DeadlinePass {
  /** Added to one and a half times the origin's measured time, for the jitter of timers. */
  private static final long MARGIN = 250 * MILLI;

  /** Pieces that peers are already sending get until this much before the origin must start. */
  private static final long LAST_MARGIN = 100 * MILLI;

  /** A late segment is left to near peers for this long, to see whether they beat the origin. */
  private static final long HEAD_START = 120 * MILLI;

  /** On demand, with peers yet to be tried, a segment that no neighbour has waits until then. */
  private static final long SEARCH_UNTIL = 8 * SECOND;

  private static final long LONGEST_PROMISE = 10 * SECOND;

  /** Below so many times the stream's rate, transfers slow each other too much to run together. */
  private static final double TIGHT_LINK = 3;

  /** A request is raced once it has been silent for this many times the usual latency. */
  private static final int LATE_FACTOR = 3;

  /**
   * Without a neighbour that wants them, only so many segments are fetched before a player asks.
   */
  private static final int UNASKED = 2;

  private final SwarmView view;
  private final PlanDraft plan;
  private final Horizon horizon;
  private final Reserve reserve;
  private final Election election;
  private final long now;
  private final boolean tight;

  /** A segment that the player lacks is coming from the origin, and nothing may slow it. */
  private boolean holdBack;

  private long firstUrgentAt = NEVER;

  DeadlinePass(SwarmView view, PlanDraft plan, Horizon horizon) {
    this.view = view;
    this.plan = plan;
    this.horizon = horizon;
    this.election = new Election(view.audience(), view.stream());
    this.reserve = new Reserve(view);
    this.now = view.now();
    this.tight = view.origin().rate() < TIGHT_LINK * view.stream().rate();
  }

  void run() {
    plan.segments().forEach(this::planSegment);
  }

  private void planSegment(SegmentDraft segment) {
    long due = segment.need().due();
    // Bytes that have yet to pass their check may all have to be fetched again.
    long originTime =
        segment.originTime(segment.progress().missing() | segment.progress().unchecked());
    long latestAt = due - originTime * 3 / 2 - MARGIN;
    long kept = view.p2pOnly() ? 0 : keptBack(segment, latestAt);
    long urgentAt = latestAt - kept;
    long lastCall = due - kept - segment.originTime(segment.askedOfPeers() | 1) - LAST_MARGIN;
    if (!view.p2pOnly() && !segment.limits().asPlayerAlone()) {
      raceIfLate(segment);
    }
    boolean inReach = horizon.reaches(view, segment, urgentAt);
    boolean peers = inReach && !holdBack && segment.limits().checkable();
    boolean urgent = segment.isUrgent() || now >= urgentAt;
    plan.wakeAt(inReach ? urgentAt : Math.min(urgentAt, now + Horizon.STEP));
    plan.wakeAt(segment.limits().originPausedUntil());
    if (view.p2pOnly()) {
      lastCall = NEVER;
      if (now >= urgentAt) {
        plan.awaitPeers(segment);
      }
    } else if (!isForSomeone(segment)) {
      lastCall = NEVER;
    } else if (urgent) {
      segment.markUrgent(now < latestAt && segment.supply().isOffered());
      if (!segment.mayUseOrigin()) {
        lastCall = NEVER;
      } else if (holdBack && tight) {
        // It would only slow the segment before it, and arrive no sooner itself.
        peers = false;
      } else if (peers && segment.transfers() == 0 && peersBeatOrigin(segment, originTime)) {
        lastCall = Math.max(lastCall, now + originTime);
        plan.wakeAt(now + HEAD_START / 4);
      } else {
        peers = false;
        rescue(segment, lastCall);
      }
      holdBack |= segment.transfers() > 0 && (tight || now + originTime > due);
    } else if (!holdBack && (!tight || firstUrgentAt - now > originTime)) {
      prefetchInTurn(segment, urgentAt, originTime);
    }
    if (peers) {
      segment.askPeers(lastCall);
    }
    firstUrgentAt = Math.min(firstUrgentAt, urgentAt);
  }

  /** How much sooner than at the last moment a segment becomes urgent. */
  private long keptBack(SegmentDraft segment, long latestAt) {
    // A waiting player's deadline may be its time-out, which comes before the segment plays.
    long toPlay = Math.max(0, now + Horizon.lead(view, segment.need()) - segment.need().due());
    long kept = Math.max(0, reserve.of(latestAt + toPlay - segment.need().wantedAt()) - toPlay);
    if (kept == 0 || now < latestAt - kept) {
      return kept;
    }
    long relayedAt = segment.supply().flowingSince(now) + reserve.afterLapse();
    return Math.max(0, Math.min(kept, latestAt - Math.max(relayedAt, latestAt - kept)));
  }

  /** Bytes that no player asks for are a cost, unless a neighbour will want them too. */
  private boolean isForSomeone(SegmentDraft segment) {
    WantedSegment.Need need = segment.need();
    if (need.awaited() || !need.followsPlayer() || need.priority() < UNASKED) {
      return true;
    }
    for (PeerView peer : view.audience().neighbours()) {
      if (view.audience().gives() && peer.wants(segment.number())) {
        return true;
      }
    }
    return false;
  }

  /** A part may be held at the origin until it exists, which is no lateness. */
  private void raceIfLate(SegmentDraft segment) {
    long held = view.stream().segmentNanos() < SECOND ? 2 * view.stream().segmentNanos() : 0;
    long patience = LATE_FACTOR * view.origin().latency() + LAST_MARGIN + held;
    long lateAt = segment.progress().originSilentSince() + patience;
    plan.wakeAt(lateAt);
    if (now >= lateAt && (plan.hasOriginSlot() || plan.preempt(segment))) {
      segment.race();
    }
  }

  /** Has the origin bring whatever peers will not bring in time. */
  private void rescue(SegmentDraft segment, long lastCall) {
    if (now >= lastCall || !segment.supply().arrivesBy(lastCall, now)) {
      segment.stopPeers();
    }
    if (segment.askedOfPeers() != 0) {
      plan.wakeAt(Math.min(lastCall, now + HEAD_START));
    }
    plan.hurryCheck(segment, lastCall);
    while (segment.openPieces() != 0 && tight && plan.preempt(segment)) {
      plan.wakeAt(now + HEAD_START);
    }
    while (segment.openPieces() != 0 && (plan.hasOriginSlot() || plan.preempt(segment))) {
      segment.fetch();
    }
  }

  /** Whether a segment that was late from the start would come sooner from peers. */
  private boolean peersBeatOrigin(SegmentDraft segment, long originTime) {
    if (segment.urgentSince() - segment.need().wantedAt() > HEAD_START) {
      return false;
    }
    long waited = now - segment.urgentSince();
    WantedSegment.Progress progress = segment.progress();
    if (progress.bytesFromPeers() > 0 && waited >= HEAD_START / 2) {
      long elapsed = Math.max(1, now - progress.startedAt());
      double rate = progress.bytesFromPeers() * (double) SECOND / elapsed;
      long rest = Nanos.toMove(progress.size() - progress.received(), rate);
      return rest < originTime && now - progress.progressAt() < HEAD_START;
    }
    if (waited >= Math.min(HEAD_START, originTime / 2)
        || !segment.supply().mayBeWithin(HEAD_START / 4, now)) {
      return false;
    }
    plan.add(new Action.AwaitAnswers(segment.number()));
    return true;
  }

  /** Fetches early when it is this node's turn: one at a time, as a player alone would. */
  private void prefetchInTurn(SegmentDraft segment, long urgentAt, long originTime) {
    if (segment.openPieces() == 0 || segment.transfers() > 0 || !segment.mayUseOrigin()) {
      return;
    }
    boolean untouched = segment.progress().received() == 0 && segment.askedOfPeers() == 0;
    boolean alone =
        segment.limits().originOnly()
            || !view.audience().takes()
            || (untouched
                && view.audience().settledAt() <= now
                && election.isWitness(segment.number(), now));
    long turn = alone ? now : turnAt(segment, urgentAt, originTime);
    plan.wakeAt(turn);
    if (turn > now || isPrefetchingBy(segment.need().due())) {
      return;
    }
    if (segment.need().awaited() && (tight || !plan.hasOriginSlot())) {
      plan.preempt(segment);
    }
    if (tight ? plan.transfers() == 0 : plan.hasOriginSlot()) {
      plan.add(new Action.Elect(segment.number()));
      segment.fetch();
    }
  }

  private boolean isPrefetchingBy(long due) {
    for (SegmentDraft other : plan.segments()) {
      if (other.transfers() > 0 && other.need().due() <= due && !other.isUrgent()) {
        return true;
      }
    }
    return false;
  }

  /** When to fetch early, as things stand. */
  private long turnAt(SegmentDraft segment, long urgentAt, long originTime) {
    long answeredAt = plan.answeredAt(segment);
    if (answeredAt > now || segment.isElected()) {
      return answeredAt;
    }
    if (segment.isAvailable()) {
      return NEVER;
    }
    WantedSegment.Progress progress = segment.progress();
    long lastBytes = progress.bytesFromPeers() > 0 ? progress.progressAt() : LONG_AGO;
    long sign = Math.max(lastBytes, segment.supply().promisedAt(now));
    // A busy peer holds back its news, so a promise counts for longer where time is plentiful.
    long patience = sign == LONG_AGO ? 0 : Math.min(LONGEST_PROMISE, (urgentAt - sign) / 3);
    long silentAt = sign + Math.max(Math.max(PlanDraft.SILENCE, originTime * 3 / 2), patience);
    long opening =
        Math.max(Math.max(segment.need().wantedAt(), silentAt), segment.limits().checkableAt());
    SwarmView.Audience audience = view.audience();
    if (silentAt <= now && !view.stream().live()) {
      plan.noteLackOfSupply();
      if (audience.size() - 1 > 2 * audience.neighbours().size()) {
        opening = Math.max(opening, urgentAt - SEARCH_UNTIL);
      }
    }
    if (opening > now) {
      return opening;
    }

    return opening + election.waitFor(segment.number(), Math.max(0, urgentAt - opening), now);
  }
}
