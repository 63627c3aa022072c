package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireException;
import java.util.List;

/** Asks peers for the segments that the scheduler leaves to them, and takes in what they send. */
final class Pulls {
  /** A source that has sent nothing for this long is replaced. */
  static final long SILENCE = 2 * SECOND;

  private static final int LARGEST_WINDOW = 4 << 20;
  private static final int LARGEST_CREDIT = 32 << 20;

  // A peer's window grows while its pieces take less than the first beyond the round trip, and
  // shrinks when they take more than the second.
  private static final long QUICK = 100 * MILLI;
  private static final long SLOW = 300 * MILLI;

  private final Swarm swarm;

  Pulls(Swarm swarm) {
    this.swarm = swarm;
  }

  /** Gives every idle peer something to do. Those that can send pieces come first. */
  void pullAll(long now) {
    if (swarm.downloads.all().isEmpty()) {
      return;
    }
    swarm.neighbours.extended().forEach(this::pullFrom);
    for (Download download : swarm.neighbours.stock().isEmpty() ? List.<Download>of() : all()) {
      boolean idle = !download.isComingFromPeers() && download.transfers.isEmpty();
      if (idle && download.openPieces() != 0 && mayStart(download)) {
        pullFromStock(download, now);
      }
    }
  }

  void pullFrom(ExtendedPeer peer) {
    long now = swarm.loop.nanoTime();
    // A wide window is topped up in a few large requests.
    if (peer.busy || peer.outstanding > peer.window * 3L / 4 || !peer.isReliable(now)) {
      return;
    }
    for (Download download : all()) {
      Sources.Offer offer = download.peersAllowed ? download.sources.of(peer) : null;
      if (offer != null && (offer.pieces & download.openPieces()) != 0) {
        if (mayStart(download) && swarm.checks.mayAsk(download, peer, offer.firstAt)) {
          ask(download, offer, now);
        }
        if (peer.outstanding >= peer.window) {
          return;
        }
      }
    }
  }

  void onData(ExtendedPeer peer, Frame.Data frame) throws WireException {
    long now = swarm.loop.nanoTime();
    SegmentBytes data = SegmentBytes.wrap(frame.bytes());
    Download download = swarm.downloads.get(frame.number());
    swarm.countDownloaded(download, peer, data.size());
    peer.acknowledge();
    Sources.Offer offer = download == null ? null : download.sources.of(peer);
    boolean asked = offer != null && offer.asked != 0;
    peer.earn(data.size(), asked && frame.offset() + data.size() == frame.size());
    peer.credit -= data.size();
    if (peer.credit < -Peer.MAX_STRAY_BYTES) {
      throw new WireException("it sent over " + Peer.MAX_STRAY_BYTES + " bytes unasked");
    }
    if (download == null || offer == null || offer.askedAt == 0) {
      return;
    }
    offer.size = frame.size();
    if (download.bytes.size() < 0) {
      // Only the first piece was asked for, to learn the size.
      release(download, offer, offer.asked);
      if (agreesOnSize(download, peer, frame.size())) {
        claim(download, offer, 1, now);
      }
    }
    if (frame.size() != download.bytes.size()) {
      release(download, offer, offer.asked);
      return;
    }
    int end = frame.offset() + data.size();
    long done = Pieces.covering(frame.size(), frame.offset(), end);
    if (end < frame.size() && end % Pieces.size(frame.size()) != 0) {
      done &= ~Long.highestOneBit(done);
    }
    adapt(peer, offer, data.size(), now);
    release(download, offer, done);
    accept(download, peer, frame.offset(), data);
  }

  void onRefuse(ExtendedPeer peer, Frame.Refuse refuse) {
    peer.busy = true;
    Download download = swarm.downloads.get(refuse.number());
    Sources.Offer offer = download == null ? null : download.sources.of(peer);
    if (download == null || offer == null) {
      return;
    }
    peer.credit -= bytesOf(download, refuse.pieces() & offer.asked);
    release(download, offer, refuse.pieces());
    if (download.isUrgent() || !swarm.neighbours.stock().isEmpty()) {
      swarm.wake();
    } else {
      List.copyOf(download.sources.offers).forEach(other -> pullFrom(other.peer));
    }
  }

  /** Takes a peer's bytes, which count once they have been checked as the settings demand. */
  void accept(Download download, Peer peer, int offset, SegmentBytes data) {
    if (download.validating || download.originOnly) {
      return;
    }
    download.progressAt = swarm.loop.nanoTime();
    download.bytes.add(offset, data, peer, swarm.checks.trusts(download, peer, data.size()));
    swarm.delivery.onProgress(download);
  }

