package dev.segswarm.core.internal.swarm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What segswarm peers have said of one segment. */
final class Sources {
  /** One peer's last word. */
  static final class Offer {
    final ExtendedPeer peer;
    final long firstAt;
    long pieces;
    int size;
    boolean fetching;

    /** When the peer first spoke, or last had more pieces than before. */
    long grewAt;

    /** Pieces asked of this peer that have not come. */
    long asked;

    long askedAt;

    Offer(ExtendedPeer peer, long now) {
      this.peer = peer;
      this.firstAt = now;
      this.grewAt = now;
    }
  }

  final List<Offer> offers = new ArrayList<>();

  /** When peers were first told that this segment is wanted. */
  final long wantedAt;

  /** Whose the offers are, so that a search need not visit each. */
  private @Nullable ExtendedPeer[] peers = {};

  Sources(long wantedAt) {
    this.wantedAt = wantedAt;
  }

  @Nullable Offer of(ExtendedPeer peer) {
    for (int i = 0; i < offers.size(); i++) {
      if (peers[i] == peer) {
        return offers.get(i);
      }
    }
    return null;
  }

  /** The peer's offer, which is new and empty if it had none. */
  Offer from(ExtendedPeer peer, long now) {
    Offer offer = of(peer);
    if (offer == null) {
      offer = new Offer(peer, now);
      if (offers.size() == peers.length) {
        peers = Arrays.copyOf(peers, peers.length + 16);
      }
      peers[offers.size()] = peer;
      offers.add(offer);
    }
    return offer;
  }

  void remove(ExtendedPeer peer) {
    if (offers.removeIf(offer -> offer.peer == peer)) {
      Arrays.setAll(peers, i -> i < offers.size() ? offers.get(i).peer : null);
    }
  }

  /** The pieces that reliable peers can give. */
  long available(long now) {
    long pieces = 0;
    for (Offer offer : offers) {
      pieces |= offer.peer.isReliable(now) ? offer.pieces : 0;
    }
    return pieces;
  }

  /** Those of some pieces that the fewest peers have. */
  long rarest(long among) {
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
}
