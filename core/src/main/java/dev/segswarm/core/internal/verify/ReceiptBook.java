package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Crypto;
import dev.segswarm.core.internal.context.NumberMap;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The testimony on each segment that is being traded, and the receipts that this node gives out.
 */
public final class ReceiptBook {
  /** Long enough for an accusation to follow a segment, and for its last takers to be served. */
  private static final long KEPT_FOR = 15 * SECOND;

  /** Each keeps its segment's bytes alive, so a fast download keeps fewer seconds' worth. */
  private static final int MOST_FINISHED = 8;

  private final SwarmContext swarm;
  private final Neighbours neighbours;
  private final Downloads downloads;
  private final NumberMap<Testimony> testimonies = new NumberMap<>();
  private final ArrayDeque<Testimony> finished = new ArrayDeque<>(0);
  private Crypto.@Nullable Attester attester;

  ReceiptBook(SwarmContext swarm, Neighbours neighbours, Downloads downloads) {
    this.swarm = swarm;
    this.neighbours = neighbours;
    this.downloads = downloads;
  }

  /** Gives a peer the receipt for a stored segment that it is about to be sent. */
  public void beforeServing(ExtendedPeer peer, CachedSegments.Entry entry, SegmentBytes data) {
    if (takesReceipts(peer)) {
      Testimony testimony = open(entry.key().number());
      testimony.onUsed(swarm.now());
      if (testimony.believed() == null && !testimony.isSigning()) {
        issue(testimony, data, entry.isFirstHand() || !swarm.takesFromPeers());
      }
      tell(testimony, peer);
    }
  }

  /** The same for pieces of a segment that is still arriving, if there is a receipt yet. */
  public void beforeServing(ExtendedPeer peer, long number) {
    Testimony testimony = find(number);
    if (testimony != null && takesReceipts(peer)) {
      tell(testimony, peer);
    }
  }

  /** What a peer has stated of a segment holds no longer. */
  public void onWithdraw(Peer peer, long number) {
    Testimony testimony = find(number);
    if (testimony != null) {
      testimony.retract(peer);
    }
  }

  /** The segment under a number is gone, and whatever takes its place may differ. */
  public void onLost(long number) {
    Testimony testimony = find(number);
    if (testimony != null) {
      testimony.close();
      testimonies.remove(number);
      Frame withdraw = new Frame.Withdraw(number);
      testimony.takeTold().forEach(peer -> peer.say(withdraw));
    }
  }

  @Nullable Testimony find(long number) {
    return testimonies.get(number);
  }

  Testimony open(long number) {
    Testimony testimony = find(number);
    if (testimony == null) {
      testimony = new Testimony(number, swarm.now());
      testimonies.put(number, testimony);
    }
    return testimony;
  }

  /** Passes the believed receipt on to all who want the segment, or who have stated another. */
  void spread(Testimony testimony) {
    for (ExtendedPeer peer : swarm.gives() ? neighbours.extended() : List.<ExtendedPeer>of()) {
      if (takesReceipts(peer) && (peer.wants(testimony.number()) || testimony.dissents(peer))) {
        tell(testimony, peer);
      }
    }
  }

  /** Signs for a segment that has come without a receipt, if anyone is waiting for one. */
  void onFinished(Download download, SegmentBytes data) {
    long number = download.number();
    boolean awaited =
        swarm.gives()
            && neighbours.extended().stream().anyMatch(p -> takesReceipts(p) && p.wants(number));
    Testimony testimony = awaited ? open(number) : find(number);
    if (testimony == null || data.size() == 0) {
      return;
    }
    testimony.attach(download);
    testimony.onUsed(swarm.now());
    finished.add(testimony);
    if (finished.size() > MOST_FINISHED) {
      finished.remove().attach(null);
    }
    Frame.Receipt believed = testimony.believed();
    if (believed == null || believed.size() != data.size()) {
      testimony.believe(null, swarm.now());
      if (awaited) {
        issue(testimony, data, download.bytes().fromPeers() == 0);
      }
    }
  }

  void forget(Peer peer) {
    testimonies.forEach(testimony -> testimony.retract(peer));
  }

  void tick(long now) {
    testimonies.removeIf(
        number -> {
          Testimony testimony = open(number);
          boolean stale = now - testimony.usedAt() > KEPT_FOR && downloads.get(number) == null;
          if (stale) {
            testimony.close();
          }
          return stale;
        });
  }

  void clear() {
    testimonies.forEach(Testimony::close);
    testimonies.removeIf(number -> true);
  }

  /** A peer that checks a signer's digests has no use for receipts. */
  private static boolean takesReceipts(ExtendedPeer peer) {
    return peer.speaksReceipts() && !peer.checksSignatures();
  }

  private static void tell(Testimony testimony, ExtendedPeer peer) {
    Frame.Receipt believed = testimony.believed();
    if (believed != null && testimony.markTold(peer)) {
      peer.say(believed);
    }
  }

  private void issue(Testimony testimony, SegmentBytes data, boolean firstHand) {
    Crypto crypto = swarm.node().crypto();
    ByteBuffer digests = PieceDigests.of(crypto, data);
    String stream = SignedDigests.streamName(swarm.rendition());
    long number = testimony.number();
    attester = attester == null ? crypto.newAttester() : attester;
    testimony.setSigning(true);
    attester.attest(
        SignedDigests.receiptMessage(stream, number, data.size(), firstHand, digests),
        signed -> {
          testimony.setSigning(false);
          if (find(number) == testimony) {
            ByteBuffer key = ByteBuffer.wrap(signed.key());
            ByteBuffer signature = ByteBuffer.wrap(signed.signature());
            testimony.believe(
                new Frame.Receipt(number, data.size(), firstHand, true, digests, key, signature),
                swarm.now());
            spread(testimony);
          }
        });
  }
}
