package dev.segswarm.cli.internal.doctor;

import dev.segswarm.common.internal.ViewerReport.Obstacle;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.BlockingCalls;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.NodeStatus.TrackerStatus.State;
import dev.segswarm.gateway.internal.dashboard.Evidence;
import dev.segswarm.gateway.internal.dashboard.Evidence.Probes;
import dev.segswarm.gateway.internal.dashboard.PastTotals;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.link.Reach;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Joins a stream's swarms as a viewer would, tries what can go wrong, and leaves. */
public final class Examination {
  private static final long POLL_MILLIS = 50;
  private static final Duration START_TIME = Duration.ofSeconds(30);
  private static final Duration CENSUS_TIME = Duration.ofSeconds(3);

  private final LoaderSettings settings;
  private final String url;
  private final @Nullable String swarmId;

  private Examination(LoaderSettings settings, String url, @Nullable String swarmId) {
    this.settings = settings;
    this.url = url;
    this.swarmId = swarmId;
  }

  /**
   * Blocks until all is known.
   *
   * @param patience the time that trackers and peers get, once the manifests have been read
   * @param playTime how long the stream is then played
   * @throws LoadException if the URL is not one
   */
  public static Evidence of(
      LoaderSettings settings,
      String url,
      @Nullable String swarmId,
      Duration patience,
      Duration playTime)
      throws LoadException, InterruptedException {
    try (SwarmNode node = SwarmNode.start(settings)) {
      return new Examination(settings, url, swarmId).run(node, patience, playTime);
    }
  }

  private Evidence run(SwarmNode node, Duration patience, Duration playTime)
      throws LoadException, InterruptedException {
    Visit visit = new Visit(node, url, swarmId);
    node.unwrap(Engine.class).loop().execute(node.unwrap(Engine.class)::tryAnOffer);
    Boolean ranges = null;
    LoadException failure = null;
    try {
      visit.open();
      visit.join();
      ranges = visit.honoursRanges();
    } catch (LoadException e) {
      failure = visit.state().manifestFailure() == null ? e : null;
    }
    StreamState stream = visit.state();
    boolean varies = swarmIdVaries(stream.swarmId());
    // Unpacking the native library on a slow machine is not the peers' time.
    await(node, Examination::hasGathered, START_TIME);
    NodeStatus status = await(node, Examination::isSettled, patience);
    PastTotals pastTotals = new PastTotals();
    pastTotals.add(0, status);
    if (ranges != null && !playTime.isZero()) {
      try {
        Trial.play(node, url, swarmId, playTime);
      } catch (LoadException e) {
        failure = e;
      }
      status = node.unwrap(BlockingCalls.class).status();
    }
    boolean alone = status.swarms().stream().allMatch(swarm -> swarm.size() == 1);
    Map<Dialect, Integer> elsewhere =
        alone ? Census.take(node, swarmsOf(stream), CENSUS_TIME) : Map.of();
    Probes probes = new Probes(ranges, failure, varies, elsewhere);
    return new Evidence(
        settings, status, List.of(stream), false, true, pastTotals.at(0, status), probes);
  }

  /** Reads the manifest as a second viewer would: on a node of its own, without our cookies. */
  private boolean swarmIdVaries(String first) throws InterruptedException {
    if (first.isEmpty() || swarmId != null || !settings.useP2P()) {
      return false;
    }
    try (SwarmNode other =
        SwarmNode.start(settings.toBuilder().p2pOnly(false).useP2P(false).build())) {
      Visit second = new Visit(other, url, null);
      second.open();
      return !second.state().swarmId().equals(first);
    } catch (LoadException goodOnlyOnce) {
      return false;
    }
  }

  private NodeStatus await(SwarmNode node, Predicate<NodeStatus> condition, Duration limit)
      throws InterruptedException {
    long end = System.nanoTime() + limit.toNanos();
    NodeStatus status = node.unwrap(BlockingCalls.class).status();
    while (settings.useP2P() && !condition.test(status) && System.nanoTime() - end < 0) {
      Thread.sleep(POLL_MILLIS);
      status = node.unwrap(BlockingCalls.class).status();
    }
    return status;
  }

  private static boolean hasGathered(NodeStatus status) {
    return status.webRtcProblem() != null || status.reach().scope() != Reach.Scope.UNKNOWN;
  }

  private static boolean isSettled(NodeStatus status) {
    boolean linkable = status.webRtcProblem() == null;
    // A slow relay may yet grant a candidate.
    if (status.reach().scope() == Reach.Scope.NONE) {
      return false;
    }
    if (status.swarms().stream().allMatch(swarm -> swarm.forbiddance() != Obstacle.NONE)) {
      return true;
    }
    List<State> states = status.trackers().stream().map(NodeStatus.TrackerStatus::state).toList();
    boolean counted = status.swarms().stream().allMatch(swarm -> swarm.size() > 0);
    boolean others = status.swarms().stream().anyMatch(swarm -> swarm.size() > 1);
    return !states.contains(State.CONNECTING)
        && (counted || !states.contains(State.CONNECTED))
        && (!others || !linkable || !status.peers().isEmpty());
  }

  /** A site that names its swarms does so in one dialect, and on a tracker of its own. */
  private static boolean hasUsualNames(RenditionId rendition) {
    return Arrays.stream(Dialect.values())
            .filter(d -> rendition.streamSwarmId(d).isPresent())
            .count()
        > 1;
  }

  private static List<RenditionId> swarmsOf(StreamState stream) {
    return stream.renditions().stream()
        .map(StreamState.Entry::swarm)
        .filter(Objects::nonNull)
        .filter(Examination::hasUsualNames)
        .toList();
  }
}
