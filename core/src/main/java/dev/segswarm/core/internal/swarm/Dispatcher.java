package dev.segswarm.core.internal.swarm;

import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.peer.PeerListener;
import dev.segswarm.core.internal.peer.StockPeer;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.WireException;

/** Hands what peers say to the part of the engine that it concerns. */
final class Dispatcher implements PeerListener {
  /** Hears what bears on planning. */
  interface Listener {
    /** A peer has said all that it has. */
    void onAnswered();

    /** A peer fetches a segment from the origin that is being loaded here too. */
    void onRival(Download download, Peer rival);

    /** Whether the origin may be left to a peer that is getting the segment from it. */
    boolean yieldsTo(Download download, Peer rival);
  }

  private final SwarmParts parts;
  private final Listener listener;

  Dispatcher(SwarmParts parts, Listener listener) {
    this.parts = parts;
    this.listener = listener;
  }

  @Override
  public void onFrame(Peer peer, Frame frame) throws WireException {
    if (frame instanceof Frame.Have have) {
      onHave(peer, have);
    } else if (frame instanceof Frame.Data data && data.size() == 0) {
      parts.following().onData(peer, data);
    } else if (frame instanceof Frame.Data data) {
      parts.incoming().onData(peer, data);
    } else if (frame instanceof Frame.Ack ack) {
      parts.recipients().onAck(peer, ack);
    } else if (frame instanceof Frame.Refuse refuse) {
      parts.requests().onRefuse(peer, refuse);
    } else if (frame instanceof Frame.Cancel cancel) {
      parts.recipients().onCancel(peer, cancel);
      parts.followers().onCancel(peer, cancel.number());
    } else if (frame instanceof Frame.Withdraw withdraw) {
      parts.interest().onWithdraw(peer, withdraw.number());
      parts.verification().book().onWithdraw(peer, withdraw.number());
    } else if (peer instanceof ExtendedPeer extended) {
      onExtensionFrame(extended, frame);
    }
  }

  @Override
  public void onMessageEnd(Peer peer) {
    parts.requests().topUp(peer);
  }

  @Override
  public void onStatus(ExtendedPeer peer, boolean first) {
    if (!peer.gives()) {
      parts.interest().forget(peer);
    } else if (!first) {
      parts.interest().introduce(peer);
    }
    if (first) {
      parts.verification().onNewPeer(peer);
      parts.context().wake();
    }
  }

  @Override
  public void beforeMessage(ExtendedPeer peer) {
    parts.interest().catchUp(peer);
    parts.adverts().piggyback(peer);
  }

  @Override
  public void onAnnouncement(StockPeer peer, long newest) {
    parts.interest().onAnnouncement(peer);
    parts.interest().onHeardOf(newest);
    parts.context().wake();
  }

  @Override
  public void onRequest(StockPeer peer, StockPeer.Request request) {
    parts.serving().onRequest(peer, request);
  }

  @Override
  public void onDrained() {
    parts.uplink().pump();
  }

  private void onExtensionFrame(ExtendedPeer peer, Frame frame) throws WireException {
    if (frame instanceof Frame.Request request) {
      parts.serving().onRequest(peer, request);
    } else if (frame instanceof Frame.Wants wants) {
      parts.adverts().onWants(peer, wants);
    } else if (frame instanceof Frame.Receipt receipt) {
      parts.verification().receipts().onReceipt(peer, receipt);
    } else if (frame instanceof Frame.Accusation accusation) {
      parts.verification().receipts().onAccusation(peer, accusation);
    } else if (frame instanceof Frame.Pong) {
      listener.onAnswered();
    } else if (frame instanceof Frame.Probe probe) {
      parts.serving().onProbe(peer, probe);
    } else if (frame instanceof Frame.Sample sample) {
      parts.verification().onSample(peer, sample);
    } else if (frame instanceof Frame.Signed signed) {
      parts.verification().signatures().onSigned(peer, signed);
    } else if (frame instanceof Frame.Reset) {
      parts.forget(peer);
      peer.trust().reset();
      parts.interest().introduce(peer);
    } else {
      onGrowthFrame(peer, frame);
    }
  }

  private void onGrowthFrame(ExtendedPeer peer, Frame frame) {
    if (frame instanceof Frame.Growing growing && growing.granted()) {
      parts.following().onGranted(peer, growing.number());
    } else if (frame instanceof Frame.Growing offer) {
      Download download = parts.downloads().get(offer.number());
      if (download != null
          && !parts.followers().areServedBy(download)
          && listener.yieldsTo(download, peer)) {
        parts.following().onOffer(download, peer, offer.contentTag());
      }
    } else if (frame instanceof Frame.Follow follow) {
      boolean isSource = !parts.following().hasAsked(follow.number());
      parts
          .followers()
          .onFollow(peer, follow, isSource ? parts.downloads().get(follow.number()) : null);
    } else if (frame instanceof Frame.Ends ends) {
      parts.following().onEnds(peer, ends);
    }
  }

  private void onHave(Peer peer, Frame.Have have) {
    boolean first = parts.interest().onHave(peer, have);
    Download download = parts.downloads().get(have.number());
    if (download != null && have.fetching() && download.offers().of(peer) != null) {
      listener.onRival(download, peer);
    }
    if (download != null && (first || !parts.downloads().haveDeadlines())) {
      parts.context().wake();
    }
  }
}
