package dev.segswarm.core.internal.request;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.download.Offers;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.peer.StockPeer;
import dev.segswarm.core.internal.schedule.Election;
import dev.segswarm.core.internal.verify.Verification;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.util.List;

/** Asks peers for the segments that the plan leaves to them, and replaces sources that fail. */
public final class PeerRequests {
  /** A source that has sent nothing for this long is replaced. The extension promises as much. */
  public static final long SILENCE = 2 * SECOND;

  /** A download that peers may be asked for, and the time after which their bytes come too late. */
  public record Permit(Download download, long lastCall) {}

  private final SwarmContext swarm;
  private final Neighbours neighbours;
  private final Downloads downloads;
  private final Verification verification;
  private final PeerBytes incoming;
  private List<Permit> permits = List.of();

  public PeerRequests(
      SwarmContext swarm,
      Neighbours neighbours,
      Downloads downloads,
      Verification verification,
      PeerBytes incoming) {
    this.swarm = swarm;
    this.neighbours = neighbours;
    this.downloads = downloads;
    this.verification = verification;
    this.incoming = incoming;
  }

  /** Takes a new plan's permits, in order of need, and gives every idle peer something to do. */
  public void permit(List<Permit> next) {
    permits = next;
    if (next.isEmpty()) {
      return;
    }
    // Peers that can send single pieces come first.
    neighbours.extended().forEach(this::topUp);
    if (!neighbours.stock().isEmpty()) {
      next.forEach(permit -> askStockPeer(permit.download));
    }
  }

  /** Asks a segswarm peer for as much as its window allows. */
  public void topUp(Peer peer) {
    if (permits.isEmpty() || !(peer instanceof ExtendedPeer extended)) {
      return;
    }
    // A piece that waits in a thin uplink is missing everywhere that it would be passed on to.
    boolean thin = !Election.carries(peer.declaredRate(), swarm.streamRate(), false);
    if (!peer.canBeAsked(swarm.now()) || (thin && neighbours.haveAmpleUplinks())) {
      return;
    }
    for (int i = 0; i < permits.size() && peer.window().room() > 0; i++) {
      Download download = permits.get(i).download;
      Offers.Offer offer = download.offers().of(peer);
      if (offer != null
          && (offer.pieces() & download.openPieces()) != 0
          && mayStart(download)
          && verification.mayAsk(download, offer)) {
        askForPieces(permits.get(i), extended, offer);
      }
    }
  }

  public void onRefuse(Peer peer, Frame.Refuse refuse) {
    Download download = downloads.get(refuse.number());
    Offers.Offer offer = download == null ? null : download.offers().of(peer);
    if (download == null || offer == null) {
      return;
    }
    peer.allow(-offer.owed(refuse.pieces()));
    incoming.release(download, offer, refuse.pieces());
    if (download.decisions().isUrgent() || !neighbours.stock().isEmpty()) {
      swarm.wake();
    } else {
      download.offers().all().forEach(other -> topUp(other.peer()));
    }
  }

  /** Replaces sources that are silent, or so slow that another would do better. */
  public void tick(long now) {
    for (Download download : downloads.all()) {
      Offers offers = download.offers();
      for (Offers.Offer offer : offers.asked() == 0 ? List.<Offers.Offer>of() : offers.all()) {
        long silence = now - Math.max(offer.askedAt(), offer.peer().window().dataAt());
        if (offer.asked() != 0 && silence > patienceWith(download)) {
          onSilence(download, offer, now);
        } else if (offer.asked() != 0 && isOvertaken(offers, offer, now)) {
          offers.cancel(offer);
          offer.peer().window().onOvertaken();
          offers.all().stream().filter(other -> other != offer).forEach(o -> topUp(o.peer()));
        }
      }
    }
  }

  /** How long a peer may be silent. Without deadlines, that is as long as the settings say. */
  private long patienceWith(Download download) {
    long timeout = download.settings().p2pSegmentDownloadTimeout().toNanos();
    return downloads.followPriorities() ? timeout : Math.min(SILENCE, timeout);
  }

  private void onSilence(Download download, Offers.Offer offer, long now) {
    Peer peer = offer.peer();
    download.offers().cancel(offer);
    if (peer instanceof StockPeer stock) {
      // A 2.x peer is silent about a segment that has left its playlist.
      stock.disregard(download.number());
      download.offers().exclude(peer);
    }
    String message = "peer " + peer.id() + " did not send " + download.segment();
    download.onSetback(download.error(LoadException.Code.TIMEOUT, message), peer);
    if (downloads.followPriorities()) {
      peer.drop("it did not send in time");
    } else {
      peer.strike(now);
    }
    swarm.wake();
  }

