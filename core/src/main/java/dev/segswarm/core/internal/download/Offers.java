package dev.segswarm.core.internal.download;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.peer.StockPeer;
import dev.segswarm.core.internal.schedule.WantedSegment;
import dev.segswarm.transport.internal.wire.Pieces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What neighbours have said of one segment, and which pieces have been asked of whom. */
public final class Offers implements WantedSegment.Supply {
  /** One peer's last word. A stock peer offers all pieces or none. */
  public static final class Offer {
    private final Peer peer;
    private final long firstAt;
    private long pieces;
    private int size;
    private boolean fetching;
    private long contentTag;
    private long grewAt;
    private long asked;
    private long everAsked;
    private long askedAt = NEVER;

    /** The segment's size as it was known when the pieces were asked for, or -1. */
    private int askedSize;

    private Offer(Peer peer, long now) {
      this.peer = peer;
      this.firstAt = now;
      this.grewAt = now;
    }

    public Peer peer() {
      return peer;
    }

    /** When the peer first spoke of the segment. */
    public long firstAt() {
      return firstAt;
    }

    public long pieces() {
      return pieces;
    }

    /** The size that it names, or 0. */
    public int size() {
      return size;
    }

    /** The tag that it gives the segment, or 0. */
    long contentTag() {
      return contentTag;
    }

    /** The pieces asked of it that have not come. */
    public long asked() {
      return asked;
    }

    /** All pieces that it has been asked for, also in requests that were withdrawn. */
    public long everAsked() {
      return everAsked;
    }

    /** When it was last asked while it owed nothing, or never. */
    public long askedAt() {
      return askedAt;
    }

    /** Whether it said before some time that it was fetching, and has nothing to show. */
    public boolean isEmptyPromise(long before) {
      return fetching && pieces == 0 && grewAt <= before;
    }

    /** How many bytes it still owes of some pieces. */
    public int owed(long among) {
      return bytesOf(askedSize, asked & among);
    }
  }

  private final long number;
  private final long askedAt;
  private final Neighbours neighbours;
  private final List<Offer> offers = new ArrayList<>();

  /** Whose the offers are. Every message searches this, and so need not visit each offer. */
  private @Nullable Peer[] peers = {};

  private long asked;
  private long flowingSince = NEVER;

  Offers(long number, long askedAt, Neighbours neighbours) {
    this.number = number;
    this.askedAt = askedAt;
    this.neighbours = neighbours;
  }

  /** A copy, since acting on one offer may end another. */
  public List<Offer> all() {
    return new ArrayList<>(offers);
  }

  public @Nullable Offer of(Peer peer) {
    for (int i = 0; i < offers.size(); i++) {
      if (peers[i] == peer) {
        return offers.get(i);
      }
    }
    return null;
  }

  /** The pieces that have been asked of any peer and have not come. */
  public long asked() {
    return asked;
  }

  /** Notes that pieces were asked for, while the segment's size was as given or -1. */
  public void claim(Offer offer, long pieces, int size, long now) {
    offer.askedAt = offer.asked == 0 ? now : offer.askedAt;
    offer.everAsked |= pieces;
    asked |= pieces;
    setAsked(offer, offer.asked | pieces, size);
  }

  /** Expects some pieces no longer. */
  public void release(Offer offer, long pieces) {
    asked &= ~(offer.asked & pieces);
    setAsked(offer, offer.asked & ~pieces, offer.askedSize);
  }

  /** Withdraws the requests to one peer. Bytes that come all the same are still taken. */
  public void cancel(Offer offer) {
    if (offer.asked != 0) {
      offer.peer.cancel(number, offer.asked);
      release(offer, offer.asked);
    }
  }

  public void cancelFrom(Peer peer) {
    Offer offer = of(peer);
    if (offer != null) {
      cancel(offer);
    }
  }

  public void cancelAll() {
    for (int i = 0; asked != 0 && i < offers.size(); i++) {
      cancel(offers.get(i));
    }
  }