  /** Whether a peer's idea of the size can be gone by. The first one is, until it proves empty. */
  boolean agreesOnSize(Download download, Peer peer, int size) {
    Assembly bytes = download.bytes;
    if (size == bytes.size()) {
      return true;
    }
    if (download.sizeIsCertain) {
      swarm.checks.onWrongSize(download, peer);
      return false;
    }
    long limit = download.segment.range().map(ByteRange::length).orElse(-1L);
    boolean untouched = bytes.fromPeers() == 0 && download.asked == 0;
    if (!untouched || !download.transfers.isEmpty() || size < bytes.received()) {
      return false;
    }
    if (limit >= 0 && size > limit) {
      return false;
    }
    bytes.resize(size);
    return true;
  }

  /** Withdraws all requests for a download. Bytes that come all the same are still taken. */
  void cancel(Download download) {
    if (download.asked != 0) {
      download.sources.offers.forEach(offer -> cancel(download, offer));
    }
    if (download.stockSource != null) {
      download.stockSource.cancel();
    }
  }

  /** Takes a peer off a download's sources. */
  void exclude(Download download, Peer peer) {
    if (peer instanceof ExtendedPeer extended) {
      Sources.Offer offer = download.sources.of(extended);
      if (offer != null) {
        cancel(download, offer);
        download.sources.remove(extended);
      }
    } else if (peer instanceof StockPeer stock && download.stockSource == stock) {
      stock.cancel();
    }
  }

  /** Expects nothing more from a peer. */
  void release(ExtendedPeer peer) {
    for (Download download : all()) {
      Sources.Offer offer = download.sources.of(peer);
      if (offer != null) {
        release(download, offer, offer.asked);
      }
    }
  }

  void release(Download download, Sources.Offer offer, long pieces) {
    long released = offer.asked & pieces;
    offer.asked &= ~released;
    download.asked &= ~released;
    offer.peer.outstanding = Math.max(0, offer.peer.outstanding - bytesOf(download, released));
    if (released != 0 && download.asked == 0 && all().size() > 1) {
      swarm.wake();
    }
  }

  /** Replaces sources that are silent, or so slow that another would do better. */
  void tick(long now) {
    for (Download download : all()) {
      for (Sources.Offer offer :
          download.asked == 0 ? List.<Sources.Offer>of() : offers(download)) {
        if (offer.asked == 0) {
          continue;
        }
        ExtendedPeer peer = offer.peer;
        if (now - Math.max(offer.askedAt, peer.dataAt) > patienceWith(download)) {
          cancel(download, offer);
          onSilence(download, peer, now);
        } else if (now - offer.askedAt > SILENCE && hasIdleRival(download, offer, now)) {
          cancel(download, offer);
          peer.window = Pieces.USUAL_SIZE;
          peer.rate /= 2;
          offers(download).stream().filter(o -> o != offer).forEach(o -> pullFrom(o.peer));
        }
      }
    }
  }

  /** How long a peer may be silent. Without deadlines, that is as long as the settings say. */
  long patienceWith(Download download) {
    long timeout = download.settings().p2pSegmentDownloadTimeout().toNanos();
    return swarm.followsPriorities() ? timeout : Math.min(SILENCE, timeout);
  }

  void onSilence(Download download, Peer peer, long now) {
    String message = "peer " + peer.id + " did not send " + download.segment;
    swarm.delivery.setback(
        download, Delivery.failure(download, LoadException.Code.TIMEOUT, message, null), peer);
    if (swarm.followsPriorities()) {
      peer.drop("it did not send in time");
    } else {
      peer.strike(now);
    }
    swarm.wake();
  }

  /** Whether a reliable peer could give all that a download lacks, or several could together. */
  boolean isAvailable(Download download, long now) {
    if ((download.bytes.missingPieces() & ~download.sources.available(now)) == 0) {
      return true;
    }
    for (StockPeer peer : swarm.neighbours.stock()) {
      if (peer.holds(download) && peer.isReliable(now)) {
        return true;
      }
    }
    return false;
  }

  int downloadsFromPeers() {
    int count = 0;
    for (Download download : all()) {
      count += download.isComingFromPeers() ? 1 : 0;
    }
    return count;
  }

  private boolean mayStart(Download download) {
    return download.peersAllowed
        && (download.isComingFromPeers()
            || downloadsFromPeers() < swarm.settings().simultaneousP2PDownloads());
  }

