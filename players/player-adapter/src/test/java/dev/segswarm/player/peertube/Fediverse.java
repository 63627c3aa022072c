package dev.segswarm.player.peertube;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.jvm.JvmEnvironment;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.fixtures.MockPeerTube;
import dev.segswarm.player.SeedOptions;
import dev.segswarm.player.Seeder;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.transport.Dialect;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/** PeerTube instances and nodes on virtual time. One simulated tracker stands for all theirs. */
final class Fediverse {
  static final SeedOptions ALL = SeedOptions.builder().build();

  /** A request to the origin or the tracker, and the second in which it came. */
  record Timed<T>(double second, T what) {}

  final SimulatedNetwork network = new SimulatedNetwork(1, NetworkConditions.EVEN);
  final List<Timed<String>> requests = new ArrayList<>();
  final List<Timed<TrackerRequest>> announces = new ArrayList<>();

  /** The status with which a URL fails, or 0. */
  ToIntFunction<String> faults = url -> 0;

  private final SplittableRandom random = new SplittableRandom(1);
  private final Map<String, MockPeerTube> instances = new HashMap<>();

  Fediverse() {
    network.serve(this::answer);
    network.tracker.observe(request -> announces.add(new Timed<>(second(), request)));
  }

  MockPeerTube instance(String name, String version) {
    MockPeerTube site = new MockPeerTube("https://" + name + ".invalid", version);
    instances.put(name + ".invalid", site);
    return site;
  }

  /** The settings of the seed command. */
  static SettingsBuilder<LoaderSettings> settings() {
    return LoaderSettings.builder()
        .cachedSegmentsBytes(10_000_000)
        .dialects(Set.of(Dialect.values()));
  }

  SwarmNode node(SettingsBuilder<LoaderSettings> settings) {
    // Not by the network's own start, which would replace the default trackers.
    Host host = network.host(1e7, 1e7);
    return SwarmNode.wrap(
        settings.build(),
        new Environment(
            network.loop,
            network.loop::execute,
            random.split(),
            network.originOf(host),
            JvmEnvironment.memoryCache(settings.build(), network.loop),
            () -> network.trackersOf(host),
            () -> network.linksOf(host),
            network.cryptoOf(host)));
  }

  CompletableFuture<Void> seed(SwarmNode node, String url, SeedOptions options) {
    return Seeder.start(node, List.of()).add(url, options);
  }

  CompletableFuture<Void> seed(String url) {
    return seed(node(settings()), url, ALL);
  }

  void run(int seconds) {
    network.runFor(Duration.ofSeconds(seconds));
  }

  double second() {
    return network.loop.nanoTime() / 1e9;
  }

  /** The info hashes that the tracker has heard of. */
  Set<String> hashes() {
    return announces.stream().map(each -> hashOf(each.what)).collect(Collectors.toSet());
  }

  List<String> asked(String part) {
    return requests.stream().map(Timed::what).filter(url -> url.contains(part)).toList();
  }

  static String hashOf(TrackerRequest request) {
    return request instanceof TrackerRequest.Answer answer
        ? answer.infoHash()
        : ((TrackerRequest.Announce) request).infoHash();
  }

  static NodeStatus status(SwarmNode node) {
    return node.unwrap(Engine.class).status();
  }

  /** The most of these that came within any stretch of so many seconds. */
  static long mostWithin(List<? extends Timed<?>> events, int seconds) {
    return events.stream()
        .mapToLong(
            first ->
                events.stream()
                    .filter(
                        e -> e.second() >= first.second() && e.second() <= first.second() + seconds)
                    .count())
        .max()
        .orElse(0);
  }

  private OriginServer.Answer answer(OriginRequest request) {
    requests.add(new Timed<>(second(), request.url()));
    URI url = URI.create(request.url());
    MockPeerTube site = instances.get(url.getHost());
    int fault = site == null ? 404 : faults.applyAsInt(request.url());
    if (fault != 0) {
      return OriginServer.Answer.status(fault);
    }
    MockPeerTube.Answer answer = site.answer(url, null);
    return answer.status() == 200
        ? OriginServer.Answer.of(SegmentBytes.wrap(answer.body()))
        : OriginServer.Answer.status(answer.status());
  }
}
