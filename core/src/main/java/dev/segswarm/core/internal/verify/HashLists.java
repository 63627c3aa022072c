package dev.segswarm.core.internal.verify;

import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.context.NodeContext;
import dev.segswarm.core.internal.context.SwarmContext;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A node's hash lists by URL. Each is kept once, for as long as a swarm uses it. */
public final class HashLists {
  private record Shared(String url, HashList list, Set<SwarmContext> users) {}

  private final NodeContext node;
  private final Map<String, Shared> lists = new HashMap<>();

  public HashLists(NodeContext node) {
    this.node = node;
  }

  /** One swarm's list, which follows the URL that the swarm's venue names. */
  final class OfSwarm {
    private final SwarmContext swarm;
    private @Nullable Shared used;
    private boolean closed;

    /** A seeder of many videos fetches the list of one only when it fetches its segments. */
    OfSwarm(SwarmContext swarm) {
      this.swarm = swarm;
      if (swarm.takesFromPeers()) {
        follow();
      }
    }

    /** See {@link HashList#digestOf}. */
    byte @Nullable [] digestOf(Segment segment) {
      follow();
      return used == null ? null : used.list.digestOf(segment);
    }

    void refresh() {
      if (used != null) {
        used.list.refresh();
      }
    }

    void close() {
      closed = true;
      release();
    }

    private void follow() {
      String url = closed || !swarm.isShared() ? null : swarm.hashList().orElse(null);
      if (used != null && !used.url.equals(url)) {
        release();
      }
      if (used == null && url != null) {
        used = lists.computeIfAbsent(url, this::open);
        used.users.add(swarm);
      }
    }

    private Shared open(String url) {
      Set<SwarmContext> users = new LinkedHashSet<>();
      HashList list =
          new HashList(
              node.loop(),
              node.origin(),
              node.settings().retryPolicy(),
              url,
              swarm.options().venue().hashListNamedBy(),
              () -> List.copyOf(users).forEach(SwarmContext::wake));
      return new Shared(url, list, users);
    }

    private void release() {
      Shared left = used;
      used = null;
      if (left != null && left.users.remove(swarm) && left.users.isEmpty()) {
        lists.remove(left.url);
        left.list.close();
      }
    }
  }
}
