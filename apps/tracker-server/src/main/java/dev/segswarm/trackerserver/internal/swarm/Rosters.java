package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Counts;
import dev.segswarm.trackerserver.internal.protocol.Id;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** All peers on this node. A swarm exists while it has a member. */
public final class Rosters {
  private final Map<Id, Roster> byInfoHash = new HashMap<>();
  private final RandomGenerator random;
  private int peerCount;

  public Rosters(RandomGenerator random) {
    this.random = random;
  }

  public @Nullable Member find(Id infoHash, Id peerId) {
    Roster swarm = byInfoHash.get(infoHash);
    return swarm == null ? null : swarm.get(peerId);
  }

  public boolean contains(Id infoHash) {
    return byInfoHash.containsKey(infoHash);
  }

  public int swarmCount() {
    return byInfoHash.size();
  }

  public int peerCount() {
    return peerCount;
  }

  /** A copy of the list of all members. */
  public List<Member> members() {
    var members = new ArrayList<Member>(peerCount);
    byInfoHash.values().forEach(swarm -> members.addAll(swarm.members()));
    return members;
  }

  public void remove(Member member) {
    member.present = false;
    member.client.members.remove(member);
    member.swarm.remove(member);
    peerCount--;
    if (member.swarm.members().isEmpty()) {
      byInfoHash.remove(member.swarm.infoHash);
    }
  }

  public Counts counts(Id infoHash) {
    Roster swarm = byInfoHash.get(infoHash);
    return swarm == null ? Counts.EMPTY : swarm.counts();
  }

  Member add(Id infoHash, Id peerId, Client client, boolean seeder) {
    Roster swarm = byInfoHash.computeIfAbsent(infoHash, Roster::new);
    var member =
        new Member(swarm, peerId, client, Rank.of(client.network, seeder, random.nextInt()));
    swarm.add(member);
    client.members.add(member);
    peerCount++;
    return member;
  }

  void setSeeder(Member member, boolean seeder) {
    if (member.isSeeder() != seeder) {
      member.swarm.remove(member);
      member.rank = Rank.of(member.client.network, seeder, random.nextInt());
      member.swarm.add(member);
    }
  }

  List<Member> match(Member from, int offers) {
    return offers == 0 ? List.of() : from.swarm.match(from, offers, random);
  }
}
