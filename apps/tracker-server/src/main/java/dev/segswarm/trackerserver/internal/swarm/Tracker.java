package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.Request;
import dev.segswarm.trackerserver.internal.protocol.RequestReader;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/** The protocol's rules: who may join, speak for and leave which swarm. */
public final class Tracker {
  private static final String NOT_ALLOWED = "this info_hash is not on the tracker's allow-list";

  private final Limits limits;
  private final Rosters swarms;
  private final MessageSender sender;
  private final Matchmaker matchmaker;
  private final Admission admission;
  private final LongSupplier clockMillis;
  private final RequestReader reader;
  private Predicate<Id> allowed = infoHash -> true;

  public Tracker(
      Limits limits,
      Rosters swarms,
      MessageSender sender,
      Matchmaker matchmaker,
      Admission admission,
      LongSupplier clockMillis) {
    this.admission = admission;
    this.limits = limits;
    this.swarms = swarms;
    this.sender = sender;
    this.matchmaker = matchmaker;
    this.clockMillis = clockMillis;
    reader = new RequestReader(limits.offersPerAnnounce(), limits.swarmsPerSocket());
  }

  public void onMessage(Client client, Slice message) {
    Request request = reader.read(message);
    if (request instanceof Request.Answer answer) {
      onAnswer(client, answer);
    } else if (request instanceof Request.Announce announce) {
      onAnnounce(client, announce);
    } else if (request instanceof Request.Scrape scrape) {
      // In a cluster each swarm costs a command, so a long list counts as several messages.
      client.allow(-scrape.infoHashes().size() / 10);
      Pass pass = admission.passOf(client, null);
      if (pass.refusal() == null) {
        matchmaker.scrape(client, scrape.infoHashes(), pass::swarmOf);
      } else {
        sender.refuse(client, null, pass.refusal());
      }
    } else if (request instanceof Request.ToOperator toOperator) {
      admission.onMessage(client, toOperator);
    } else if (request instanceof Request.Invalid invalid) {
      sender.refuse(client, invalid.infoHash(), invalid.reason());
    }
  }

  public void onDisconnect(Client client) {
    List.copyOf(client.members).forEach(this::remove);
    admission.onDisconnect(client);
  }

  public Admission admission() {
    return admission;
  }

  /**
   * Removes the client's peers that have not announced since the given time, or lost their pass.
   */
  public void expire(Client client, long silentSinceMillis) {
    for (int i = client.members.size() - 1; i >= 0; i--) {
      Member member = client.members.get(i);
      Pass pass = admission.passOf(client, member.stream);
      if (member.announcedAtMillis < silentSinceMillis) {
        remove(member);
      } else if (pass.refusal() != null || !pass.scope().equals(member.scope)) {
        remove(member);
        String reason = pass.refusal() == null ? "its group has changed" : pass.refusal();
        sender.refuse(client, member.infoHash(), reason);
      }
    }
  }

  /** Replaces the allow-list, and sends away the peers of swarms that are no longer on it. */
  public void allowOnly(Predicate<Id> infoHashes) {
    allowed = infoHashes;
    for (Member member : swarms.members()) {
      if (!allowed.test(member.infoHash())) {
        remove(member);
        sender.refuse(member.client, member.infoHash(), NOT_ALLOWED);
      }
    }
  }

  private void onAnswer(Client client, Request.Answer answer) {
    Id swarmId = admission.passOf(client, answer.stream()).swarmOf(answer.infoHash());
    Member from = swarms.find(swarmId, answer.peerId());
    if (from == null || from.client != client || !from.confirmed) {
      sender.refuse(
          client, answer.infoHash(), "this socket has not announced that peer_id in this swarm");
      return;
    }
    Member to = from.swarm.get(answer.toPeerId());
    if (to != null && to.confirmed) {
      sender.answer(to, sender.writer().answer(answer));
    } else {
      matchmaker.forward(client, swarmId, answer);
    }
  }

  private void onAnnounce(Client client, Request.Announce announce) {
    Id infoHash = announce.infoHash();
    Pass pass = admission.passOf(client, announce.stream());
    Id swarmId = pass.swarmOf(infoHash);
    Member member = swarms.find(swarmId, announce.peerId());
    boolean stops = announce.event() == Request.Event.STOPPED;
    if (pass.refusal() != null && !(stops && member != null && member.client == client)) {
      sender.refuse(client, infoHash, pass.refusal());
    } else if (member != null && member.client != client) {
      if (stops) {
        sender.refuseTakenId(client, infoHash);
      } else {
        contest(member.client, client, announce.copy());
      }
    } else if (stops) {
      if (member != null) {
        remove(member);
      }
      matchmaker.farewell(client, swarmId, announce);
    } else if (member != null) {
      update(member, announce);
    } else if (admits(client, infoHash)) {
      update(swarms.add(swarmId, announce, pass, client), announce);
    }
  }

  private boolean admits(Client client, Id infoHash) {
    String refusal;
    if (!allowed.test(infoHash)) {
      refusal = NOT_ALLOWED;
    } else if (client.members.size() >= limits.swarmsPerSocket()) {
      refusal = "this socket is at the limit of " + limits.swarmsPerSocket() + " swarms";
    } else if (swarms.peerCount() >= limits.peers()) {
      refusal = "this tracker is at its limit of " + limits.peers() + " peers";
    } else {
      return true;
    }
    sender.refuse(client, infoHash, refusal);
    return false;
  }

  private void update(Member member, Request.Announce announce) {
    sender.counters().add(Counter.ANNOUNCES);
    member.announcedAtMillis = clockMillis.getAsLong();
    if (announce.left() != Request.Left.UNSAID) {
      swarms.setSeeder(member, announce.left() == Request.Left.NOTHING);
    }
    boolean completes = announce.event() == Request.Event.COMPLETED && !member.completed;
    if (completes) {
      member.completed = true;
      member.swarm.downloaded++;
    }
    matchmaker.announce(member, announce, completes);
  }

  /**
   * A peer whose network changed comes back on a new socket while its old one still looks open. So
   * an id passes to the claimant if, and only if, its owner turns out to be dead.
   */
  private void contest(Client owner, Client claimant, Request.Announce announce) {
    claimant.hold(announce.weight());
    owner.probe(
        alive -> {
          claimant.hold(-announce.weight());
          if (alive) {
            sender.refuseTakenId(claimant, announce.infoHash());
          } else if (claimant.isOpen()) {
            onAnnounce(claimant, announce);
          }
        });
  }

  private void remove(Member member) {
    swarms.remove(member);
    matchmaker.left(member);
  }
}
