package dev.segswarm.trackerserver.internal.cluster;

import dev.segswarm.trackerserver.internal.protocol.Id;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The nodes from which recent offers came, which spares their answers a look-up in Redis. */
final class Routes {
  private static final int CAPACITY = 16_384;

  /** Comparable, so that ids chosen to collide cannot slow the map. */
  private record Offerer(Id infoHash, Id peerId) implements Comparable<Offerer> {
    @Override
    public int compareTo(Offerer other) {
      int order = peerId.compareTo(other.peerId);
      return order == 0 ? infoHash.compareTo(other.infoHash) : order;
    }
  }

  private final Map<Offerer, NodeId> nodes = new LinkedHashMap<>(16, 0.75f, true);

  void remember(Id infoHash, Id peerId, NodeId node) {
    nodes.put(new Offerer(infoHash, peerId), node);
    if (nodes.size() > CAPACITY) {
      nodes.remove(nodes.keySet().iterator().next());
    }
  }

  @Nullable NodeId find(Id infoHash, Id peerId) {
    return nodes.get(new Offerer(infoHash, peerId));
  }
}
