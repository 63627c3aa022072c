package dev.segswarm.core.internal.verify;

import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.download.Interest;
import dev.segswarm.core.internal.download.Offers;
import dev.segswarm.core.internal.origin.OriginSpeed;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Checks peers' bytes where there is no signer and no list. Whoever brings a segment into the swarm
 * signs a receipt with the digest of each piece. Receipts travel ahead of the bytes, so a piece
 * that is changed on its way is dropped at the next hop, and a lie at the source has an author.
 */
public final class Receipts {
  /** The share of peers' bytes that is fetched again from the origin, a whole piece at a time. */
  private static final double AUDIT_SHARE = 0.003;

  /** What a receipt counts for in its sender's limit on messages. */
  private static final int COST = 4;

  private final SwarmContext swarm;
  private final Interest interest;
  private final Downloads downloads;
  private final OriginSpeed speed;
  private final Verdicts verdicts;
  private final ReceiptBook book;
  private final Lies lies;
  private final Disputes disputes;

  /** The bytes that audits have earned and not spent. */
  private double allowance;

  Receipts(
      SwarmContext swarm,
      Neighbours neighbours,
      Interest interest,
      Downloads downloads,
      OriginSpeed speed,
      Verdicts verdicts,
      ReceiptBook book,
      Lies lies) {
    this.swarm = swarm;
    this.interest = interest;
    this.downloads = downloads;
    this.speed = speed;
    this.verdicts = verdicts;
    this.book = book;
    this.lies = lies;
    this.disputes =
        new Disputes(swarm, neighbours, downloads, speed, verdicts, lies, this::onBelief);
  }

  public void onReceipt(ExtendedPeer peer, Frame.Receipt receipt) throws WireException {
    admit(peer, receipt);
    long number = receipt.number();
    Download running = downloads.get(number);
    Testimony testimony =
        running != null || interest.covers(number) ? book.open(number) : book.find(number);
    if (testimony == null || !verdicts.usesReceipts()) {
      return;
    }
    if (receipt.own()) {
      lies.onOwnReceipt(peer, receipt);
    }
    Offers.Offer offer = running == null ? null : running.offers().of(peer);
    testimony.onStatement(peer, receipt, offer == null ? 0 : offer.everAsked());
    Download download = running != null ? running : testimony.download();
    if (download != null && testimony.dissents(peer)) {
      inspect(download);
      download.onProgress();
    }
  }

  public void onAccusation(ExtendedPeer peer, Frame.Accusation accusation) throws WireException {
    Frame.Receipt receipt = accusation.receipt();
    admit(peer, receipt);
    Download running = downloads.get(receipt.number());
    Testimony testimony =
        running != null ? book.open(receipt.number()) : book.find(receipt.number());
    if (testimony == null || !verdicts.usesReceipts()) {
      return;
    }
    Testimony.Statement said = testimony.statementOf(peer);
    if (said != null && PieceDigests.firstDifference(said.receipt(), receipt) < 0) {
      testimony.retract(peer);
    }
    Download download = running != null ? running : testimony.download();
    if (download != null && accusation.piece() < Pieces.count(receipt.size())) {
      disputes.onAccusation(testimony, download, peer, accusation);
    }
  }

  /** A peer that has passed on a wrong piece is asked only for what it has stated a receipt for. */
  boolean mayAsk(Download download, Peer peer) {
    if (!peer.trust().isSuspect(swarm.now())) {
      return true;
    }
    Testimony testimony = book.find(download.number());
    return testimony != null && testimony.statementOf(peer) != null;
  }

  /** Weighs what has been stated, and checks the pieces that have filled since the last time. */
  void inspect(Download download) {
    Testimony testimony = verdicts.usesReceipts() ? book.find(download.number()) : null;
    if (testimony != null) {
      testimony.attach(download);
      disputes.review(testimony, download);
      verify(testimony, download);
    }
  }

