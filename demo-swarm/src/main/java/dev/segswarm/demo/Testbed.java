package dev.segswarm.demo;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.StreamContent;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Where a test swarm runs: in a simulated network, or on this machine. */
interface Testbed extends AutoCloseable {
  /** A node, with its host if that is simulated. */
  record Device(SwarmNode node, @Nullable Host host) {}

  /** Puts a programme on the origin. */
  Broadcast broadcast(StreamContent programme);

  String streamUrl();

  String trackerUrl();

  /** Starts a node that reaches this testbed's tracker and nothing else. */
  Device device(SettingsBuilder<LoaderSettings> settings);

  /** Lets time pass until a condition holds or the limit is reached, and says which it was. */
  boolean runUntil(BooleanSupplier condition, Duration limit);

  long originBytes();

  @Override
  void close();
}
