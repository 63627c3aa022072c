package dev.segswarm.demo;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.Programme;
import dev.segswarm.demo.internal.network.Host;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Where a test swarm runs: in a simulated world, or on this machine. */
interface Venue extends AutoCloseable {
  /** A node, with its host if that is simulated. */
  record Seat(SwarmNode node, @Nullable Host host) {}

  /** Puts a programme on the origin. */
  Broadcast broadcast(Programme programme);

  String streamUrl();

  String trackerUrl();

  /** Starts a node that reaches this venue's tracker and nothing else. */
  Seat seat(SettingsBuilder<LoaderSettings> settings);

  /** Lets time pass until a condition holds or the limit is reached, and says which it was. */
  boolean runUntil(BooleanSupplier condition, Duration limit);

  long originBytes();

  @Override
  void close();
}
