package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.transport.internal.wire.Pieces;

/**
 * Works through a queue in order, with no player waiting. A seeder takes everything from the
 * origin. A download for offline use takes from peers what they have and send at a fair pace.
 *
 * @param head the segment that was first in the queue at the last pass
 */
public record BulkScheduler(long head, long headSince) implements Scheduler {
  /** Peers may take this many times as long as the origin would, as nobody is watching. */
  private static final int PEER_ALLOWANCE = 4;

  public BulkScheduler() {
    this(-1, NEVER);
  }

  @Override
  public Plan plan(SwarmView view) {
    long first = view.segments().isEmpty() ? -1 : view.segments().get(0).number();
    if (first != head) {
      return new BulkScheduler(first, view.now()).plan(view);
    }
    PlanDraft plan = new PlanDraft(view);
    if (view.stream().live() && !view.audience().takes() && !isOfUse(view)) {
      return plan.finish(this);
    }
    for (SegmentDraft segment : plan.segments()) {
      if (!view.p2pOnly()) {
        fetchInTurn(view, plan, segment);
      } else if (segment.number() == head) {
        plan.awaitPeers(segment);
      }
      if (segment.limits().checkable()) {
        segment.askPeers(NEVER);
      }
    }
    return plan.finish(this);
  }

  /** A live seeder that cannot pass one copy on would only add its own to the bill. */
  private static boolean isOfUse(SwarmView view) {
    return view.settings().signingKey().isPresent()
        || view.audience().neighbours().isEmpty()
        || Election.carries(view.audience().declaredRate(), view.stream().rate(), true);
  }

  private void fetchInTurn(SwarmView view, PlanDraft plan, SegmentDraft segment) {
    long turn = Math.max(segment.limits().originPausedUntil(), turnAt(view, plan, segment));
    if (turn > view.now()) {
      plan.wakeAt(turn);
    } else if (segment.transfers() == 0
        && (segment.number() == head || segment.isPlayersOwn())
        && plan.hasOriginSlot()
        && !view.storeIsBehind()) {
      segment.stopPeers();
      plan.hurryCheck(segment, LONG_AGO);
      if (segment.openPieces() != 0) {
        segment.fetch();
      }
    }
  }

  private long turnAt(SwarmView view, PlanDraft plan, SegmentDraft segment) {
    if (!view.audience().takes() || segment.limits().originOnly()) {
      return view.now();
    }
    long answeredAt = plan.answeredAt(segment);
    if (answeredAt > view.now()) {
      return answeredAt;
    }
    if (!segment.isAvailable()) {
      return segment.limits().checkableAt();
    }
    long allowance = Math.max(PlanDraft.SILENCE, PEER_ALLOWANCE * segment.originTime(Pieces.WHOLE));
    return segment.number() == head ? headSince + allowance : NEVER;
  }
}
