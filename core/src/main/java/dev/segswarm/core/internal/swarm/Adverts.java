package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells segswarm peers what is here. That a segment is here or on its way is said at once, since it
 * keeps them from the origin. Word of further pieces invites requests, so it goes out only while
 * the uplink has room, to those who need it first and can pass it on best.
 */
final class Adverts {
  private static final long LEAST_GAP = 20 * MILLI;

  /** Some invitations find nothing that the peer still needs. */
  private static final double OVERBOOKING = 1.5;

  /**
   * A peer counts as needing a piece this much sooner for each stream's worth that it can upload.
   */
  private static final long HEAD_START = 500 * MILLI;

  /** After an invitation a peer is left alone for this share of the time that it has left. */
  private static final double REST_SHARE = 0.1;

  private static final long LONGEST_REST = 500 * MILLI;
  private static final long STINGY_DELAY = 2 * SECOND;

  private final Swarm swarm;
  private final Uplink uplink;
  private final Alarm alarm;
  private final List<ExtendedPeer> line = new ArrayList<>();
  private final List<Ledger> invited = new ArrayList<>();

  /** Nobody in line may be invited before then. */
  private long nextTurn = NEVER;

  private boolean inviting;

  Adverts(Swarm swarm) {
    this.swarm = swarm;
    this.uplink = swarm.node.uplink;
    this.alarm = new Alarm(swarm.loop, this::invite);
  }

  void onWants(ExtendedPeer peer, Frame.Wants wants) throws WireException {
    List<Long> fresh = peer.ledger.replace(wants, swarm.loop.nanoTime());
    peer.count(fresh.size() / 4);
    fresh.forEach(number -> mention(peer, number));
  }

  /** Says everything anew, as after a time of offering nothing. */
  void reintroduce() {
    for (ExtendedPeer peer : swarm.neighbours.extended()) {
      peer.ledger.first = null;
      peer.ledger.allWants().forEach(number -> mention(peer, number));
    }
    swarm.announcements.changed();
  }

  /** The origin or a peer has been asked for a segment. */
  void onUnderWay(Download download) {
    boolean fetching = !download.transfers.isEmpty();
    if (!download.underWay || (fetching && download.elected)) {
      download.underWay = true;
      for (ExtendedPeer peer : swarm.neighbours.extended()) {
        // A peer that has spoken of the segment will not go to the origin for want of our word.
        if (fetching || download.sources.of(peer) == null) {
          mention(peer, download.number);
        }
      }
    }
    if (fetching) {
      swarm.announcements.changed();
    }
  }

  void onPieces(Download download) {
    long pieces = download.sharedPieces();
    if (pieces != 0) {
      onNews(download.number, pieces);
    }
  }

  void onHeld(long number) {
    for (ExtendedPeer peer : swarm.neighbours.extended()) {
      Ledger.Entry entry = peer.ledger.entry(number);
      if (entry != null && !entry.mentioned && entry.theirs == 0) {
        mention(peer, number);
      }
    }
    onNews(number, Pieces.WHOLE);
    swarm.announcements.changed();
  }

  void withdraw(long number) {
    for (ExtendedPeer peer : swarm.neighbours.extended()) {
      Ledger.Entry entry = peer.ledger.find(number);
      if (entry != null && entry.mentioned) {
        entry.mentioned = false;
        entry.told = 0;
        peer.say(new Frame.Withdraw(number));
      }
    }
    swarm.announcements.changed();
  }

  /** A request was turned down, so the peer waits for an invitation, for so long at least. */
  void onRefused(ExtendedPeer peer, long pause) {
    peer.ledger.refused = true;
    peer.ledger.quietUntil = swarm.loop.nanoTime() + pause;
    lineUp(peer);
  }

  /** Adds our news to a message that is leaving anyway. */
  void piggyback(ExtendedPeer peer) {
    swarm.interest.catchUp(peer);
    if (peer.ledger.hasNews) {
      tellNews(peer);
    }
  }

  /** Invites as many peers as there is room for. */
  void invite() {
    long now = swarm.loop.nanoTime();
    if (now < nextTurn || inviting) {
      return;
    }
    double room = uplink.room(swarm.isSeeder());
    if (room <= 0) {
      return;
    }
    inviting = true;
    invited.removeIf(ledger -> ledger.invitedUntil <= now);
    double places = Math.ceil(OVERBOOKING * room / Pieces.USUAL_SIZE);
    while (invited.size() < places) {
      ExtendedPeer peer = neediest(now);
      if (peer == null) {
        break;
      }
      invite(peer, now);
    }
    inviting = false;
    rearm(now, invited.size() >= places);
  }

  void close() {
    alarm.stop();
  }

  private void lineUp(ExtendedPeer peer) {
    Ledger ledger = peer.ledger;
    if (!ledger.inLine) {
      ledger.inLine = true;
      line.add(peer);
    }
    nextTurn = Math.min(nextTurn, ledger.quietUntil);
    alarm.setFor(ledger.quietUntil > swarm.loop.nanoTime() ? ledger.quietUntil : NEVER);
  }

