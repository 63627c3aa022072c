package dev.segswarm.core.internal;

import dev.segswarm.core.internal.trust.Crypto;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.transport.internal.link.LinkFactory;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/**
 * All that a node touches outside itself, real or simulated.
 *
 * @param trackers asked at most once, and never if P2P is off
 * @param links likewise
 */
public record Environment(
    EventLoop loop,
    Executor callbacks,
    RandomGenerator random,
    Origin origin,
    SegmentStorage storage,
    Supplier<TrackerConnector> trackers,
    Supplier<LinkFactory> links,
    Crypto crypto) {
  /** With the JDK's hashes and signatures. */
  public Environment(
      EventLoop loop,
      Executor callbacks,
      RandomGenerator random,
      Origin origin,
      SegmentStorage storage,
      Supplier<TrackerConnector> trackers,
      Supplier<LinkFactory> links) {
    this(loop, callbacks, random, origin, storage, trackers, links, Crypto.JDK);
  }
}