  /** Takes a peer off the list, and withdraws what it was asked. */
  public void exclude(Peer peer) {
    cancelFrom(peer);
    remove(peer);
  }

  /** Those of some pieces that the fewest peers have. */
  public long rarest(long among) {
    long once = 0;
    long twice = 0;
    long thrice = 0;
    for (int i = 0; i < offers.size(); i++) {
      long pieces = offers.get(i).pieces;
      thrice |= twice & pieces;
      twice |= once & pieces;
      once |= pieces;
    }
    if ((among & ~twice) != 0) {
      return among & ~twice;
    }
    return (among & ~thrice) != 0 ? among & ~thrice : among;
  }

  @Override
  public long askedAt() {
    return askedAt;
  }

  @Override
  public boolean isAnswered(long now) {
    for (ExtendedPeer peer : neighbours.extended()) {
      if (peer.gives() && peer.isReliable(now) && !peer.hasAnswered(askedAt)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean isOffered() {
    return !offers.isEmpty();
  }

  @Override
  public long available(long now) {
    long pieces = 0;
    for (Offer offer : offers) {
      pieces |= offer.peer.isSource(now) ? offer.pieces : 0;
    }
    return pieces;
  }

  @Override
  public long promisedAt(long now) {
    long last = LONG_AGO;
    for (Offer offer : offers) {
      last = offer.peer.isSource(now) ? Math.max(last, offer.grewAt) : last;
    }
    return last;
  }

  @Override
  public long flowingSince(long now) {
    if (flowingSince != NEVER) {
      return flowingSince;
    }
    for (Offer offer : offers) {
      if (offer.fetching && offer.peer.hasDelivered() && offer.peer.isSource(now)) {
        return now;
      }
    }
    return LONG_AGO;
  }

  @Override
  public boolean mayBeWithin(long roundTrip, long now) {
    for (ExtendedPeer peer : neighbours.extended()) {
      Offer offer = of(peer);
      boolean mayHave = offer == null ? !peer.hasAnswered(askedAt) : offer.pieces != 0;
      if (mayHave && peer.gives() && peer.roundTrip() < roundTrip && peer.isReliable(now)) {
        return true;
      }
    }
    return false;
  }

  /** Only a stock peer accepts a request that it cannot meet in time. */
  @Override
  public boolean arrivesBy(long time, long now) {
    for (Offer offer : offers) {
      if (offer.asked != 0 && offer.peer instanceof StockPeer s && s.finishesAt(now) > time) {
        return false;
      }
    }
    return true;
  }

  void update(Peer peer, long pieces, int size, boolean fetching, long contentTag, long now) {
    Offer offer = of(peer);
    if (offer == null) {
      offer = new Offer(peer, now);
      if (offers.size() == peers.length) {
        peers = Arrays.copyOf(peers, peers.length + 16);
      }
      peers[offers.size()] = peer;
      offers.add(offer);
    }
    if ((pieces & ~offer.pieces) != 0) {
      offer.grewAt = now;
      peer.onUseful(now);
      flowingSince = flowingSince == NEVER && peer.hasDelivered() ? now : flowingSince;
    }
    offer.pieces = pieces;
    offer.size = size;
    offer.fetching = fetching;
    offer.contentTag = contentTag;
  }

  /** Takes a peer off the list without a word to it, and tells whether it was there. */
  boolean remove(Peer peer) {
    Offer offer = of(peer);
    if (offer != null) {
      release(offer, offer.asked);
      offers.remove(offer);
      for (int i = 0; i < peers.length; i++) {
        peers[i] = i < offers.size() ? offers.get(i).peer : null;
      }
    }
    return offer != null;
  }

  private static void setAsked(Offer offer, long pieces, int size) {
    offer.peer.window().expect(bytesOf(size, pieces) - offer.owed(Pieces.WHOLE));
    offer.asked = pieces;
    offer.askedSize = size;
  }

  private static int bytesOf(int size, long pieces) {
    return size < 0 ? Long.bitCount(pieces) * Pieces.USUAL_SIZE : Pieces.bytes(size, pieces);
  }
}