  private void rearm(long now, boolean full) {
    nextTurn = NEVER;
    long next = NEVER;
    for (int i = line.size() - 1; i >= 0; i--) {
      Ledger ledger = line.get(i).ledger;
      ledger.inLine = ledger.hasNews || ledger.refused;
      if (ledger.inLine) {
        nextTurn = Math.min(nextTurn, ledger.quietUntil);
        next = ledger.quietUntil > now ? Math.min(next, ledger.quietUntil) : next;
      } else {
        line.remove(i);
      }
    }
    for (int i = 0; full && nextTurn <= now && i < invited.size(); i++) {
      next = Math.min(next, invited.get(i).invitedUntil);
    }
    alarm.setFor(next);
  }

  private void invite(ExtendedPeer peer, long now) {
    Ledger ledger = peer.ledger;
    boolean wasRefused = ledger.refused;
    if (!tellNews(peer) && !wasRefused) {
      return;
    }
    ledger.invitedUntil = now + peer.roundTrip() + LEAST_GAP;
    ledger.quietUntil = ledger.invitedUntil + restOf(ledger, now);
    invited.add(ledger);
    if (wasRefused) {
      ledger.refused = false;
      ledger.readiedUntil = ledger.invitedUntil;
      peer.say(new Frame.Ready());
    }
  }

  /** A peer with time to spare hears of several pieces at once. */
  private static long restOf(Ledger ledger, long now) {
    return Math.max(0, Math.min(LONGEST_REST, (long) (REST_SHARE * (ledger.due() - now))));
  }

  private @Nullable ExtendedPeer neediest(long now) {
    boolean byTurns = uplink.isLimited();
    ExtendedPeer best = null;
    long bestKey = Long.MAX_VALUE;
    for (ExtendedPeer peer : line) {
      Ledger ledger = peer.ledger;
      if ((ledger.hasNews || ledger.refused) && ledger.quietUntil <= now) {
        long key = byTurns ? peer.servedAt : need(peer, now);
        key += isStingy(peer, now) ? STINGY_DELAY : 0;
        if (key < bestKey && uplink.hasPlaceFor(peer)) {
          best = peer;
          bestKey = key;
        }
      }
    }
    return best;
  }

  private long need(ExtendedPeer peer, long now) {
    long due = Math.max(peer.ledger.due(), now);
    return due - (long) (HEAD_START * (peer.gives() ? swarm.election.weightOf(peer) : 0));
  }

  /** It says that it gives nothing, or it announced and did not deliver. */
  private static boolean isStingy(ExtendedPeer peer, long now) {
    return !peer.gives() || !peer.isReliable(now);
  }

  private void onNews(long number, long pieces) {
    if (!swarm.gives()) {
      return;
    }
    for (ExtendedPeer peer : swarm.neighbours.extended()) {
      Ledger.Entry entry = peer.ledger.hasNews ? null : peer.ledger.entry(number);
      if (entry != null && (pieces & ~entry.told & ~entry.theirs) != 0) {
        peer.ledger.hasNews = true;
        lineUp(peer);
      }
    }
    invite();
  }

  private boolean tellNews(ExtendedPeer peer) {
    peer.ledger.hasNews = false;
    boolean told = false;
    for (Ledger.Entry entry = peer.ledger.first; entry != null; entry = entry.next) {
      told |= tell(peer, entry, false);
    }
    return told;
  }

  private void mention(ExtendedPeer peer, long number) {
    boolean known =
        swarm.downloads.get(number) != null
            || swarm.shelf.has(number)
            || swarm.checks.signatures.has(number);
    Ledger.Entry entry = known ? peer.ledger.entry(number) : null;
    if (entry != null) {
      swarm.checks.signatures.pass(peer, entry);
      tell(peer, entry, !entry.mentioned);
    }
  }

  private boolean tell(ExtendedPeer peer, Ledger.Entry entry, boolean evenIfEmpty) {
    if (!swarm.gives()) {
      return false;
    }
    Download download = swarm.downloads.get(entry.number);
    long pieces;
    int size;
    if (download != null && download.underWay) {
      pieces = download.sharedPieces();
      size = Math.max(0, download.bytes.size());
    } else {
      Shelf.Held held = swarm.shelf.get(entry.number);
      if (held == null) {
        return false;
      }
      pieces = Pieces.WHOLE;
      size = held.size;
    }
    long existing = size == 0 ? Pieces.WHOLE : Pieces.all(size);
    if (!evenIfEmpty && (pieces & existing & ~entry.told & ~entry.theirs) == 0) {
      return false;
    }
    entry.mentioned = true;
    entry.told = pieces;
    boolean fetching = download != null && !download.transfers.isEmpty();
    peer.say(new Frame.Have(entry.number, size, pieces, fetching));
    return true;
  }
}
