package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.transport.Dialect;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is known about a node and its streams.
 *
 * @param seeding the node gives and does not take
 * @param overdue trackers and peers have had their time, so what is missing now is a fault
 */
public record Evidence(
    LoaderSettings settings,
    NodeStatus node,
    List<StreamState> streams,
    boolean seeding,
    boolean overdue,
    Probes probes) {

  /**
   * What only an examination finds out, since a running node has no cause to ask.
   *
   * @param ranges whether the origin honoured a range; null if it was not asked
   * @param segmentFailure why the origin gave no segment
   * @param swarmIdVaries a second reading of the manifest led to another swarm id
   * @param elsewhere how many peers there are in dialects that the node does not speak
   */
  public record Probes(
      @Nullable Boolean ranges,
      @Nullable String segmentFailure,
      boolean swarmIdVaries,
      Map<Dialect, Integer> elsewhere) {
    public static final Probes NONE = new Probes(null, null, false, Map.of());
  }

  /** Whether any tracker has said how large a swarm is. */
  public boolean counted() {
    return node.swarms().stream().anyMatch(swarm -> swarm.size() > 0);
  }

  /** The other peers in the largest swarm, by the trackers' count. */
  public int others() {
    return node.swarms().stream().mapToInt(swarm -> Math.max(0, swarm.size() - 1)).max().orElse(0);
  }
}
