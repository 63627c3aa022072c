package dev.segswarm.gateway.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.link.Reach;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The evidence and its findings, fit to be shown to anyone. The names of these components are those
 * of {@code doctor --json}.
 *
 * @param ok whether there is no finding that is a problem
 * @param webRtc whether it can run; null if sharing is off
 * @param ranges whether the origin honours them; null if that is not known
 * @param offload the share of the bytes that came from peers; null until there are any
 */
public record Summary(
    boolean ok,
    List<Finding> findings,
    List<Stream> streams,
    @Nullable Boolean webRtc,
    Reach.Scope candidates,
    List<NodeStatus.TrackerStatus> trackers,
    List<Swarm> swarms,
    @Nullable Boolean ranges,
    @Nullable Double offload) {

  /** A stream. Its kind and fingerprint are empty until its manifest has been read. */
  public record Stream(String name, String url, String kind, boolean live, String fingerprint) {}

  /** A rendition's swarm. {@code others} is the trackers' count, or null if none has answered. */
  public record Swarm(String rendition, @Nullable Integer others, int connected) {}

  public static Summary of(Evidence evidence) {
    NodeStatus node = evidence.node();
    List<Finding> findings = Diagnosis.of(evidence);
    List<StreamState> streams = evidence.streams();
    StreamNames names = new StreamNames(streams);
    long bytes = node.httpBytes() + node.p2pBytes();
    return new Summary(
        findings.stream().noneMatch(finding -> finding.level() == Finding.Level.PROBLEM),
        findings,
        IntStream.range(0, streams.size())
            .mapToObj(i -> stream(streams.get(i), names.nameOf(i)))
            .toList(),
        evidence.settings().useP2P() ? node.webRtcProblem() == null : null,
        node.reach().scope(),
        node.trackers().stream().map(Summary::tracker).toList(),
        node.swarms().stream().map(swarm -> swarm(swarm, names)).toList(),
        node.originIgnoresRanges() ? Boolean.FALSE : evidence.probes().ranges(),
        bytes == 0 ? null : (double) node.p2pBytes() / bytes);
  }

  private static Stream stream(StreamState state, String name) {
    return new Stream(
        name,
        Redaction.urlForReport(state.url()),
        state.format(),
        state.live(),
        fingerprint(state.swarmId()));
  }

  private static NodeStatus.TrackerStatus tracker(NodeStatus.TrackerStatus tracker) {
    return new NodeStatus.TrackerStatus(
        tracker.url(), tracker.state(), Redaction.textForReport(tracker.reason()));
  }

  private static Swarm swarm(NodeStatus.SwarmStatus swarm, StreamNames names) {
    // A count is only as new as the last announce, and peers have connected since.
    Integer others = swarm.size() == 0 ? null : Math.max(swarm.size() - 1, swarm.peers());
    return new Swarm(names.label(swarm.key(), swarm.label()), others, swarm.peers());
  }

  /** Eight digits by which two viewers can tell whether they have the same swarm id. */
  static String fingerprint(String swarmId) {
    byte[] hash = Dialect.V2_3.infoHash(swarmId).getBytes(UTF_8);
    return swarmId.isEmpty()
        ? ""
        : HexFormat.of().formatHex(Base64.getDecoder().decode(hash), 0, 4);
  }
}
