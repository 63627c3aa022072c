package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.internal.Nanos;
import dev.segswarm.transport.internal.wire.Pieces;
import java.util.List;

/** One segment as it will stand once the actions planned so far have been carried out. */
final class SegmentDraft {
  private final WantedSegment segment;
  private final SwarmView view;
  private final List<Action> actions;
  private long askedOfPeers;
  private long askedOfOrigin;
  private int transfers;
  private long urgentSince;
  private long peersPausedUntil;

  SegmentDraft(WantedSegment segment, SwarmView view, List<Action> actions) {
    this.segment = segment;
    this.view = view;
    this.actions = actions;
    this.askedOfPeers = segment.progress().askedOfPeers();
    this.askedOfOrigin = segment.progress().askedOfOrigin();
    this.transfers = segment.progress().transfers();
    this.urgentSince = segment.decisions().urgentSince();
    this.peersPausedUntil = segment.decisions().peersPausedUntil();
  }

  long number() {
    return segment.number();
  }

  WantedSegment.Need need() {
    return segment.need();
  }

  WantedSegment.Progress progress() {
    return segment.progress();
  }

  WantedSegment.Limits limits() {
    return segment.limits();
  }

  WantedSegment.Supply supply() {
    return segment.supply();
  }

  boolean isElected() {
    return segment.decisions().elected();
  }

  boolean isUrgent() {
    return urgentSince != NEVER;
  }

  long urgentSince() {
    return urgentSince;
  }

  int transfers() {
    return transfers;
  }

  long askedOfPeers() {
    return askedOfPeers;
  }

  boolean arePeersPaused() {
    return view.now() < peersPausedUntil;
  }

  /** The missing pieces that no source is working on. */
  long openPieces() {
    return progress().missing() & ~askedOfPeers & ~askedOfOrigin;
  }

  /** Whether peers may be used, and reliable ones could together give all that is missing. */
  boolean isAvailable() {
    return limits().checkable() && (progress().missing() & ~supply().available(view.now())) == 0;
  }

  boolean mayUseOrigin() {
    return view.now() >= limits().originPausedUntil()
        && !view.p2pOnly()
        && isPlayersOwn()
        && (need().awaited() || need().priority() <= need().settings().httpDownloadMaxPriority());
  }

  /** False for a request that the origin must be spared. A bare queue's player is at its head. */
  boolean isPlayersOwn() {
    return !limits().asPlayerAlone()
        || need().awaited()
        || (!need().followsPlayer() && view.segments().get(0) == segment);
  }

  /** How long the origin would take for some pieces, in as many requests as they need. */
  long originTime(long pieces) {
    SwarmView.OriginLink origin = view.origin();
    if (!limits().ranges()) {
      return origin.latency() + Nanos.toMove(progress().size(), origin.rate());
    }
    int slots = view.settings().simultaneousHttpDownloads();
    int rounds = Math.max(1, (Pieces.runs(pieces) + slots - 1) / slots);
    int bytes = Pieces.bytes(progress().size(), pieces);
    return rounds * origin.latency() + Nanos.toMove(bytes, origin.rate());
  }

  /** Asks the origin for the first run of open pieces, or for all if it cannot send a part. */
  void fetch() {
    long pieces = limits().ranges() ? Pieces.firstRun(openPieces()) : Pieces.WHOLE;
    askedOfOrigin |= pieces;
    transfers++;
    actions.add(new Action.FetchFromOrigin(number(), pieces));
  }

  void race() {
    transfers++;
    actions.add(new Action.RaceOrigin(number()));
  }

  void stopOrigin() {
    askedOfOrigin = 0;
    transfers = 0;
    actions.add(new Action.StopOrigin(number()));
  }

  void askPeers(long lastCall) {
    actions.add(new Action.AskPeers(number(), lastCall));
  }

  void stopPeers() {
    stopPeers(LONG_AGO);
  }

  void stopPeers(long until) {
    if (askedOfPeers != 0) {
      askedOfPeers = 0;
      peersPausedUntil = until;
      actions.add(new Action.StopPeers(number(), until));
    }
  }

  void markUrgent(boolean forReserve) {
    if (!isUrgent()) {
      urgentSince = view.now();
      actions.add(new Action.MarkUrgent(number(), forReserve));
    }
  }
}
