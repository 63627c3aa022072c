package dev.segswarm.core.internal.upload;

import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.PeerWants;
import dev.segswarm.core.internal.peer.StockPeer;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.core.internal.verify.Signatures;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireException;
import java.util.List;

/**
 * Tells peers what is here. That a segment is here or on its way is said at once, since it keeps
 * them from the origin. Word of further pieces waits for {@link Invitations}.
 */
public final class Adverts {
  private final SwarmContext swarm;
  private final CachedSegments cache;
  private final Neighbours neighbours;
  private final Downloads downloads;
  private final Signatures signatures;
  private final Recipients recipients;
  private final Invitations invitations;
  private final StockAnnouncements announcements;

  public Adverts(
      SwarmContext swarm,
      CachedSegments cache,
      Neighbours neighbours,
      Downloads downloads,
      Signatures signatures,
      Uplink uplink,
      Recipients recipients) {
    this.swarm = swarm;
    this.cache = cache;
    this.neighbours = neighbours;
    this.downloads = downloads;
    this.signatures = signatures;
    this.recipients = recipients;
    this.invitations = new Invitations(swarm, uplink, this::tellNews);
    this.announcements = new StockAnnouncements(swarm, cache, neighbours, downloads);
  }

  public void onWants(ExtendedPeer peer, Frame.Wants wants) throws WireException {
    List<Long> fresh = peer.wants().replace(wants, swarm.now());
    peer.count(fresh.size() / 4);
    fresh.forEach(number -> mention(peer, number));
  }

  /** Tells a stock peer all that is here. */
  public void announceTo(StockPeer peer) {
    announcements.sendTo(peer);
  }

  /** Sends the announcements that had to be kept back. */
  public void catchUp() {
    for (StockPeer peer : neighbours.stock()) {
      if (peer.isOwedAnnouncement()) {
        announcements.sendTo(peer);
      }
    }
  }

  /** Says everything anew, as after a time of offering nothing. */
  public void reintroduce() {
    for (ExtendedPeer peer : neighbours.extended()) {
      peer.wants().startOver().forEach(number -> mention(peer, number));
    }
    announcements.changed();
  }

  /** The origin or a peer has been asked for a segment. */
  public void onUnderWay(Download download, boolean first) {
    boolean fetching = !download.transfers().isEmpty();
    if (first || (fetching && download.decisions().elected())) {
      for (ExtendedPeer peer : neighbours.extended()) {
        // A peer that has spoken of the segment will not go to the origin for want of word.
        if (fetching || download.offers().of(peer) == null) {
          mention(peer, download.number());
        }
      }
    }
    if (first || fetching) {
      announcements.changed();
    }
  }

  public void onPieces(Download download) {
    long pieces = download.sharedPieces();
    if (pieces != 0) {
      onNews(download.number(), pieces);
    }
  }

  public void onHeld(long number) {
    for (ExtendedPeer peer : neighbours.extended()) {
      PeerWants.Entry entry = peer.wants().entry(number);
      if (entry != null && !entry.isMentioned() && !entry.hasPieces()) {
        mention(peer, number);
      }
    }
    onNews(number, Pieces.WHOLE);
    announcements.changed();
  }

  public void withdraw(long number) {
    for (ExtendedPeer peer : neighbours.extended()) {
      PeerWants.Entry entry = peer.wants().entry(number);
      if (entry != null && entry.isMentioned()) {
        withdrawFrom(peer, number);
      }
    }
    announcements.changed();
  }

  /** Adds a peer's news to a message that is leaving anyway. */
  public void piggyback(ExtendedPeer peer) {
    if (peer.wants().hasNews()) {
      tellNews(peer);
    }
  }

  public void close() {
    invitations.close();
    announcements.close();
  }

  void withdrawFrom(ExtendedPeer peer, long number) {
    PeerWants.Entry entry = peer.wants().entry(number);
    if (entry != null) {
      entry.onWithdrawn();
    }
    peer.say(new Frame.Withdraw(number));
  }

  /** Turns pieces down, so that the peer waits for an invitation, for so long at least. */
  void refuse(ExtendedPeer peer, long number, long pieces, long pause) {
    peer.say(new Frame.Refuse(number, pieces));
    Recipient recipient = recipients.of(peer);
    recipient.invitation().onRefused(swarm.now() + pause);
    invitations.lineUp(peer, recipient);
  }

  private void onNews(long number, long pieces) {
    if (!swarm.gives()) {
      return;
    }
    for (ExtendedPeer peer : neighbours.extended()) {
      if (peer.wants().addNews(number, pieces)) {
        invitations.lineUp(peer, recipients.of(peer));
      }
    }
    invitations.invite();
  }

  private boolean tellNews(ExtendedPeer peer) {
    boolean told = false;
    for (PeerWants.Entry entry = peer.wants().takeNews(); entry != null; entry = entry.next()) {
      told |= tell(peer, entry, false);
    }
    return told;
  }

  private void mention(ExtendedPeer peer, long number) {
    boolean known = downloads.get(number) != null || cache.has(number) || signatures.has(number);
    PeerWants.Entry entry = known ? peer.wants().entry(number) : null;
    if (entry != null) {
      signatures.pass(peer, entry);
      tell(peer, entry, !entry.isMentioned());
    }
  }

  private boolean tell(ExtendedPeer peer, PeerWants.Entry entry, boolean evenIfEmpty) {
    Download download = downloads.get(entry.number());
    long pieces = Pieces.WHOLE;
    int size;
    long tag;
    if (download != null && download.isUnderWay()) {
      pieces = download.sharedPieces();
      size = Math.max(0, download.bytes().size());
      tag = download.segment().contentTag();
    } else {
      CachedSegments.Entry held = cache.get(entry.number());
      if (held == null) {
        return false;
      }
      size = held.size();
      tag = held.contentTag();
    }
    long existing = size == 0 ? Pieces.WHOLE : Pieces.all(size);
    if (!swarm.gives() || !(evenIfEmpty || entry.isNews(pieces & existing))) {
      return false;
    }
    entry.onTold(pieces);
    boolean fetching = download != null && !download.transfers().isEmpty();
    peer.say(new Frame.Have(entry.number(), size, pieces, fetching, tag));
    return true;
  }
}
