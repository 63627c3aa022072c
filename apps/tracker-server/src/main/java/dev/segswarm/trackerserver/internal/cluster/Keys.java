package dev.segswarm.trackerserver.internal.cluster;

import dev.segswarm.trackerserver.internal.protocol.Id;
import java.nio.charset.StandardCharsets;

/**
 * The names in Redis. Nodes of different releases share them, so another layout needs another
 * prefix.
 */
final class Keys {
  private static final String PREFIX = "segswarm:1:";

  /** A hash from each node to the end of its lease and its number of peers. */
  static final byte[] NODES = text(PREFIX + "nodes");

  private Keys() {}

  /**
   * A hash from peer id to entry, and a sorted set of those entries. An entry is 36 bytes: rank,
   * peer id and node. The braces keep both keys on one shard of a Redis Cluster.
   */
  static byte[][] swarm(Id infoHash) {
    String swarm = PREFIX + "{" + infoHash + "}:";
    return new byte[][] {text(swarm + "peers"), text(swarm + "order")};
  }

  /** The set of swarms in which a node has entries, for whoever clears up after it. */
  static byte[] swarmsOf(NodeId node) {
    return text(PREFIX + "swarms-of:" + node);
  }

  /** The sharded channel on which a process listens. */
  static byte[] inbox(NodeId node) {
    return text(PREFIX + "inbox:" + node.process());
  }

  /** A hash with one sheet of the board. */
  static byte[] sheet(String name) {
    return text(PREFIX + "board:" + name);
  }

  static byte[] text(Object value) {
    return value.toString().getBytes(StandardCharsets.US_ASCII);
  }
}
