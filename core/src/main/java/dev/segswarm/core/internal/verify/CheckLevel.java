package dev.segswarm.core.internal.verify;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.context.SwarmContext;

/** How peers' bytes are checked. */
enum CheckLevel {
  NONE,
  SPOT,
  HASH_LIST,
  SIGNED;

  /** The strictest that the settings allow. */
  static CheckLevel of(SwarmContext swarm) {
    LoaderSettings settings = swarm.node().settings();
    if (swarm.trustedKey().isPresent()) {
      return SIGNED;
    }
    if (swarm.hashList().isPresent()) {
      return HASH_LIST;
    }
    return settings.spotChecks() && !settings.p2pOnly() ? SPOT : NONE;
  }

  /** Whether a digest has confirmed every byte that is cleared. */
  boolean usesDigests() {
    return this == SIGNED || this == HASH_LIST;
  }
}
