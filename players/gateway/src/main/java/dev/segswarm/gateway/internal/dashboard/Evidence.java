package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.transport.Dialect;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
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
    Recent recent,
    Probes probes) {

  /**
   * What has happened of late. All but the first are of the last minute.
   *
   * @param before the node's counts a few minutes ago
   * @param bytes received from all sources
   * @param reserveBytes those that only the reserve kept from coming from peers
   * @param segmentsUnshared loaded with peers there, and no byte passing
   */
  public record Recent(
      NodeStatus.Counts before, long bytes, long reserveBytes, long segmentsUnshared) {}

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
      @Nullable LoadException segmentFailure,
      boolean swarmIdVaries,
      Map<Dialect, Integer> elsewhere) {
    public static final Probes NONE = new Probes(null, null, false, Map.of());
  }

  /** How much one of the node's counts has grown of late. */
  long lately(ToLongFunction<NodeStatus.Counts> count) {
    return count.applyAsLong(node.counts()) - count.applyAsLong(recent.before);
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
