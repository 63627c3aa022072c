package dev.segswarm.trackerserver.internal.protocol;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a client sends. Slices hold valid JSON, exactly as the client wrote it. */
public sealed interface Request {
  /** Why a peer announces. Starting needs no case: any announce joins the swarm. */
  enum Event {
    UPDATE,
    COMPLETED,
    STOPPED
  }

  /** What an announce says about the peer's download. */
  enum Left {
    UNSAID,
    NOTHING,
    SOME
  }

  /** A session description to hand to some other peer. */
  record Offer(Slice description, Slice offerId) {}

  /**
   * Joins, stays in or leaves a swarm.
   *
   * @param stream one that the socket watches, if the client names it
   * @param warning what the reply should tell the client, such as a limit that cut its offers
   */
  record Announce(
      Id infoHash,
      @Nullable String stream,
      Id peerId,
      Event event,
      Left left,
      List<Offer> offers,
      @Nullable String warning)
      implements Request {
    /** A copy that outlives the buffer it was read from. */
    public Announce copy() {
      List<Offer> copies =
          offers.stream().map(o -> new Offer(o.description().copy(), o.offerId().copy())).toList();
      return new Announce(infoHash, stream, peerId, event, left, copies, warning);
    }

    public Announce withoutOffers() {
      return new Announce(infoHash, stream, peerId, event, left, List.of(), warning);
    }

    /** Roughly the memory that a copy takes, in bytes. */
    public int weight() {
      int weight = 256;
      for (Offer offer : offers) {
        weight += 128 + offer.description().length() + offer.offerId().length();
      }
      return weight;
    }
  }

  /** Accepts an offer. */
  record Answer(
      Id infoHash,
      @Nullable String stream,
      Id peerId,
      Id toPeerId,
      Slice description,
      Slice offerId)
      implements Request {}

  /** Asks for the size of some swarms. */
  record Scrape(List<Id> infoHashes) implements Request {}

  /** What a viewer has to say to its operator. */
  enum Action {
    WATCH,
    UNWATCH,
    REPORT
  }

  /** A message beyond the WebTorrent protocol. These are few, so they are read whole, later. */
  record ToOperator(Action action, Slice text) implements Request {}

  /** Anything else, with the reason to give the client. */
  record Invalid(@Nullable Id infoHash, String reason) implements Request {}
}
