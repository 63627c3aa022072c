package dev.segswarm.demo;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.StreamContent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Hosts with 20 Mbit/s each way, 40 ms apart, on virtual time. */
final class SimulatedTestbed implements Testbed {
  private static final double RATE = 2_500_000;

  private final SimulatedNetwork network;
  private final List<Host> hosts = new ArrayList<>();

  SimulatedTestbed(long seed) {
    network = new SimulatedNetwork(seed, NetworkConditions.EVEN);
  }

  @Override
  public Broadcast broadcast(StreamContent programme) {
    Broadcast broadcast = new Broadcast(programme, network.loop::nanoTime);
    network.serve(broadcast);
    return broadcast;
  }

  @Override
  public String streamUrl() {
    return "http://origin.invalid" + Broadcast.MASTER;
  }

  @Override
  public String trackerUrl() {
    return SimulatedNetwork.TRACKER_URL;
  }

  @Override
  public Device device(SettingsBuilder<LoaderSettings> settings) {
    Host host = network.host(RATE, RATE);
    hosts.add(host);
    return new Device(network.start(host, settings.build()), host);
  }

  @Override
  public boolean runUntil(BooleanSupplier condition, Duration limit) {
    return network.loop.runUntil(condition, limit);
  }

  @Override
  public long originBytes() {
    return hosts.stream().mapToLong(host -> host.originBytes).sum();
  }

  @Override
  public void close() {
    network.loop.runFor(Duration.ZERO);
  }
}
