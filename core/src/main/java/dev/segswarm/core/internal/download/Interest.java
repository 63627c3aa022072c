package dev.segswarm.core.internal.download;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.context.NumberMap;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.peer.StockPeer;
import dev.segswarm.core.internal.schedule.WantedSegment;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Tells segswarm peers what is wanted here, and keeps what all peers offer of it. They speak only
 * of what is wanted, so neither side's cost grows with the length of the stream.
 */
public final class Interest {
  /** At the live edge, peers are asked about so many segments that do not exist yet. */
  private static final int SEGMENTS_AHEAD = 3;

  private final SwarmContext swarm;
  private final Tracks tracks;
  private final CachedSegments cache;
  private final Neighbours neighbours;
  private final NumberMap<Offers> offers = new NumberMap<>();
  private final NumberMap<Download> started = new NumberMap<>();
  private List<Long> numbers = List.of();
  private long aheadFrom;
  private int aheadCount;
  private long aheadSince;

  /** The end of the span ahead, as all peers know it. */
  private long toldAheadTo;

  private long due = NEVER;
  private long highest = -1;

  /** How far apart neighbouring segments' numbers are. DASH counts half seconds. */
  private long step = 1;

  private long grewAt = LONG_AGO;
  private long reported = -1;

  public Interest(SwarmContext swarm, Tracks tracks, CachedSegments cache, Neighbours neighbours) {
    this.swarm = swarm;
    this.tracks = tracks;
    this.cache = cache;
    this.neighbours = neighbours;
  }

  /** Whether peers have been told that a segment is wanted. */
  public boolean covers(long number) {
    return isAhead(number) || Collections.binarySearch(numbers, number) >= 0;
  }

  /** The first sequence that is needed, or -1. */
  public long position() {
    return numbers.isEmpty() ? highest : numbers.get(0);
  }

  /** Brings the list in line with the downloads, and tells the peers that need to know. */
  public void update(List<Download> downloads, long now) {
    List<Long> next = new ArrayList<>();
    for (Download download : swarm.takesFromPeers() ? downloads : List.<Download>of()) {
      WantedSegment.Need need = download.demand().need();
      boolean near = need.priority() <= need.settings().p2pDownloadMaxPriority();
      if ((near || need.awaited())
          && !download.bytes().isMatched()
          && next.size() < Frame.MAX_WANTS) {
        due = next.isEmpty() ? need.due() : due;
        next.add(download.number());
      }
    }
    next.sort(null);
    long patience = SEGMENTS_AHEAD * swarm.segmentNanos() + SECOND;
    boolean atEdge = swarm.isLive() && swarm.takesFromPeers() && now - grewAt < patience;
    int span = atEdge ? (int) step * SEGMENTS_AHEAD : 0;
    if (!next.equals(numbers) || span != aheadCount || (span > 0 && aheadFrom != highest + 1)) {
      replace(next, span, now);
    }
  }

  /** Sends the list to a peer that has none, and asks to hear when it has answered. */
  public void introduce(ExtendedPeer peer) {
    peer.sayWants(wants(), true);
  }

  /** Sends a list that was not pressing. */
  public void catchUp(ExtendedPeer peer) {
    if (peer.hasStaleWants()) {
      peer.sayWants(wants(), false);
    }
  }

  /** Notes a segswarm peer's offer, and tells whether it is the first for a running download. */
  public boolean onHave(Peer peer, Frame.Have have) {
    Download download = started.get(have.number());
    if (download != null) {
      download.onTag(peer, have.contentTag());
    }
    boolean needed =
        download == null ? covers(have.number()) : !peer.trust().differs(download.partFor(peer));
    if (!needed || !peer.gives()) {
      return false;
    }
    Offers known = download == null ? offersOf(have.number()) : download.offers();
    boolean first = !known.isOffered();
    known.update(peer, have.pieces(), have.size(), have.fetching(), have.contentTag(), swarm.now());
    onHeardOf(have.number());
    return first && download != null;
  }

  public void onAnnouncement(StockPeer peer) {
    started.forEach(download -> takeOffer(download, peer));
  }

