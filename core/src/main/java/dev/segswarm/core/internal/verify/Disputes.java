package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Crypto;
import dev.segswarm.core.internal.context.Futures;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.origin.OriginSpeed;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.nio.ByteBuffer;

/**
 * Decides which receipt to believe. Nobody's word settles a doubt: this node fetches the one piece
 * in question from the origin. So an accusation costs its hearers a piece, and cannot be forged.
 */
final class Disputes {
  /** Hears the outcome. */
  interface Listener {
    /** Another receipt is believed, or none. */
    void onBeliefChanged(Testimony testimony, Download download);
  }

  private final SwarmContext swarm;
  private final Neighbours neighbours;
  private final Downloads downloads;
  private final OriginSpeed speed;
  private final Verdicts verdicts;
  private final Lies lies;
  private final Listener listener;

  private long pausedUntil;

  Disputes(
      SwarmContext swarm,
      Neighbours neighbours,
      Downloads downloads,
      OriginSpeed speed,
      Verdicts verdicts,
      Lies lies,
      Listener listener) {
    this.swarm = swarm;
    this.neighbours = neighbours;
    this.downloads = downloads;
    this.speed = speed;
    this.verdicts = verdicts;
    this.lies = lies;
    this.listener = listener;
  }

  /** Weighs the receipts that are not believed against the one that is, and both by the origin. */
  void review(Testimony testimony, Download download) {
    Frame.Receipt believed = testimony.believed();
    if (believed != null && testimony.refutation(believed) >= 0) {
      // Those who were told of it must hear at once that this node no longer stands behind it.
      Frame retraction = accusationOf(testimony, believed);
      testimony.takeTold().forEach(peer -> peer.say(retraction));
      testimony.believe(null, swarm.now());
      boolean got = download.hasEnded() && download.bytes().fromPeers() > 0;
      expose(testimony, believed, got);
      listener.onBeliefChanged(testimony, download);
    }
    for (Peer peer : testimony.dissenters()) {
      Testimony.Statement statement = testimony.statementOf(peer);
      if (statement != null) {
        weigh(testimony, download, peer, statement.receipt());
      }
    }
  }

  /** Fetches one piece of a segment of some size from the origin, and then runs a task. */
  void audit(Testimony testimony, Download download, int size, int piece, Runnable then) {
    if (testimony.isAuditing() || testimony.knows(piece) || swarm.now() < pausedUntil) {
      return;
    }

    Futures.Outcome<OriginExcerpt> outcome =
        (excerpt, failure) -> {
          testimony.setAudit(null);
          if (excerpt == null) {
            pausedUntil = swarm.now() + SECOND;
          } else {
            ByteBuffer digest = PieceDigests.ofPiece(swarm.node().crypto(), excerpt.bytes());
            testimony.onTruth(excerpt.size(), piece, digest);
            review(testimony, download);
            then.run();
          }
          download.onProgress();
        };
    int from = Pieces.start(size, piece);
    int to = Pieces.start(size, piece + 1);
    testimony.setAudit(OriginExcerpt.fetch(swarm, speed, download, from, to, outcome));
  }

  /** A neighbour says that a receipt is false. One that is wrong about that is not heard again. */
  void onAccusation(Testimony testimony, Download download, Peer accuser, Frame.Accusation claim) {
    Frame.Receipt receipt = claim.receipt();
    Frame.Receipt believed = testimony.believed();
    boolean concerns = believed == null || PieceDigests.firstDifference(believed, receipt) < 0;
    if (concerns && !accuser.trust().hasAccusedFalsely() && isHeard(accuser, download)) {
      Runnable judge =
          () -> {
            if (testimony.refutation(receipt) < 0) {
              accuser.trust().onFalseAccusation();
            } else if (believed == null) {
              expose(testimony, receipt, false);
            }
          };
      audit(testimony, download, receipt.size(), claim.piece(), judge);
    }
  }

  private void weigh(Testimony testimony, Download download, Peer peer, Frame.Receipt receipt) {
    Frame.Receipt believed = testimony.believed();
    if (testimony.refutation(receipt) >= 0) {
      testimony.dismiss(peer);
      download.offers().exclude(peer);
      if (receipt.own() && receipt.firstHand() && !mayDiffer(download, peer)) {
        verdicts.ban(peer, "its own receipt for " + Verdicts.WRONG_BYTES);
      }
      if (isHeard(peer, download)) {
        expose(testimony, receipt, false);
      }
    } else if (lies.isByLiar(receipt)) {
      testimony.dismiss(peer);
    } else if (isHeard(peer, download) && believed == null) {
      testimony.believe(receipt.relayed(), swarm.now());
      listener.onBeliefChanged(testimony, download);
    } else if (isHeard(peer, download) && believed != null) {
      int piece = PieceDigests.firstDifference(believed, receipt);
      if (piece >= 0) {
        audit(testimony, download, believed.size(), piece, () -> {});
      }
    }
  }

  /** Tells the neighbours, and if the signature holds, believes its key no more. */
  private void expose(Testimony testimony, Frame.Receipt receipt, boolean played) {
    if (testimony.markExposed(receipt)) {
      Frame accusation = accusationOf(testimony, receipt);
      neighbours.extended().stream()
          .filter(Peer::speaksReceipts)
          .forEach(peer -> peer.say(accusation));
    }
    if (downloads.areSpliced() || verdicts.hasJustRestarted()) {
      return;
    }
    lies.onLie(testimony.number(), played);
    if (receipt.firstHand() && receipt.key().hasRemaining() && !lies.isByLiar(receipt)) {
      String stream = SignedDigests.streamName(swarm.rendition());
      swarm
          .node()
          .crypto()
          .check(
              SignedDigests.receiptMessage(
                  stream, receipt.number(), receipt.size(), true, receipt.digests()),
              new Crypto.Attestation(
                  SignedDigests.bytesOf(receipt.key()), SignedDigests.bytesOf(receipt.signature())),
              () -> lies.onFalseKey(receipt.key(), neighbours.all()));
    }
  }

  private static Frame accusationOf(Testimony testimony, Frame.Receipt receipt) {
    return new Frame.Accusation(receipt.relayed(), testimony.refutation(receipt));
  }

  /** A peer that may be watching something else under the same name has no say. */
  private static boolean isHeard(Peer peer, Download download) {
    return peer.trust().isSame(download.partFor(peer));
  }

  /** Whether an honest peer could have other bytes under this number. */
  private boolean mayDiffer(Download download, Peer peer) {
    return downloads.areSpliced() || download.partFor(peer) != download.discontinuity();
  }
}
