package dev.segswarm.core.internal.context;

import dev.segswarm.core.internal.EventLoop;
import java.util.LinkedHashMap;
import java.util.Map;

/** Peers that are kept out of a swarm for a time. The oldest are forgotten beyond a limit. */
public final class Bans {
  private static final int MOST = 4096;

  private record Ban(String swarm, String peerId) {}

  private final EventLoop loop;
  private final Map<Ban, Long> until = new LinkedHashMap<>();

  public Bans(EventLoop loop) {
    this.loop = loop;
  }

  public void add(String swarm, String peerId, long nanos) {
    until.merge(new Ban(swarm, peerId), loop.nanoTime() + nanos, Math::max);
    if (until.size() > MOST) {
      until.remove(until.keySet().iterator().next());
    }
  }

  public boolean has(String swarm, String peerId) {
    return !until.isEmpty() && until.getOrDefault(new Ban(swarm, peerId), 0L) > loop.nanoTime();
  }
}
