package dev.segswarm.core.internal;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.storage.SegmentStorage;
import java.util.random.RandomGenerator;

/**
 * A node as the other modules see it. {@code SwarmNode.unwrap} gives the one behind a public node.
 */
public interface Engine {
  /** Any thread may ask for this. */
  EventLoop loop();

  /** Runs the application's listeners off the loop, in order. Any thread may use it. */
  Callbacks callbacks();

  /** The settings in force. Any thread may ask for them. */
  LoaderSettings settings();

  /** For what peers never get: manifests, keys and initialization segments. */
  Origin origin();

  RandomGenerator random();

  SegmentStorage storage();

  KeyClaims keyClaims();

  /** Joins a rendition's swarms. Nothing is fetched until the track has a queue or a reader. */
  Track open(RenditionId rendition, TrackOptions options, TrackListener listener);

  /** Opens a stream's reports to the operator, under the name that {@link Viewing#nameOf} gives. */
  Viewing view(String swarmId);

  /** How fast the origin can send when it has the downlink to itself; 0 until that is known. */
  double originBytesPerSecond();

  NodeStatus status();

  /** The running totals, which cost nothing to read. */
  Tally tally();

  /** Makes an offer that goes to nobody, so that the status can say how this node is reachable. */
  void tryAnOffer();

  /** Runs a task on the loop when the node closes, before tracks and links end. */
  Cancellable onClose(Runnable task);
}
