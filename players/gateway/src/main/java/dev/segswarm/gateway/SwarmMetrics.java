package dev.segswarm.gateway;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.BlockingCalls;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.transport.Dialect;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.ToDoubleFunction;

/**
 * A node's traffic, peers and trackers as Micrometer meters, all named {@code segswarm.*}. They are
 * read when the registry asks, so they cost a transfer nothing.
 *
 * <pre>{@code
 * new SwarmMetrics(loader.node()).bindTo(registry);
 * }</pre>
 */
public final class SwarmMetrics implements MeterBinder, AutoCloseable {
  private record Bound(MeterRegistry registry, Meter meter) {}

  private final SwarmNode node;
  private final Tags tags;
  private final List<Bound> bound = new CopyOnWriteArrayList<>();

  /** For the only node in a registry. */
  public SwarmMetrics(SwarmNode node) {
    this(node, Tags.empty());
  }

  /** With tags on every meter, which tell several nodes in one registry apart. */
  public SwarmMetrics(SwarmNode node, Iterable<Tag> tags) {
    this.node = Objects.requireNonNull(node, "node");
    this.tags = Tags.of(Objects.requireNonNull(tags, "tags"));
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    for (FunctionCounter.Builder<?> counter : counters()) {
      bound.add(new Bound(registry, counter.tags(tags).register(registry)));
    }
    for (Gauge.Builder<?> gauge : gauges()) {
      bound.add(new Bound(registry, gauge.tags(tags).register(registry)));
    }
  }

  /** Takes the meters out of their registries, which until then keep the node from collection. */
  @Override
  public void close() {
    bound.forEach(each -> each.registry.remove(each.meter));
    bound.clear();
  }

  private List<FunctionCounter.Builder<?>> counters() {
    String downloaded = "Segment bytes received, rejected ones included";
    String links = "Links to peers that were answered";
    return List.of(
        bytes("downloaded", downloaded, NodeStatus::httpBytes).tag("source", "origin"),
        bytes("downloaded", downloaded, NodeStatus::p2pBytes).tag("source", "peers"),
        bytes("uploaded", "Segment bytes sent to peers", NodeStatus::uploadedBytes),
        counter("segments.loaded", "Segments that arrived", s -> s.counts().segmentsLoaded()),
        counter("segment.errors", "Failed attempts at a segment", s -> s.counts().segmentErrors()),
        counter("links", links, s -> s.counts().linksOpened()).tag("outcome", "opened"),
        counter("links", links, s -> s.counts().linksFailed()).tag("outcome", "failed"),
        counter("spot.checks", "Comparisons with the origin", s -> s.counts().spotChecks()),
        counter("bans", "Peers dropped for wrong bytes", s -> s.counts().peersBanned()),
        counter(
                "reserve",
                "Fetched to keep the reserve, though peers offered them",
                s -> s.counts().reserveBytes())
            .baseUnit("bytes"),
        counter(
            "hash.list.errors",
            "Segments of the origin that fail the hash list",
            s -> s.counts().hashListErrors()),
        counter(
            "trust.fallbacks",
            "Times that lies sent a swarm to the origin",
            s -> s.counts().trustFallbacks()));
  }

  private List<Gauge.Builder<?>> gauges() {
    List<Gauge.Builder<?>> gauges = new ArrayList<>();
    gauges.add(
        gauge(
            "offload",
            "The share of all bytes so far that came from peers",
            s -> s.p2pBytes() / Math.max(1.0, s.p2pBytes() + s.httpBytes())));
    gauges.add(gauge("swarms", "Renditions whose swarms are joined", s -> s.swarms().size()));
    gauges.add(
        gauge(
            "segments.held",
            "Segments of those renditions in the store",
            s -> s.swarms().stream().mapToInt(NodeStatus.SwarmStatus::segmentsHeld).sum()));
    gauges.add(
        gauge(
            "webrtc.up",
            "0 if sharing is off or WebRTC cannot run",
            s -> node.settings().useP2P() && s.webRtcProblem() == null ? 1 : 0));
    for (Dialect dialect : Dialect.values()) {
      ToDoubleFunction<NodeStatus> count =
          s ->
              s.peers().stream()
                  .filter(peer -> peer.dialect() == dialect)
                  .map(NodeStatus.PeerStatus::id)
                  .distinct()
                  .count();
      gauges.add(gauge("peers", "Peers connected now", count).tag("dialect", dialect.toString()));
    }
    for (NodeStatus.TrackerStatus.State state : NodeStatus.TrackerStatus.State.values()) {
      ToDoubleFunction<NodeStatus> count =
          s -> s.trackers().stream().filter(tracker -> tracker.state() == state).count();
      String name = state.name().toLowerCase(Locale.ROOT);
      gauges.add(gauge("trackers", "Trackers in each state", count).tag("state", name));
    }
    return gauges;
  }

  private FunctionCounter.Builder<?> bytes(
      String name, String description, ToDoubleFunction<NodeStatus> value) {
    return counter(name, description, value).baseUnit(BaseUnits.BYTES);
  }

  private FunctionCounter.Builder<?> counter(
      String name, String description, ToDoubleFunction<NodeStatus> value) {
    return FunctionCounter.builder("segswarm." + name, node, reader(value))
        .description(description);
  }

  private Gauge.Builder<?> gauge(
      String name, String description, ToDoubleFunction<NodeStatus> value) {
    return Gauge.builder("segswarm." + name, node, reader(value)).description(description);
  }

  /** A meter holds its object weakly, so the function keeps hold of the node itself. */
  private ToDoubleFunction<SwarmNode> reader(ToDoubleFunction<NodeStatus> value) {
    return weak -> value.applyAsDouble(node.unwrap(BlockingCalls.class).status());
  }
}
