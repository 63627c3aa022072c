package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.transport.internal.wire.Frame;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Tells segswarm peers what is wanted here, and keeps their answers. Peers speak only of what is
 * wanted, so neither side's cost grows with the length of the stream.
 */
final class Interest {
  /** At the live edge, peers are asked about so many segments that do not exist yet. */
  private static final int SEGMENTS_AHEAD = 3;

  private final Swarm swarm;
  private final NumberMap<Sources> sources = new NumberMap<>();
  private List<Long> numbers = List.of();

  /** The ends of that list, which settle most questions about it. */
  private long firstNumber;

  private long lastNumber = -1;

  private long aheadFrom;
  private int aheadCount;
  private long aheadSince;

  /** The end of the span ahead, as all peers know it. */
  private long toldAheadTo;

  private long due = NEVER;
  private long highest = -1;
  private long step = 1;
  private long grewAt = LONG_AGO;
  private long reported = -1;
  private boolean awaitingAnswers;

  Interest(Swarm swarm) {
    this.swarm = swarm;
  }

  /** A track knows of this number. Numbers need not be consecutive: DASH counts half seconds. */
  void saw(long number) {
    if (number > highest) {
      step = highest < 0 ? step : Math.min(number - highest, Frame.MAX_WANTS / SEGMENTS_AHEAD);
      highest = number;
      grewAt = swarm.loop.nanoTime();
    }
  }

  /** How far apart the numbers of neighbouring segments are. */
  long step() {
    return step;
  }

  Sources sourcesOf(long number, long now) {
    Sources known = sources.get(number);
    if (known == null) {
      known = new Sources(isAhead(number) ? aheadSince : now);
      sources.put(number, known);
    }
    return known;
  }

  /** Forgets the sources of a segment that is no longer being loaded, if peers were never asked. */
  void onEnded(long number) {
    if (!covers(number)) {
      sources.remove(number);
    }
  }

  boolean covers(long number) {
    boolean within = number >= firstNumber && number <= lastNumber;
    return isAhead(number) || (within && Collections.binarySearch(numbers, number) >= 0);
  }

  /** The first sequence that is needed, or -1. */
  long position() {
    return numbers.isEmpty() ? highest : numbers.get(0);
  }

  /** Brings the list in line with the downloads, and tells the peers that need to know. */
  void update(long now) {
    List<Long> next = new ArrayList<>();
    for (Download download : swarm.takesFromPeers() ? swarm.downloads.all() : List.<Download>of()) {
      boolean near = download.priority <= download.settings().p2pDownloadMaxPriority();
      if ((near || download.awaited) && next.size() < Frame.MAX_WANTS) {
        due = next.isEmpty() ? download.due : due;
        next.add(download.number);
      }
    }
    next.sort(null);
    long patience = SEGMENTS_AHEAD * swarm.segmentNanos() + SECOND;
    boolean atEdge = swarm.isLive() && swarm.takesFromPeers() && now - grewAt < patience;
    int span = atEdge ? (int) step * SEGMENTS_AHEAD : 0;
    if (next.equals(numbers) && span == aheadCount && (span == 0 || aheadFrom == highest + 1)) {
      return;
    }
    boolean asks =
        next.stream().anyMatch(number -> !covers(number)) || (span > 0 && aheadCount == 0);
    boolean finished = false;
    boolean dropped = false;
    for (long number : numbers) {
      if (Collections.binarySearch(next, number) < 0) {
        finished = true;
        dropped |= !swarm.shelf.has(number);
      }
    }
    if (next.isEmpty() && finished) {
      due += swarm.segmentNanos();
    }
    aheadSince = aheadCount == 0 || asks ? now : aheadSince;
    want(next);
    aheadFrom = highest + 1;
    aheadCount = span;
    sources.removeIf(number -> !covers(number) && swarm.downloads.get(number) == null);
    // A new segment at the edge is no news to peers, whose span ahead still covers the one after.
    if (!asks && !finished && span > 0 && highest + step < toldAheadTo) {
      return;
    }
    toldAheadTo = aheadFrom + span;
    for (ExtendedPeer peer : swarm.neighbours.extended()) {
      peer.wantsAreStale = true;
      // Near the live edge a peer goes on offering new pieces until it hears that we are done.
      if (asks || dropped || (finished && swarm.isLive())) {
        tell(peer, asks);
      }
    }
  }