  /**
   * A peer's bytes at some offset were not the origin's. That piece shows whose receipt is false.
   */
  void onDoubt(Download download, Peer peer, int offset) {
    Testimony testimony = book.find(download.number());
    Testimony.Statement said = testimony == null ? null : testimony.statementOf(peer);
    if (testimony != null && said != null && offset < said.receipt().size()) {
      int size = said.receipt().size();
      disputes.audit(testimony, download, size, offset / Pieces.size(size), () -> {});
    }
  }

  private static void admit(ExtendedPeer peer, Frame.Receipt receipt) throws WireException {
    peer.count(COST);
    if (receipt.size() == 0 || !PieceDigests.fit(receipt.digests(), receipt.size())) {
      throw new WireException("its receipt lacks a digest for each piece");
    }
  }

  private void onBelief(Testimony testimony, Download download) {
    download.bytes().forgetMatches();
    Frame.Receipt believed = testimony.believed();
    if (believed == null) {
      if (download.hasEnded() && download.bytes().fromPeers() > 0) {
        verdicts.purge(download.number());
      }
      return;
    }
    verify(testimony, download);
    // Nothing that differs from the receipt may be left to serve once it has been passed on.
    if (testimony.believed() == believed && book.find(download.number()) == testimony) {
      book.spread(testimony);
      auditByChance(testimony, download, believed.size());
    }
  }

  /** A liar cannot know which piece will be looked at, nor just when. */
  private void auditByChance(Testimony testimony, Download download, int size) {
    RandomGenerator random = swarm.node().random();
    int pieceSize = Math.min(size, Pieces.size(size));
    allowance += AUDIT_SHARE * size;
    if (allowance >= pieceSize && random.nextInt(4) == 0 && !speed.ignoresRanges()) {
      allowance -= pieceSize;
      disputes.audit(testimony, download, size, random.nextInt(Pieces.count(size)), () -> {});
    }
  }

  private void verify(Testimony testimony, Download download) {
    Frame.Receipt believed = testimony.believed();
    Assembly bytes = download.bytes();
    if (believed == null || bytes.size() < 0) {
      return;
    }
    if (bytes.size() != believed.size()) {
      Runnable resize =
          () -> {
            if (testimony.believed() == believed && download.isOpen()) {
              verdicts.onTrueSize(download, believed.size());
            }
          };
      disputes.audit(testimony, download, believed.size(), 0, resize);
      return;
    }
    long unchecked = Pieces.all(bytes.size()) & ~bytes.missingPieces() & ~bytes.matchedPieces();
    for (; unchecked != 0 && testimony.believed() == believed; unchecked &= unchecked - 1) {
      int index = Long.numberOfTrailingZeros(unchecked);
      if ((bytes.missingPieces() & 1L << index) == 0) {
        List<Assembly.Part> parts = bytes.parts(index);
        ByteBuffer digest = PieceDigests.ofPiece(swarm.node().crypto(), Assembly.join(parts));
        if (digest.equals(PieceDigests.at(believed.digests(), index))) {
          bytes.markMatched(index);
        } else {
          onMismatch(testimony, download, index, digest);
        }
      }
    }
  }

  private void onMismatch(Testimony testimony, Download download, int index, ByteBuffer digest) {
    List<Assembly.Part> parts = List.copyOf(download.bytes().parts(index));
    List<Peer> sources = Assembly.sourcesOf(parts);
    int size = download.bytes().size();
    if (sources.isEmpty()) {
      testimony.onTruth(size, index, digest);
      disputes.review(testimony, download);
      return;
    }
    download.discard(part -> part.source() != null && parts.contains(part));
    if (download.hasEnded()) {
      verdicts.purge(download.number());
    }
    Testimony.Statement said = sources.size() == 1 ? testimony.statementOf(sources.get(0)) : null;
    if (said != null && said.isBrokenBy(size, index, digest)) {
      verdicts.convict(sources.get(0), download, "a piece that differs from its own receipt");
    } else {
      sources.forEach(peer -> peer.trust().suspect(swarm.now()));
      disputes.audit(testimony, download, size, index, () -> {});
    }
  }
}
