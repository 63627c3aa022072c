package dev.segswarm.core.internal.verify;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.download.Interest;
import dev.segswarm.core.internal.download.Offers;
import dev.segswarm.core.internal.download.Tracks;
import dev.segswarm.core.internal.origin.OriginSpeed;
import dev.segswarm.core.internal.origin.OriginWitness;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.schedule.WantedSegment;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;

/** The engine's one door to checking. It hands each question to the verifier that is in force. */
public final class Verification implements OriginWitness {
  private final SwarmContext swarm;
  private final Verdicts verdicts;
  private final SpotChecks spots;
  private final Signatures signatures;
  private final HashLists.OfSwarm hashList;
  private final HashListCheck listed;
  private final Lies lies;
  private final ReceiptBook book;
  private final Receipts receipts;
  private final PlayGate gate;

  public Verification(
      SwarmContext swarm,
      Tracks tracks,
      CachedSegments cache,
      Neighbours neighbours,
      Interest interest,
      Downloads downloads,
      OriginSpeed speed,
      HashLists hashLists) {
    this.swarm = swarm;
    this.verdicts = new Verdicts(swarm, tracks, cache, downloads, this::onDoubt);
    this.lies = new Lies(swarm, verdicts);
    this.book = new ReceiptBook(swarm, neighbours, downloads);
    this.receipts =
        new Receipts(swarm, neighbours, interest, downloads, speed, verdicts, book, lies);
    this.gate = new PlayGate(swarm, downloads, verdicts, book, lies);
    this.spots = new SpotChecks(swarm, neighbours, downloads, speed, verdicts);
    this.signatures =
        new Signatures(
            swarm,
            cache,
            neighbours,
            interest,
            verdicts,
            new SignedContent(swarm, downloads, speed));
    this.hashList = hashLists.new OfSwarm(swarm);
    this.listed = new HashListCheck(swarm.node(), hashList, verdicts);
  }

  public Signatures signatures() {
    return signatures;
  }

  public Receipts receipts() {
    return receipts;
  }

  public ReceiptBook book() {
    return book;
  }

  public PlayGate gate() {
    return gate;
  }

  /** The segment under a number is no longer here or on its way. */
  public void onLost(long number) {
    signatures.onLost(number);
    book.onLost(number);
  }

  /** What narrows a download's choice of source. */
  public WantedSegment.Limits limitsOf(Download download, boolean ranges) {
    Verifier verifier = verifier();
    boolean originOnly = download.isOriginOnly() || lies.forceFallback();
    return new WantedSegment.Limits(
        ranges,
        originOnly,
        download.attempts().pausedUntil(),
        download.attempts().failures() > 0,
        !originOnly && swarm.takesFromPeers() && verifier.canCheck(download),
        verifier.checkableAt(download),
        verifier.patience(download));
  }

  public boolean mayAsk(Download download, Offers.Offer offer) {
    boolean crowded = verdicts.needsOneSource(download) && !isOnlySource(download, offer);
    return !crowded
        && receipts.mayAsk(download, offer.peer())
        && verifier().mayAsk(download, offer);
  }

  /** Whether bytes that are about to be added may be used at once. */
  public boolean trusts(Download download, Peer peer, int length) {
    return verifier().trusts(download, peer, length);
  }

  /** Whether a peer's bytes may be played before there is a size or a digest to check them by. */
  public boolean takesOnTrust(Download download, Peer peer) {
    CheckLevel level = verdicts.level();
    return level == CheckLevel.NONE
        || (level == CheckLevel.SPOT && peer.trust().isVouched(download.partFor(peer)));
  }

  /** Checks what can be checked of a download's held bytes. */
  public void inspect(Download download) {
    if (download.bytes().fromPeers() > 0) {
      verifier().inspect(download);
    }
    receipts.inspect(download);
  }

  @Override
  public void onTrueSize(Download download, int size) {
    verdicts.onTrueSize(download, size);
  }

  /** Bytes from the origin test any peer that has sent the same range. */
  @Override
  public void onOriginBytes(Download download, int offset, SegmentBytes data) {
    if (download.bytes().fromPeers() == 0) {
      return;
    }
    for (Assembly.Part part : download.bytes().parts()) {
      Peer source = part.source();
      int agreement = source == null ? 0 : part.agreement(offset, data);
      if (source != null && agreement < 0) {
        verdicts.blame(source, download, Math.max(offset, part.offset()), Verdicts.WRONG_BYTES);
      } else if (source != null && agreement > 0 && verifier() == spots) {
        int start = Math.max(0, part.offset() - offset);
        spots.onAgreement(download, part, source, data.slice(start, start + agreement));
      }
    }
  }

  public void onWrongSize(Download download, Peer peer) {
    verdicts.blame(peer, download, 0, Verdicts.WRONG_SIZE);
  }

  /** A whole segment with peers' bytes in it failed the application's validator. */
  public void reject(Download download, LoadException error) {
    verdicts.reject(download, error);
  }

  public void onFinished(Download download, SegmentBytes data) {
    verdicts.onFinished(download, data);
    signatures.onFinished(download, data);
    if (verifier() == spots) {
      spots.onFinished(download);
    } else if (verifier() == listed) {
      listed.onFinished(download, data);
    }
    book.onFinished(download, data);
    receipts.inspect(download);
  }

  /** A segswarm peer has said what it is, and can be tested. */
  public void onNewPeer(ExtendedPeer peer) {
    spots.probes().begin(peer);
  }

  public void onSample(ExtendedPeer peer, Frame.Sample sample) {
    spots.probes().onSample(peer, sample);
    spots.review();
  }

  public void forget(Peer peer) {
    spots.probes().forget(peer);
    book.forget(peer);
    lies.forget(peer);
  }

  public void tick(long now, int swarmSize) {
    gate.onSwarmSize(swarmSize);
    book.tick(now);
    spots.probes().tick(now);
  }

  public void restart() {
    verdicts.restart();
    spots.restart();
    signatures.restart();
    book.clear();
  }

  public void close() {
    spots.close();
    signatures.restart();
    book.clear();
    gate.close();
    hashList.close();
  }

  private void onDoubt(Download download, Peer peer, int offset) {
    receipts.onDoubt(download, peer, offset);
  }

  private Verifier verifier() {
    return switch (verdicts.level()) {
      case NONE -> Verifier.NONE;
      case SPOT -> spots;
      case HASH_LIST -> listed;
      case SIGNED -> signatures;
    };
  }

  private static boolean isOnlySource(Download download, Offers.Offer offer) {
    return download.offers().asked() == offer.asked()
        && Assembly.sourcesOf(download.bytes().parts()).stream().allMatch(p -> p == offer.peer());
  }
}
