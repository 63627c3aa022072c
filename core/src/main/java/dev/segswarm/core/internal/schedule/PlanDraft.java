package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import java.util.ArrayList;
import java.util.List;

/** A plan while it is being made, with the steps that all three schedulers share. */
final class PlanDraft {
  /** A peer that has been silent for this long about a segment is no longer counted on. */
  static final long SILENCE = 2 * SECOND;

  /** Peers are given this long to say what they have. It covers any round trip worth using. */
  private static final long ANSWER_TIMEOUT = SECOND;

  private final SwarmView view;
  private final long now;
  private final List<Action> actions = new ArrayList<>();
  private final List<SegmentDraft> segments;
  private long nextPassAt = NEVER;
  private boolean lacksSupply;

  PlanDraft(SwarmView view) {
    this.view = view;
    this.now = view.now();
    this.segments = new ArrayList<>(view.segments().size());
    for (WantedSegment segment : view.segments()) {
      segments.add(new SegmentDraft(segment, view, actions));
    }
  }

  /** In order of need. */
  List<SegmentDraft> segments() {
    return segments;
  }

  void add(Action action) {
    actions.add(action);
  }

  /** Asks for another pass at a time, unless that has passed. */
  void wakeAt(long time) {
    nextPassAt = time > now ? Math.min(nextPassAt, time) : nextPassAt;
  }

  void noteLackOfSupply() {
    lacksSupply = true;
  }

  Plan finish(Scheduler successor) {
    return new Plan(actions, nextPassAt, lacksSupply, successor);
  }

  int transfers() {
    int count = 0;
    for (SegmentDraft segment : segments) {
      count += segment.transfers();
    }
    return count;
  }

  boolean hasOriginSlot() {
    return transfers() < view.settings().simultaneousHttpDownloads();
  }

  /** Stops the origin's work on the segment that is needed last, if that is a later one. */
  boolean preempt(SegmentDraft inFavourOf) {
    for (int i = segments.size() - 1; segments.get(i) != inFavourOf; i--) {
      if (segments.get(i).transfers() > 0) {
        segments.get(i).stopOrigin();
        return true;
      }
    }
    return false;
  }

  /** When peers will have said what they have of a segment: now, or a time to wait for. */
  long answeredAt(SegmentDraft segment) {
    if (view.audience().settledAt() > now) {
      return view.audience().settledAt();
    }
    long limit = Math.max(segment.supply().askedAt(), segment.need().wantedAt()) + ANSWER_TIMEOUT;
    if (now >= limit || segment.supply().isAnswered(now)) {
      return now;
    }
    add(new Action.AwaitAnswers(segment.number()));
    return limit;
  }

  /** Drops a pressing segment's unchecked bytes once their check has failed or is overdue. */
  void hurryCheck(SegmentDraft segment, long lastCall) {
    long patience = segment.limits().checkPatience();
    if (patience == NEVER) {
      return;
    }
    segment.markUrgent(false);
    long limit = Math.max(segment.urgentSince() + patience, lastCall);
    if (patience > 0 && now < limit) {
      wakeAt(limit);
    } else {
      segment.stopPeers();
      add(new Action.DropUnchecked(segment.number()));
    }
  }

  /** Under {@code p2pOnly}, fails an urgent segment that peers have left alone for too long. */
  void awaitPeers(SegmentDraft segment) {
    if (now < segment.limits().originPausedUntil()) {
      wakeAt(segment.limits().originPausedUntil());
      return;
    }
    segment.markUrgent(false);
    long since = Math.max(segment.urgentSince(), segment.progress().progressAt());
    long limit = since + segment.need().settings().p2pOnlyTimeout().toNanos();
    if (now < limit) {
      wakeAt(limit);
    } else {
      add(new Action.GiveUp(segment.number()));
    }
  }
}
