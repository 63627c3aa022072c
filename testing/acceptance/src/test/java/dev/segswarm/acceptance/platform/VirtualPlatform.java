package dev.segswarm.acceptance.platform;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.storage.SegmentBytes;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** The simulator's network, on virtual time. */
final class VirtualPlatform implements Platform {
  private static final double BYTES_PER_SECOND = 10_000_000;

  private final SimulatedNetwork network = new SimulatedNetwork(1, NetworkConditions.EVEN);
  private final Map<String, OriginServer.Answer> resources = new HashMap<>();

  VirtualPlatform() {
    network.serve(request -> resources.get(request.url()));
  }

  @Override
  public Environment machine() {
    Host host = network.host(BYTES_PER_SECOND, BYTES_PER_SECOND);
    Engine node = network.start(host, LoaderSettings.builder().build()).unwrap(Engine.class);
    return new Environment(
        node.loop(),
        node.callbacks(),
        node.random(),
        node.origin(),
        node.storage(),
        () -> network.trackersOf(host),
        () -> network.linksOf(host),
        network.cryptoOf(host));
  }

  @Override
  public String serve(byte[] body, Behaviour behaviour) {
    OriginServer.Flaw flaw =
        switch (behaviour) {
          case HONEST -> OriginServer.Flaw.NONE;
          case IGNORES_RANGE -> OriginServer.Flaw.IGNORES_RANGE;
          case STATES_NO_LENGTH -> OriginServer.Flaw.NO_LENGTH;
          case BREAKS_HALFWAY -> OriginServer.Flaw.BREAKS;
          case STALLS_HALFWAY -> OriginServer.Flaw.STALLS;
          case NEVER_ANSWERS -> OriginServer.Flaw.HANGS;
        };
    return put(OriginServer.Answer.of(SegmentBytes.wrap(body)).with(flaw));
  }

  @Override
  public String refuse(int status) {
    return put(OriginServer.Answer.status(status));
  }

  private String put(OriginServer.Answer answer) {
    String url = "http://origin.invalid/" + resources.size();
    resources.put(url, answer);
    return url;
  }

  @Override
  public URI trackerUrl() {
    return URI.create(SimulatedNetwork.TRACKER_URL);
  }

  @Override
  public void setTrackerUp(boolean up) {
    network.tracker.setUp(up);
  }

  @Override
  public void runUntil(String what, BooleanSupplier condition) {
    assertThat(network.loop.runUntil(condition, Duration.ofMinutes(2))).as(what).isTrue();
  }

  @Override
  public void close() {}
}
