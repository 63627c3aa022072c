package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Counts;
import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.protocol.Request;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** All peers on this node. A swarm exists while it has a member. */
public final class Rosters {
  private final Map<Id, Roster> byId = new HashMap<>();
  private final RandomGenerator random;
  private int peerCount;

  public Rosters(RandomGenerator random) {
    this.random = random;
  }

  public @Nullable Member find(Id swarmId, Id peerId) {
    Roster swarm = byId.get(swarmId);
    return swarm == null ? null : swarm.get(peerId);
  }

  public boolean contains(Id swarmId) {
    return byId.containsKey(swarmId);
  }

  public int swarmCount() {
    return byId.size();
  }

  public int peerCount() {
    return peerCount;
  }

  /** A copy of the list of all members. */
  public List<Member> members() {
    var members = new ArrayList<Member>(peerCount);
    byId.values().forEach(swarm -> members.addAll(swarm.members()));
    return members;
  }

  public void remove(Member member) {
    member.present = false;
    member.client.members.remove(member);
    member.swarm.remove(member);
    peerCount--;
    if (member.swarm.members().isEmpty()) {
      byId.remove(member.swarmId());
    }
  }

  public Counts counts(Id swarmId) {
    Roster swarm = byId.get(swarmId);
    return swarm == null ? Counts.EMPTY : swarm.counts();
  }

  Member add(Id swarmId, Request.Announce first, Pass pass, Client client) {
    Roster swarm = byId.computeIfAbsent(swarmId, Roster::new);
    long network =
        pass.group() == null ? Rank.network(client.address()) : Rank.network(pass.group());
    long rank = Rank.of(network, first.left() == Request.Left.NOTHING, random.nextInt());
    var member = new Member(swarm, first, pass.scope(), client, rank);
    swarm.add(member);
    client.members.add(member);
    peerCount++;
    return member;
  }

  void setSeeder(Member member, boolean seeder) {
    if (member.isSeeder() != seeder) {
      member.swarm.remove(member);
      member.rank = Rank.withRole(member.rank, seeder);
      member.swarm.add(member);
    }
  }

  List<Member> match(Member from, int offers) {
    return offers == 0 ? List.of() : from.swarm.match(from, offers, random);
  }
}
