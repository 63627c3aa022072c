package dev.segswarm.core.internal.upload;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.schedule.Election;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Word of new pieces invites requests, so it goes out only while the uplink has room, to those who
 * need it first and can pass it on best.
 */
final class Invitations {
  private static final long LEAST_GAP = 20 * MILLI;

  /** Some invitations find nothing that the peer still needs. */
  private static final double OVERBOOKING = 1.5;

  /** A peer counts as needing a piece this much sooner for each stream that it can upload. */
  private static final long HEAD_START = 500 * MILLI;

  /** A peer with time to spare is left alone for this share of it, and hears of more at once. */
  private static final double REST_SHARE = 0.1;

  private static final long LONGEST_REST = 500 * MILLI;

  /** A peer that gives nothing, or announced and did not deliver, counts as this much later. */
  private static final long STINGY_DELAY = 2 * SECOND;

  private record Guest(ExtendedPeer peer, Recipient recipient, Invitation invitation) {
    boolean waits() {
      return (peer.wants().hasNews() || invitation.isRefused()) && !peer.connection().isClosed();
    }
  }

  private final SwarmContext swarm;
  private final Uplink uplink;
  private final Predicate<ExtendedPeer> tellNews;
  private final Runnable invite = this::invite;
  private final Alarm alarm;
  private final List<Guest> line = new ArrayList<>();
  private final List<Invitation> open = new ArrayList<>();

  /** Nobody in line may be invited before then. */
  private long nextTurn = NEVER;

  private boolean inviting;

  /** Takes the way to tell a peer its news, which says whether there was any. */
  Invitations(SwarmContext swarm, Uplink uplink, Predicate<ExtendedPeer> tellNews) {
    this.swarm = swarm;
    this.uplink = uplink;
    this.tellNews = tellNews;
    this.alarm = new Alarm(swarm.loop(), invite);
  }

  void lineUp(ExtendedPeer peer, Recipient recipient) {
    Invitation invitation = recipient.invitation();
    if (!invitation.setInLine(true)) {
      if (line.isEmpty()) {
        uplink.addTaker(invite);
      }
      line.add(new Guest(peer, recipient, invitation));
    }
    nextTurn = Math.min(nextTurn, invitation.quietUntil());
    alarm.setFor(invitation.quietUntil() > swarm.now() ? invitation.quietUntil() : NEVER);
  }

  /** Invites as many peers as there is room for. */
  void invite() {
    long now = swarm.now();
    double room = now < nextTurn || inviting ? 0 : uplink.room(swarm.isSeeder());
    if (room <= 0) {
      return;
    }
    inviting = true;
    open.removeIf(invitation -> invitation.openUntil() <= now);
    double places = Math.ceil(OVERBOOKING * room / Pieces.USUAL_SIZE);
    while (open.size() < places) {
      Guest guest = neediest(now);
      if (guest == null) {
        break;
      }
      invite(guest, now);
    }
    inviting = false;
    rearm(now, open.size() >= places);
  }

  void close() {
    alarm.stop();
    uplink.removeTaker(invite);
  }

  private void invite(Guest guest, long now) {
    boolean wasRefused = guest.invitation.isRefused();
    if (!tellNews.test(guest.peer) && !wasRefused) {
      return;
    }
    long rest = (long) (REST_SHARE * (guest.peer.wants().due() - now));
    long until = now + guest.peer.roundTrip() + LEAST_GAP;
    guest.invitation.onInvited(until, Math.max(0, Math.min(LONGEST_REST, rest)));
    open.add(guest.invitation);
    if (wasRefused) {
      guest.peer.say(new Frame.Ready());
    }
  }

  private void rearm(long now, boolean full) {
    nextTurn = NEVER;
    long next = NEVER;
    for (int i = line.size() - 1; i >= 0; i--) {
      Invitation invitation = line.get(i).invitation;
      if (line.get(i).waits()) {
        nextTurn = Math.min(nextTurn, invitation.quietUntil());
        next = invitation.quietUntil() > now ? Math.min(next, invitation.quietUntil()) : next;
      } else {
        invitation.setInLine(false);
        line.remove(i);
      }
    }
    for (int i = 0; full && nextTurn <= now && i < open.size(); i++) {
      next = Math.min(next, open.get(i).openUntil());
    }
    if (line.isEmpty()) {
      uplink.removeTaker(invite);
    }
    alarm.setFor(next);
  }

  private @Nullable Guest neediest(long now) {
    boolean byTurns = uplink.isLimited();
    Guest best = null;
    long bestKey = Long.MAX_VALUE;
    for (Guest guest : line) {
      if (guest.invitation.quietUntil() <= now && guest.waits()) {
        long key = byTurns ? guest.recipient.servedAt() : need(guest.peer, now);
        key += guest.peer.gives() && guest.peer.isReliable(now) ? 0 : STINGY_DELAY;
        if (key < bestKey && uplink.hasPlaceFor(guest.recipient)) {
          best = guest;
          bestKey = key;
        }
      }
    }
    return best;
  }

  private long need(ExtendedPeer peer, long now) {
    double streams = peer.gives() ? Election.weight(peer.declaredRate(), swarm.streamRate()) : 0;
    return Math.max(peer.wants().due(), now) - (long) (HEAD_START * streams);
  }
}
