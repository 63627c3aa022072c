package dev.segswarm.core.internal.upload;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.download.Tracks;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.transport.internal.wire.Frame;
import java.util.IdentityHashMap;
import java.util.Map;

/** A swarm's peers as the uplink knows them. */
public final class Recipients {

  private final Tally tally;
  private final Tracks tracks;
  private final Uplink uplink;
  private final Map<Peer, Recipient> byPeer = new IdentityHashMap<>();

  public Recipients(Tally tally, Tracks tracks, Uplink uplink) {
    this.tally = tally;

    this.tracks = tracks;
    this.uplink = uplink;
  }

  /** Drops what a peer was promised. If its link has ended, it acknowledges nothing more either. */
  public void forget(Peer peer) {
    uplink.cancel(of(peer), upload -> true);
    if (peer.connection().isClosed()) {
      uplink.writeOff(of(peer), NEVER);
      byPeer.remove(peer);
    }
  }

  /** Drops the uploads to a peer that have not begun. */
  public void stopGivingTo(Peer peer) {
    uplink.cancel(of(peer), upload -> !upload.hasBegun());
  }

  public void onCancel(Peer peer, Frame.Cancel cancel) {
    uplink.cancel(of(peer), upload -> upload.isCancelledBy(cancel));
  }

  public void onAck(Peer peer, Frame.Ack ack) {
    uplink.onAcknowledged(of(peer), ack.totalBytes());
    uplink.pump();
  }

  /** Stops counting bytes that a peer has left unacknowledged for too long. */
  public void tick(Peer peer) {
    uplink.writeOff(of(peer), uplink.overdueBefore());
  }

  Recipient of(Peer peer) {
    Recipient recipient = byPeer.get(peer);
    if (recipient == null) {
      boolean paced = peer instanceof ExtendedPeer extended && extended.acknowledges();
      recipient = new Recipient(peer, paced, tally, tracks::emitOnce);
      if (!peer.connection().isClosed()) {
        byPeer.put(peer, recipient);
      }
    }
    return recipient;
  }
}
