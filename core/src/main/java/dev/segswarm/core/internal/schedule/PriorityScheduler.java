package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderSettings;
import java.util.List;

/**
 * P2P Media Loader 0.6's rules, for queues without deadlines: the first segments come over HTTP,
 * the others from peers, and now and then one that no peer has is fetched by chance.
 *
 * @param drawAt when the next chance comes
 */
public record PriorityScheduler(long drawAt, InitialWait initialWait) implements Scheduler {
  /** A player that waits is not kept waiting beyond this much before its own deadline. */
  private static final long READER_MARGIN = 1500 * MILLI;

  /** Keeps the arithmetic in range when every segment is required. */
  private static final int FARTHEST = 1000;

  /** The time at the start in which even required segments are left to peers. */
  record InitialWait(long startedAt, long head, long headSince, long endsAt) {
    InitialWait after(SwarmView view) {
      long now = view.now();
      if (now >= endsAt) {
        return this;
      }
      long start = Math.min(startedAt, now);
      long first = view.segments().get(0).number();
      long since = first == head ? headSince : now;
      long end =
          Math.min(
              start + view.settings().httpDownloadInitialTimeout().toNanos(),
              since + view.settings().httpDownloadInitialTimeoutPerSegment().toNanos());
      boolean alone = view.audience().neighbours().isEmpty() && !view.audience().searching();
      return new InitialWait(start, first, since, alone ? now : end);
    }
  }

  public PriorityScheduler() {
    this(NEVER, new InitialWait(NEVER, -1, NEVER, NEVER));
  }

  @Override
  public Plan plan(SwarmView view) {
    PlanDraft plan = new PlanDraft(view);
    if (view.segments().isEmpty()) {
      return plan.finish(this);
    }
    long now = view.now();
    InitialWait wait = initialWait.after(view);
    boolean originAllowed = now >= wait.endsAt();
    for (SegmentDraft segment : plan.segments()) {
      planSegment(view, plan, segment, originAllowed);
    }
    long interval = view.settings().httpDownloadProbabilityInterval().toNanos();
    if (originAllowed && now >= drawAt && now <= drawAt + interval) {
      fetchByChance(view, plan);
    }
    long nextDraw = drawAt == NEVER || now >= drawAt ? now + interval : drawAt;
    plan.wakeAt(wait.endsAt());
    plan.wakeAt(nextDraw);
    return plan.finish(new PriorityScheduler(nextDraw, wait));
  }

  private static void planSegment(
      SwarmView view, PlanDraft plan, SegmentDraft segment, boolean originAllowed) {
    long requiredAt = requiredAt(view, segment.need());
    boolean required = view.now() >= requiredAt;
    plan.wakeAt(requiredAt);
    plan.wakeAt(segment.limits().originPausedUntil());
    // A failure that is being retried, or a segment that peers got wrong, stays with the origin.
    boolean bound = segment.limits().originOnly() || segment.limits().retrying();
    if (((required && originAllowed) || bound)
        && segment.mayUseOrigin()
        && segment.progress().missing() != 0
        && segment.transfers() == 0
        && (plan.hasOriginSlot() || (required && plan.preempt(segment)))) {
      segment.stopPeers();
      segment.fetch();
    }
    boolean near = segment.need().priority() <= segment.need().settings().p2pDownloadMaxPriority();
    if ((required || near)
        && segment.transfers() == 0
        && !segment.arePeersPaused()
        && segment.limits().checkable()) {
      segment.askPeers(NEVER);
      if (required) {
        makeRoomAmongPeers(view, plan, segment);
      }
    }
    if (required && view.p2pOnly()) {
      plan.awaitPeers(segment);
    } else if (required && originAllowed) {
      plan.hurryCheck(segment, LONG_AGO);
    }
  }

  /** A player's priorities count from its playhead, so they fall as it plays what it has. */
  private static long requiredAt(SwarmView view, WantedSegment.Need need) {
    int required = need.settings().requiredSegmentsPriority();
    long at = need.priority() <= required ? LONG_AGO : NEVER;
    if (need.followsPlayer() && need.due() != NEVER) {
      at = need.due() - (Math.min(required, FARTHEST) + 1) * view.stream().segmentNanos();
    }
    return need.awaited() ? Math.min(at, need.due() - READER_MARGIN) : at;
  }

  /** Takes the place among the downloads from peers of the segment that is needed last. */
  private static void makeRoomAmongPeers(SwarmView view, PlanDraft plan, SegmentDraft segment) {
    if (segment.askedOfPeers() != 0 || !segment.isAvailable()) {
      return;
    }
    List<SegmentDraft> running =
        plan.segments().stream().filter(each -> each.askedOfPeers() != 0).toList();
    if (running.size() >= view.settings().simultaneousP2PDownloads()) {
      SegmentDraft last = running.get(running.size() - 1);
      if (last.need().priority() > segment.need().priority()) {
        last.stopPeers(view.now() + SECOND);
      }
    }
  }

  private static void fetchByChance(SwarmView view, PlanDraft plan) {
    LoaderSettings settings = view.settings();
    boolean alone = view.audience().neighbours().isEmpty();
    if ((alone && settings.httpDownloadProbabilitySkipIfNoPeers())
        || !view.audience().gives()
        || !plan.hasOriginSlot()) {
      return;
    }
    List<Long> unclaimed =
        plan.segments().stream()
            .filter(PriorityScheduler::isUnclaimed)
            .map(SegmentDraft::number)
            .toList();
    if (!unclaimed.isEmpty()) {
      List<Long> others = unclaimed.subList(1, unclaimed.size());
      double probability = settings.httpDownloadProbability() * unclaimed.size();
      plan.add(new Action.FetchByChance(unclaimed.get(0), others, probability));
    }
  }

  private static boolean isUnclaimed(SegmentDraft segment) {
    return segment.mayUseOrigin()
        && segment.transfers() == 0
        && segment.askedOfPeers() == 0
        && segment.openPieces() != 0
        && !(segment.supply().isOffered() && segment.limits().checkable());
  }
}