  /** Sends the list to a peer that has none, and asks to hear when it has answered. */
  void introduce(ExtendedPeer peer) {
    tell(peer, true);
  }

  /** Sends a list that was not pressing. */
  void catchUp(ExtendedPeer peer) {
    if (peer.wantsAreStale) {
      tell(peer, false);
    }
  }

  /** Whether every peer has said what it has of a download, or has had its time to. */
  boolean isAnswered(Download download, long now) {
    for (ExtendedPeer peer : swarm.neighbours.extended()) {
      if (peer.gives() && peer.isReliable(now) && !peer.hasAnswered(download.sources.wantedAt)) {
        awaitingAnswers = true;
        return false;
      }
    }
    return true;
  }

  void onAnswered() {
    if (awaitingAnswers) {
      awaitingAnswers = false;
      swarm.wake();
    }
  }

  void onHave(ExtendedPeer peer, Frame.Have have) {
    Ledger.Entry theirs = peer.ledger.entry(have.number());
    if (theirs != null) {
      theirs.theirs = have.pieces();
    }
    peer.missedElections = have.fetching() ? 0 : peer.missedElections;
    Download download = swarm.downloads.get(have.number());
    boolean needed =
        download == null ? covers(have.number()) : !peer.stretches.differs(download.stretch);
    if (!needed || !peer.gives()) {
      return;
    }
    long now = swarm.loop.nanoTime();
    Sources known = download == null ? sourcesOf(have.number(), now) : download.sources;
    boolean first = known.offers.isEmpty();
    Sources.Offer offer = known.from(peer, now);
    if ((have.pieces() & ~offer.pieces) != 0) {
      offer.grewAt = now;
      peer.usefulAt = now;
    }
    offer.pieces = have.pieces();
    offer.size = have.size();
    offer.fetching = have.fetching();
    onHeardOf(have.number());
    if (download != null && have.fetching()) {
      swarm.election.onRival(download, peer);
    }
    if (download != null && (first || !swarm.downloads.haveDeadlines())) {
      swarm.wake();
    }
  }

  void onWithdraw(ExtendedPeer peer, long number) {
    Download download = swarm.downloads.get(number);
    Sources known = sources.get(number);
    Sources.Offer offer = known == null ? null : known.of(peer);
    if (known != null && offer != null) {
      if (download != null) {
        swarm.pulls.release(download, offer, offer.asked);
      }
      known.remove(peer);
      swarm.wake();
    }
  }

  /** A peer of any kind has, or is getting, a segment. If it is news, the tracks should look. */
  void onHeardOf(long number) {
    if (isAhead(number) && number > highest && number > reported) {
      reported = number;
      swarm.tracks().forEach(track -> track.newerSegment(number));
    }
  }

  void forget(ExtendedPeer peer) {
    sources.forEach(known -> known.remove(peer));
    swarm.wake();
  }

  void restart() {
    sources.removeIf(number -> true);
    want(List.of());
    aheadCount = 0;
    highest = -1;
    reported = -1;
    grewAt = LONG_AGO;
  }

  private void want(List<Long> rising) {
    numbers = rising;
    firstNumber = rising.isEmpty() ? 0 : rising.get(0);
    lastNumber = rising.isEmpty() ? -1 : rising.get(rising.size() - 1);
  }

  private boolean isAhead(long number) {
    return number >= aheadFrom && number - aheadFrom < aheadCount;
  }

  private void tell(ExtendedPeer peer, boolean awaitAnswer) {
    // A very fast download would pass the peer's limit on messages, so its lists are merged.
    boolean waits = !peer.said.hasRoom(swarm.loop.nanoTime());
    boolean pings = awaitAnswer || peer.owedPing;
    peer.wantsAreStale = waits;
    peer.owedPing = waits && pings;
    if (peer.gives() && !waits) {
      long left = Math.max(0, Math.min(due - swarm.loop.nanoTime(), 10 * MINUTE));
      peer.say(new Frame.Wants(numbers, Math.max(0, aheadFrom), aheadCount, left / MILLI));
      if (pings) {
        peer.ping();
      }
    }
  }
}
