package dev.segswarm.trackerserver.internal.cluster;

import dev.segswarm.trackerserver.internal.protocol.Id;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Clears a dead node's peers out of Redis, a few swarms at a time. Every step can be repeated, so
 * another node can finish what a reaper that dies has begun.
 */
final class Reaper {
  private static final int SWARMS_AT_A_TIME = 32;
  private static final String SCAN_START_AND_END = "0";

  private final Epoch epoch;
  private final Set<NodeId> underWay = new HashSet<>();

  Reaper(Epoch epoch) {
    this.epoch = epoch;
  }

  void reap(NodeId dead) {
    if (underWay.add(dead)) {
      nextRound(dead);
    }
  }

  private void nextRound(NodeId dead) {
    epoch.<List<byte[]>>send(
        commands -> commands.srandmember(Keys.swarmsOf(dead), SWARMS_AT_A_TIME),
        swarms -> {
          if (swarms == null) {
            return;
          }
          if (swarms.isEmpty()) {
            epoch.send(c -> c.hdel(Keys.NODES, Keys.text(dead)), done -> underWay.remove(dead));
          }
          var round = new HashSet<>(swarms.stream().map(Id::of).toList());
          List.copyOf(round).forEach(swarm -> evict(dead, swarm, SCAN_START_AND_END, round));
        });
  }

  private void evict(NodeId dead, Id swarm, String cursor, Set<Id> round) {
    epoch.run(
        Script.EVICT,
        Keys.swarm(swarm),
        reply -> {
          if (reply == null) {
            return;
          }
          String next = new String((byte[]) reply.get(0), StandardCharsets.US_ASCII);
          if (!next.equals(SCAN_START_AND_END)) {
            evict(dead, swarm, next, round);
            return;
          }
          epoch.send(commands -> commands.srem(Keys.swarmsOf(dead), swarm.bytes()), done -> {});
          round.remove(swarm);
          if (round.isEmpty()) {
            nextRound(dead);
          }
        },
        dead.bytes(),
        Keys.text(cursor));
  }
}
