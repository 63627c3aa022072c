package dev.segswarm.core.internal;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.storage.SegmentStorage;
import java.util.concurrent.Executor;
import java.util.random.RandomGenerator;

/** A node as the player adapter sees it. {@link NodeAccess} gives the one behind a public node. */
public interface Engine {
  /** Any thread may ask for this. */
  EventLoop loop();

  /** Runs the application's listeners off the loop, in order. Any thread may use it. */
  Executor callbacks();

  /** The settings in force. Any thread may ask for them. */
  LoaderSettings settings();

  /** For what peers never get: manifests, keys and initialization segments. */
  Origin origin();

  RandomGenerator random();

  SegmentStorage storage();

  /** Joins a rendition's swarms. Nothing is fetched until the track has a queue or a reader. */
  Track open(RenditionId rendition, TrackOptions options, TrackListener listener);

  /** How fast the origin has been sending, all transfers together; 0 until that is known. */
  double originBytesPerSecond();

  NodeStatus status();

  /** Runs a task on the loop when the node closes, before tracks and links end. */
  Cancellable onClose(Runnable task);
}
