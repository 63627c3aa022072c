package dev.segswarm.core.internal;

import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.transport.internal.link.LinkFactory;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/**
 * All that a node touches outside itself, real or simulated.
 *
 * @param trackers asked at most once by the node, and never if P2P is off
 * @param links likewise
 */
public record Environment(
    EventLoop loop,
    Callbacks callbacks,
    RandomGenerator random,
    Origin origin,
    SegmentStorage storage,
    Supplier<TrackerConnector> trackers,
    Supplier<LinkFactory> links,
    Crypto crypto) {
  /** The same with other ways to trackers and peers. */
  public Environment with(Supplier<TrackerConnector> connector, Supplier<LinkFactory> factory) {
    return new Environment(loop, callbacks, random, origin, storage, connector, factory, crypto);
  }
}