  public void onWithdraw(Peer peer, long number) {
    Offers known = offers.get(number);
    if (known != null && known.remove(peer)) {
      swarm.wake();
    }
  }

  /** A peer has, or is getting, a segment. If that is news, the tracks should look. */
  public void onHeardOf(long number) {
    if (isAhead(number) && number > highest && number > reported) {
      reported = number;
      tracks.all().forEach(track -> track.onNewerSegment(number));
    }
  }

  /** Expects nothing more from a peer. */
  public void forget(Peer peer) {
    offers.forEach(known -> known.remove(peer));
    swarm.wake();
  }

  public void restart() {
    offers.removeIf(number -> true);
    numbers = List.of();
    aheadCount = 0;
    highest = -1;
    reported = -1;
    grewAt = LONG_AGO;
  }

  /** A track knows of this number. */
  void onKnown(long number) {
    if (number > highest) {
      step = highest < 0 ? step : Math.min(number - highest, Frame.MAX_WANTS / SEGMENTS_AHEAD);
      highest = number;
      grewAt = swarm.now();
    }
  }

  Offers offersOf(long number) {
    Offers known = offers.get(number);
    if (known == null) {
      known = new Offers(number, isAhead(number) ? aheadSince : swarm.now(), neighbours);
      offers.put(number, known);
    }
    return known;
  }

  /** Peers may have offered a segment before it was known which part of the stream it is in. */
  void onStarted(Download download) {
    started.put(download.number(), download);
    for (Offers.Offer offer : download.offers().all()) {
      download.onTag(offer.peer(), offer.contentTag());
      if (offer.peer().trust().differs(download.partFor(offer.peer()))) {
        download.offers().remove(offer.peer());
      }
    }
    neighbours.stock().forEach(peer -> takeOffer(download, peer));
  }

  void onEnded(long number) {
    started.remove(number);
    if (!covers(number)) {
      offers.remove(number);
    }
  }

  private void takeOffer(Download download, StockPeer peer) {
    boolean holds = peer.holds(download.number());
    boolean fetching = peer.isFetching(download.number());
    Offers.Offer offer = download.offers().of(peer);
    if ((holds || fetching) && !peer.trust().differs(download.discontinuity())) {
      download.offers().update(peer, holds ? Pieces.WHOLE : 0, 0, fetching, 0, swarm.now());
    } else if (offer != null && offer.asked() == 0) {
      download.offers().remove(peer);
    }
  }

  private void replace(List<Long> next, int span, long now) {
    boolean asks =
        next.stream().anyMatch(number -> !covers(number)) || (span > 0 && aheadCount == 0);
    boolean finished = false;
    boolean dropped = false;
    for (long number : numbers) {
      if (Collections.binarySearch(next, number) < 0) {
        finished = true;
        dropped |= !cache.has(number);
      }
    }
    due += next.isEmpty() && finished ? swarm.segmentNanos() : 0;
    aheadSince = aheadCount == 0 || asks ? now : aheadSince;
    numbers = next;
    aheadFrom = highest + 1;
    aheadCount = span;
    offers.removeIf(number -> !covers(number) && started.get(number) == null);
    // A new segment at the edge is no news to peers, whose span ahead still covers the one after.
    if (!asks && !finished && span > 0 && highest + step < toldAheadTo) {
      return;
    }
    toldAheadTo = aheadFrom + span;
    Frame.Wants list = wants();
    for (ExtendedPeer peer : neighbours.extended()) {
      // Near the live edge a peer goes on offering new pieces until it hears that they are here.
      if (asks || dropped || (finished && swarm.isLive())) {
        peer.sayWants(list, asks);
      } else {
        peer.markWantsStale();
      }
    }
  }

  private boolean isAhead(long number) {
    return number >= aheadFrom && number - aheadFrom < aheadCount;
  }

  private Frame.Wants wants() {
    long left = Math.max(0, Math.min(due - swarm.now(), 10 * MINUTE));
    return new Frame.Wants(numbers, Math.max(0, aheadFrom), aheadCount, left / MILLI);
  }
}
