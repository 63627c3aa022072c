package dev.segswarm.demo;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.Programme;
import dev.segswarm.demo.internal.network.Host;
import dev.segswarm.demo.internal.network.Terrain;
import dev.segswarm.demo.internal.network.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Hosts with 20 Mbit/s each way, 40 ms apart, on virtual time. */
final class SimulatedVenue implements Venue {
  private static final double RATE = 2_500_000;

  private final World world;
  private final List<Host> hosts = new ArrayList<>();

  SimulatedVenue(long seed) {
    world = new World(seed, Terrain.EVEN);
  }

  @Override
  public Broadcast broadcast(Programme programme) {
    Broadcast broadcast = new Broadcast(programme, world.loop::nanoTime);
    world.serve(broadcast);
    return broadcast;
  }

  @Override
  public String streamUrl() {
    return "http://origin.invalid" + Broadcast.MASTER;
  }

  @Override
  public String trackerUrl() {
    return World.TRACKER_URL;
  }

  @Override
  public Seat seat(SettingsBuilder<LoaderSettings> settings) {
    Host host = world.host(RATE, RATE);
    hosts.add(host);
    return new Seat(world.start(host, settings.build()), host);
  }

  @Override
  public boolean runUntil(BooleanSupplier condition, Duration limit) {
    return world.loop.runUntil(condition, limit);
  }

  @Override
  public long originBytes() {
    return hosts.stream().mapToLong(host -> host.originBytes).sum();
  }

  @Override
  public void close() {
    world.loop.runFor(Duration.ZERO);
  }
}
