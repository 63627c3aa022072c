package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.discovery.Discovery;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.download.Offers;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.request.PeerRequests;
import dev.segswarm.core.internal.schedule.Action;
import dev.segswarm.core.internal.schedule.BulkScheduler;
import dev.segswarm.core.internal.schedule.DeadlineScheduler;
import dev.segswarm.core.internal.schedule.Election;
import dev.segswarm.core.internal.schedule.Plan;
import dev.segswarm.core.internal.schedule.PriorityScheduler;
import dev.segswarm.core.internal.schedule.Scheduler;
import dev.segswarm.core.internal.schedule.SwarmView;
import dev.segswarm.core.internal.schedule.WantedSegment;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The pass: looks at the swarm, has a scheduler plan, and carries the plan out. */
final class Planner implements Dispatcher.Listener {
  /** While peers fail to bring less than this share, one fetcher is enough. */
  private static final double AMPLE_SHORTFALL = 0.05;

  private final SwarmParts parts;
  private final SwarmContext swarm;
  private final Downloads downloads;
  private final Introductions introductions;
  private final Admission admission;
  private final long seed;
  private Scheduler byDeadline = new DeadlineScheduler();
  private Scheduler byPriority = new PriorityScheduler();
  private Scheduler inBulk = new BulkScheduler();
  private double shortfall;
  private boolean awaitingAnswers;

  Planner(SwarmParts parts, @Nullable Discovery discovery) {
    this.parts = parts;
    this.swarm = parts.context();
    this.downloads = parts.downloads();
    this.introductions = new Introductions(parts, new Dispatcher(parts, this));
    this.admission = new Admission(parts, introductions, discovery);
    this.seed = Election.seedOf(swarm.node().peerId());
  }

  Introductions introductions() {
    return introductions;
  }

  Admission admission() {
    return admission;
  }

  void pass(long now) {
    List<PeerRequests.Permit> permits = new ArrayList<>();
    if (!downloads.all().isEmpty()) {
      Plan plan = plan(look(now));
      plan.actions().forEach(action -> carryOut(action, permits, now));
      admission.setStarving(plan.lacksSupply());
      swarm.wakeAt(plan.nextPassAt());
    }
    parts.requests().permit(permits);
  }

  /** Learns how much of a segment peers failed to bring, if they had the time to. */
  void onFinished(Download download) {
    long waited = download.decisions().urgentSince() - download.demand().need().wantedAt();
    boolean alone = parts.neighbours().all().isEmpty();
    if (waited > SECOND / 2 && !download.decisions().elected() && !alone) {
      double late = Math.min(1, download.rescuedBytes() / (download.bytes().size() + 1.0));
      shortfall += (late - shortfall) / 5;
    }
  }

  @Override
  public void onAnswered() {
    if (awaitingAnswers) {
      awaitingAnswers = false;
      swarm.wake();
    }
  }

  /** The lower rank stands down if its request is still unanswered. */
  @Override
  public void onRival(Download download, Peer rival) {
    boolean undecided =
        download.decisions().elected()
            && !download.decisions().isUrgent()
            && !swarm.isSeeder()
            && download.transfers().size() == 1
            && !download.transfers().get(0).hasResponse();
    if (undecided
        && rival.isSource(swarm.now())
        && shortfall < AMPLE_SHORTFALL
        && !election().isWitness(download.number(), swarm.now())
        && (rival.isSeeder() || election().isOutrankedBy(rival, download.number()))) {
      download.decide(download.decisions().withElected(false));
      download.stopOrigin();
    }
  }

  @Override
  public boolean yieldsTo(Download download, Peer rival) {
    boolean plays = swarm.options().role() == TrackOptions.Role.VIEWER && swarm.takesFromPeers();
    return plays
        && (download.transfers().isEmpty()
            || rival.isSeeder()
            || election().isOutrankedBy(rival, download.number()));
  }

  private SwarmView look(long now) {
    List<WantedSegment> segments = new ArrayList<>(downloads.all().size());
    boolean playerWaits = false;
    for (Download download : downloads.all()) {
      playerWaits |= download.demand().need().awaited();
      if (download.isOpen() && !download.isFollowingPeer()) {
        WantedSegment.Limits limits =
            parts.verification().limitsOf(download, parts.origin().takesRanges(download));
        segments.add(
            new WantedSegment(
                download.number(),
                download.demand().need(),
                download.progress(),
                parts.origin().limit(download, limits, playerWaits),
                download.decisions(),
                download.offers()));
      }
    }
    return new SwarmView(
        now,
        swarm.trackSettings(),
        swarm.node().settings().p2pOnly(),
        parts.cache().isBehind(),
        stream(),
        parts.origin().link(),
        audience(now),
        segments);
  }

