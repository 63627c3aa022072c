package dev.segswarm.core.internal.request;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.download.Offers;
import dev.segswarm.core.internal.download.Tracks;
import dev.segswarm.core.internal.origin.OriginSpeed;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.peer.StockPeer;
import dev.segswarm.core.internal.verify.Verification;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireException;

/** Takes in the segment bytes that peers send, whichever dialect brought them. */
public final class PeerBytes {
  private final SwarmContext swarm;
  private final Tracks tracks;
  private final Downloads downloads;
  private final Verification verification;
  private final OriginSpeed speed;

  public PeerBytes(
      SwarmContext swarm,
      Tracks tracks,
      Downloads downloads,
      Verification verification,
      OriginSpeed speed) {
    this.speed = speed;
    this.swarm = swarm;
    this.tracks = tracks;
    this.downloads = downloads;
    this.verification = verification;
  }

  public void onData(Peer peer, Frame.Data frame) throws WireException {
    SegmentBytes data = SegmentBytes.wrap(frame.bytes());
    Download download = downloads.get(frame.number());
    Offers.Offer offer = download == null ? null : download.offers().of(peer);
    if (download == null) {
      tracks.emitOnce(swarm.node().tally().downloaded(Peer.nameOf(peer), data.size()));
    } else {
      download.countBytes(peer, data.size());
    }
    int end = frame.offset() + data.size();
    peer.onDownloaded(data.size(), offer != null && offer.asked() != 0 && end == frame.size());
    if (download == null || offer == null || offer.askedAt() == NEVER) {
      return;
    }
    if (frame.size() != download.bytes().size() && !settleSize(download, offer, frame.size())) {
      return;
    }
    long done = Pieces.covering(frame.size(), frame.offset(), end);
    if (end < frame.size() && end % Pieces.size(frame.size()) != 0) {
      done &= ~Long.highestOneBit(done);
    }
    if (peer instanceof ExtendedPeer) {
      speed.onPeerDelay(
          peer.window().delayOf(data.size(), offer.askedAt(), swarm.now()) - peer.roundTrip(),
          swarm.now());
    }
    peer.window().onData(data.size(), offer.askedAt(), peer.roundTrip(), swarm.now());
    release(download, offer, done);
    if (swarm.node().peerMemory().isFull()) {
      download.leaveToOrigin();
      download.discard(part -> !part.isCleared());
    } else if (download.isOpen() && !download.isOriginOnly()) {
      download.add(frame.offset(), data, peer, verification.trusts(download, peer, data.size()));
      download.onProgress();
    }
  }

  /** Expects some pieces no longer. A download that peers are done with frees its place. */
  void release(Download download, Offers.Offer offer, long pieces) {
    boolean running = download.offers().asked() != 0;
    download.offers().release(offer, pieces);
    if (running && download.offers().asked() == 0 && downloads.all().size() > 1) {
      swarm.wake();
    }
  }

  /** Whether a peer's idea of the size can be gone by. The first one is, until it proves empty. */
  boolean agreesOnSize(Download download, Peer peer, int size) {
    Assembly bytes = download.bytes();
    if (size == bytes.size()) {
      return true;
    }
    if (bytes.isSizeCertain()) {
      verification.onWrongSize(download, peer);
      return false;
    }
    long limit = download.segment().range().map(ByteRange::length).orElse(-1L);
    boolean untouched =
        bytes.fromPeers() == 0 && download.offers().asked() == 0 && download.transfers().isEmpty();
    if (!untouched || size < bytes.received() || (limit >= 0 && size > limit)) {
      return false;
    }
    bytes.resize(size);
    return true;
  }

  /** Bytes name another size than the known one. Tells whether theirs now stands. */
  private boolean settleSize(Download download, Offers.Offer offer, int size) {
    Peer peer = offer.peer();
    long asked = offer.asked();
    download.offers().release(offer, asked);
    if (agreesOnSize(download, peer, size)) {
      download.offers().claim(offer, asked & Pieces.all(size), size, swarm.now());
      return true;
    }
    if (asked != 0 && peer instanceof StockPeer) {
      peer.cancel(download.number(), asked);
      peer.strike(swarm.now());
    }
    download.offers().exclude(peer);
    swarm.wake();
    return false;
  }
}