  private void pullFromStock(Download download, long now) {
    StockPeer best = null;
    for (StockPeer peer : swarm.neighbours.stock()) {
      boolean better = best == null || peer.promise() > best.promise();
      if (better && peer.canBeAsked(now) && peer.holds(download)) {
        best = swarm.checks.mayAsk(download, peer, download.wantedAt) ? peer : best;
      }
    }
    if (best != null) {
      download.started(now);
      best.ask(download);
      swarm.adverts.onUnderWay(download);
      swarm.announcements.changed();
    }
  }

  private void ask(Download download, Sources.Offer offer, long now) {
    ExtendedPeer peer = offer.peer;
    if (offer.size > 0 && !agreesOnSize(download, peer, offer.size)) {
      return;
    }
    int size = download.bytes.size();
    long open = offer.pieces & download.openPieces();
    long chosen = size < 0 && download.asked == 0 ? open & 1 : 0;
    int room = peer.window - peer.outstanding;
    for (; size > 0 && room > 0 && (open & ~chosen) != 0; room -= Pieces.size(size)) {
      chosen |= choose(download, open & ~chosen);
    }
    if (chosen == 0) {
      return;
    }
    claim(download, offer, chosen, now);
    int largestPiece = Pieces.size(swarm.node.settings().maxSegmentBytes());
    peer.credit += size < 0 ? largestPiece : Pieces.bytes(size, chosen);
    peer.credit = Math.min(peer.credit, LARGEST_CREDIT);
    long patience = Math.max(0, Math.min(download.lastCall - now, 10 * MINUTE));
    peer.say(new Frame.Request(download.number, chosen, patience / MILLI));
    download.started(now);
    swarm.adverts.onUnderWay(download);
  }

  private void claim(Download download, Sources.Offer offer, long pieces, long now) {
    offer.askedAt = offer.asked == 0 ? Math.max(1, now) : offer.askedAt;
    offer.asked |= pieces;
    download.asked |= pieces;
    offer.peer.outstanding += bytesOf(download, pieces);
  }

  /**
   * The rarest piece. At the live edge ties go by chance, so that neighbours get different pieces
   * and can trade. Elsewhere they go in order, so that a player can read along.
   */
  private long choose(Download download, long open) {
    long rarest = download.sources.rarest(open);
    if (!swarm.isLive() || download.isUrgent()) {
      return Long.lowestOneBit(rarest);
    }
    for (int skip = swarm.node.random().nextInt(Long.bitCount(rarest)); skip > 0; skip--) {
      rarest &= rarest - 1;
    }
    return Long.lowestOneBit(rarest);
  }

  private static void adapt(ExtendedPeer peer, Sources.Offer offer, int bytes, long now) {
    long waited = now - Math.max(offer.askedAt, peer.dataAt);
    peer.measured(bytes, waited);
    peer.dataAt = now;
    long backlog = Nanos.toMove(peer.outstanding, peer.rate);
    if (backlog < peer.roundTrip() + QUICK && peer.outstanding > peer.window / 2) {
      peer.window = Math.min(LARGEST_WINDOW, peer.window + bytes);
    } else if (backlog > peer.roundTrip() + SLOW) {
      peer.window = Math.max(Pieces.USUAL_SIZE, peer.window - bytes);
    }
  }

  private boolean hasIdleRival(Download download, Sources.Offer slow, long now) {
    for (Sources.Offer offer : download.sources.offers) {
      ExtendedPeer peer = offer.peer;
      boolean idle = !peer.busy && peer.outstanding == 0 && peer.isReliable(now);
      if (offer != slow && idle && (slow.asked & ~offer.pieces) == 0) {
        return peer.rate == 0 || peer.rate > 2 * slow.peer.rate;
      }
    }
    return false;
  }

  private void cancel(Download download, Sources.Offer offer) {
    if (offer.asked != 0) {
      offer.peer.say(new Frame.Cancel(download.number, offer.asked));
      release(download, offer, offer.asked);
    }
  }

  private static int bytesOf(Download download, long pieces) {
    int size = download.bytes.size();
    return size < 0 ? Long.bitCount(pieces) * Pieces.USUAL_SIZE : Pieces.bytes(size, pieces);
  }

  private static List<Sources.Offer> offers(Download download) {
    return List.copyOf(download.sources.offers);
  }

  private List<Download> all() {
    return swarm.downloads.all();
  }
}