  private SwarmView.Stream stream() {
    return new SwarmView.Stream(swarm.isLive(), swarm.segmentNanos(), swarm.streamRate());
  }

  private SwarmView.Audience audience(long now) {
    List<Peer> neighbours = parts.neighbours().all();
    return new SwarmView.Audience(
        admission.swarmSize(),
        neighbours,
        neighbours.isEmpty() && admission.isSearching(now),
        admission.settledAt(now),
        swarm.gives(),
        swarm.takesFromPeers(),
        seed,
        introductions.declared().bytesPerSecond(),
        shortfall,
        parts.neighbours().roundTrip(),
        parts.verification().gate().needsWitnesses());
  }

  private Election election() {
    return new Election(audience(swarm.now()), stream());
  }

  private Plan plan(SwarmView view) {
    Plan plan;
    if (swarm.options().role() != TrackOptions.Role.VIEWER) {
      plan = inBulk.plan(view);
      inBulk = plan.successor();
    } else if (downloads.haveDeadlines()) {
      plan = byDeadline.plan(view);
      byDeadline = plan.successor();
    } else {
      plan = byPriority.plan(view);
      byPriority = plan.successor();
    }
    return plan;
  }

  private void carryOut(Action action, List<PeerRequests.Permit> permits, long now) {
    Download download = downloads.get(action.number());
    if (download == null) {
      return;
    }
    if (action instanceof Action.AskPeers ask) {
      permits.add(new PeerRequests.Permit(download, ask.lastCall()));
    } else if (action instanceof Action.AwaitAnswers) {
      awaitingAnswers = true;
    } else if (action instanceof Action.MarkUrgent urgent) {
      download.markUrgent(urgent.forReserve());
    } else if (action instanceof Action.RaceOrigin) {
      download.raceOrigin();
    } else if (action instanceof Action.FetchFromOrigin fetch) {
      parts.origin().start(download, fetch.pieces());
    } else if (action instanceof Action.StopOrigin) {
      download.stopOrigin();
    } else if (action instanceof Action.StopPeers stop) {
      download.decide(download.decisions().withPeersPausedUntil(stop.until()));
      download.stopPeers();
      permits.removeIf(permit -> permit.download() == download);
    } else if (action instanceof Action.Elect) {
      onElected(download, now);
    } else if (action instanceof Action.DropUnchecked) {
      download.discard(part -> !part.isCleared());
    } else if (action instanceof Action.FetchByChance chance) {
      fetchByChance(chance);
    } else if (action instanceof Action.GiveUp) {
      giveUp(download);
    }
  }

  /** Whoever promised the segment has failed, and whoever ranks higher has missed its turn. */
  private void onElected(Download download, long now) {
    for (Offers.Offer offer : download.offers().all()) {
      // One that has delivered before is more likely waiting for the origin than lying.
      boolean unproven = offer.peer() instanceof ExtendedPeer && !offer.peer().hasDelivered();
      if (unproven && offer.isEmptyPromise(now - PeerRequests.SILENCE)) {
        offer.peer().strike(now);
      }
    }
    boolean seesAll = admission.swarmSize() - 1 <= parts.neighbours().all().size();
    if (seesAll && !download.decisions().elected()) {
      Election election = election();
      for (ExtendedPeer peer : parts.neighbours().extended()) {
        long number = download.number();
        if (Election.stands(peer, number, now) && election.isOutrankedBy(peer, number)) {
          peer.onMissedElection();
        }
      }
    }
    download.decide(download.decisions().withElected(true));
  }

  private void fetchByChance(Action.FetchByChance chance) {
    RandomGenerator random = swarm.node().random();
    if (random.nextDouble() < chance.probability()) {
      int index = random.nextInt(chance.others().size() + 1);
      Download chosen =
          downloads.get(index == 0 ? chance.number() : chance.others().get(index - 1));
      if (chosen != null) {
        parts.origin().start(chosen, chosen.openPieces());
      }
    }
  }

  private static void giveUp(Download download) {
    long millis = download.settings().p2pOnlyTimeout().toMillis();
    String message =
        "no peer sent "
            + download.segment()
            + " within "
            + millis
            + " ms, and p2pOnly forbids the origin";
    download.decide(download.decisions().withUrgentSince(NEVER));
    download.fail(download.error(LoadException.Code.UNAVAILABLE, message));
  }
}
