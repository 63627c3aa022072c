package dev.segswarm.trackerserver.internal.cluster;

import dev.segswarm.trackerserver.internal.protocol.Counts;
import dev.segswarm.trackerserver.internal.protocol.Id;
import dev.segswarm.trackerserver.internal.swarm.Member;
import dev.segswarm.trackerserver.internal.swarm.OfferSplit;
import dev.segswarm.trackerserver.internal.swarm.Rank;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The swarms as Redis holds them. Each operation is one script of a bounded cost. */
final class Registry {
  private static final int ENTRY_BYTES = Long.BYTES + Id.BYTES + Long.BYTES;
  private static final byte[] FIRST_VIEWER_RANK = bytes(Rank.bounds(0)[0]);

  record Peer(Id id, NodeId node) {}

  sealed interface Outcome {}

  /** The member is in the swarm, and these peers are to have its offers. */
  record Registered(Counts counts, List<Peer> matches) implements Outcome {}

  /** Another process holds the member's id. */
  record Taken(NodeId owner) implements Outcome {}

  private final byte[] lifetimeMillis;
  private final RandomGenerator random;

  /** A swarm's keys outlive its last announce by so long, in case no node is left to clear them. */
  Registry(Duration lifetime, RandomGenerator random) {
    lifetimeMillis = Keys.text(lifetime.toMillis());
    this.random = random;
  }

  /** Registers a member, in place of the ousted node's peer if one is named. */
  void announce(
      Epoch epoch,
      Member member,
      int offers,
      boolean completes,
      @Nullable NodeId ousted,
      Epoch.Result<Outcome> result) {
    var entry = ByteBuffer.allocate(ENTRY_BYTES).putLong(member.rank());
    member.id().writeTo(entry).putLong(epoch.id().value());
    long[] bounds = Rank.bounds(member.rank());
    epoch.listSwarm(member.swarmId());
    epoch.run(
        Script.ANNOUNCE,
        Keys.swarm(member.swarmId()),
        reply -> result.accept(reply == null ? null : outcome(member, offers, reply)),
        entry.array(),
        ousted == null ? new byte[0] : ousted.bytes(),
        lifetimeMillis,
        Keys.text(completes ? 1 : 0),
        Keys.text(offers),
        Keys.text(random.nextInt(Integer.MAX_VALUE)),
        FIRST_VIEWER_RANK,
        bytes(bounds[1]),
        bytes(bounds[2]),
        bytes(bounds[3]),
        bytes(bounds[4]));
  }

  void leave(Epoch epoch, Member member) {
    epoch.run(
        Script.LEAVE,
        Keys.swarm(member.swarmId()),
        done -> {},
        member.id().bytes(),
        epoch.id().bytes());
  }

  void count(Epoch epoch, Id infoHash, Epoch.Result<Counts> result) {
    epoch.run(
        Script.COUNT,
        Keys.swarm(infoHash),
        reply -> result.accept(reply == null ? null : counts(reply, (Long) reply.get(2))),
        FIRST_VIEWER_RANK);
  }

  void locate(Epoch epoch, Id infoHash, Id peerId, Epoch.Result<NodeId> result) {
    epoch.<byte[]>send(
        commands -> commands.hget(Keys.swarm(infoHash)[0], peerId.bytes()),
        entry -> result.accept(entry == null ? null : peer(entry, 0).node()));
  }

  private Outcome outcome(Member member, int offers, List<Object> reply) {
    if (reply.size() == 1) {
      return new Taken(new NodeId(ByteBuffer.wrap((byte[]) reply.get(0)).getLong()));
    }
    Counts counts = counts(reply, 0);
    List<Object> groups = reply.subList(2, reply.size());
    int[] available = groups.stream().mapToInt(g -> ((byte[]) g).length / ENTRY_BYTES).toArray();
    int[] shares = OfferSplit.of(member, offers, available, counts, random);
    var matches = new ArrayList<Peer>(offers);
    for (int group = 0; group < shares.length; group++) {
      for (int nth = 0; nth < shares[group]; nth++) {
        matches.add(peer((byte[]) groups.get(group), nth));
      }
    }
    return new Registered(counts, matches);
  }

  private static Counts counts(List<Object> reply, long downloaded) {
    long seeders = (Long) reply.get(1);
    return new Counts(seeders, (Long) reply.get(0) - seeders, downloaded);
  }

  private static Peer peer(byte[] entries, int nth) {
    var entry = ByteBuffer.wrap(entries).position(nth * ENTRY_BYTES + Long.BYTES);
    return new Peer(Id.readFrom(entry), new NodeId(entry.getLong()));
  }

  private static byte[] bytes(long rank) {
    return ByteBuffer.allocate(Long.BYTES).putLong(rank).array();
  }
}