  /** Whether an idle peer could bring a slow one's pieces, and is untried or twice as fast. */
  private static boolean isOvertaken(Offers offers, Offers.Offer slow, long now) {
    if (now - slow.askedAt() <= SILENCE || !(slow.peer() instanceof ExtendedPeer)) {
      return false;
    }
    for (Offers.Offer offer : offers.all()) {
      Peer peer = offer.peer();
      boolean idle = peer instanceof ExtendedPeer && peer.window().isIdle() && peer.canBeAsked(now);
      if (offer != slow && idle && (slow.asked() & ~offer.pieces()) == 0) {
        double rate = peer.window().rate();
        return rate == 0 || rate > 2 * slow.peer().window().rate();
      }
    }
    return false;
  }

  private boolean mayStart(Download download) {
    if (download.isOriginOnly() || download.offers().asked() != 0) {
      return !download.isOriginOnly();
    }
    int running = 0;
    for (Download other : downloads.all()) {
      running += other.offers().asked() != 0 ? 1 : 0;
    }
    return running < swarm.trackSettings().simultaneousP2PDownloads();
  }

  /** A stock peer sends all from the first missing byte on, so it must be the only source. */
  private void askStockPeer(Download download) {
    long missing = download.bytes().missingPieces();
    boolean idle = download.offers().asked() == 0 && download.transfers().isEmpty();
    if (!idle || download.openPieces() == 0 || !mayStart(download)) {
      return;
    }
    Offers.Offer best = null;
    for (Offers.Offer offer : download.offers().all()) {
      if (offer.peer() instanceof StockPeer peer
          && offer.pieces() != 0
          && peer.canBeAsked(swarm.now())
          && (best == null || expectedRate(peer) > expectedRate(best.peer()))
          && verification.mayAsk(download, offer)) {
        best = offer;
      }
    }
    if (best != null && best.peer() instanceof StockPeer peer) {
      int first = Long.numberOfTrailingZeros(missing);
      int size = download.bytes().size();
      long rest = ~Pieces.below(first) & (size < 0 ? Pieces.WHOLE : Pieces.all(size));
      download.offers().claim(best, rest, size, swarm.now());
      peer.ask(download.number(), download.bytes().filledTo(first));
      download.onStarted();
    }
  }

  /** A peer that has not been tried is worth a try. */
  private static double expectedRate(Peer peer) {
    return peer.window().rate() == 0 ? Double.MAX_VALUE : peer.window().rate();
  }

  private void askForPieces(Permit permit, ExtendedPeer peer, Offers.Offer offer) {
    Download download = permit.download;
    if (offer.size() > 0 && !incoming.agreesOnSize(download, peer, offer.size())) {
      return;
    }
    int size = download.bytes().size();
    long open = offer.pieces() & download.openPieces();
    // While the size is unknown only the first piece is asked for, to learn it.
    long chosen = size < 0 && download.offers().asked() == 0 ? open & 1 : 0;
    int room = peer.window().room();
    for (; size > 0 && room > 0 && (open & ~chosen) != 0; room -= Pieces.size(size)) {
      chosen |= choose(download, open & ~chosen);
    }
    if (chosen == 0) {
      return;
    }
    download.offers().claim(offer, chosen, size, swarm.now());
    int largestPiece = Pieces.size(swarm.node().settings().maxSegmentBytes());
    peer.allow(size < 0 ? largestPiece : Pieces.bytes(size, chosen));
    long patience = Math.max(0, Math.min(permit.lastCall - swarm.now(), 10 * MINUTE));
    peer.say(new Frame.Request(download.number(), chosen, patience / MILLI));
    download.onStarted();
  }

  /**
   * The rarest piece. At the live edge ties go by chance, so that neighbours get different pieces
   * and can trade. Elsewhere they go in order, so that a player can read along.
   */
  private long choose(Download download, long open) {
    long rarest = download.offers().rarest(open);
    if (swarm.isLive() && !download.decisions().isUrgent()) {
      for (int skip = swarm.node().random().nextInt(Long.bitCount(rarest)); skip > 0; skip--) {
        rarest &= rarest - 1;
      }
    }
    return Long.lowestOneBit(rarest);
  }
}
