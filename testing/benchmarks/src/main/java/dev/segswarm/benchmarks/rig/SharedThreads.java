package dev.segswarm.benchmarks.rig;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.storage.MemoryStorage;
import dev.segswarm.transport.internal.link.LinkFactory;
import java.util.SplittableRandom;

/**
 * Makes real nodes that each have their own peer id, tracker socket and links, but share their
 * threads, which leaves the machine to what is measured. They end with the process.
 */
public final class SharedThreads {
  private final Environment shared;
  private final LinkFactory links;
  private int nodes;

  public SharedThreads(LoaderSettings settings) {
    shared = SwarmNode.start(settings).unwrap(Environment.class);
    links = shared.links().get();
  }

  public SwarmNode node(LoaderSettings settings) {
    return SwarmNode.wrap(
        settings,
        new Environment(
            shared.loop(),
            shared.callbacks(),
            new SplittableRandom(nodes++),
            shared.origin(),
            MemoryStorage.builder().maxCount(settings.cachedSegmentsCount()).build(),
            shared.trackers(),
            () -> links,
            shared.crypto()));
  }
}
