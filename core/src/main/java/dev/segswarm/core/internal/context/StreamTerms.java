package dev.segswarm.core.internal.context;

import dev.segswarm.common.internal.ViewerReport.Obstacle;
import dev.segswarm.core.internal.Cancellable;
import java.security.PublicKey;
import java.util.Optional;

/** What the operator allows for the stream that a rendition belongs to. */
public interface StreamTerms {
  /** Those of a node without an operator's tracker. */
  StreamTerms NONE = new StreamTerms() {};

  /** A rendition's swarm, as the terms see it. */
  interface Subject {
    /** Sharing was allowed or forbidden, or the trusted key is another. */
    void onTermsChanged(boolean newKey);

    /** What keeps it from sharing, apart from the terms. */
    Obstacle obstacle();
  }

  /** Whether the rendition may be in its swarms now. */
  default boolean allowSharing() {
    return true;
  }

  /** Whether the operator's first answer is on its way. Sharing is not allowed until it comes. */
  default boolean areAwaited() {
    return false;
  }

  /** Why the operator's answer forbids sharing, if it does. */
  default Obstacle forbiddance() {
    return Obstacle.NONE;
  }

  default Optional<PublicKey> trustedKey() {
    return Optional.empty();
  }

  /** Says that a swarm on the trackers belongs to this stream, before it is announced. */
  default void claim(String infoHash) {}

  /** Holds the stream open, and tells the subject of changes, until that is cancelled. */
  default Cancellable follow(Subject subject) {
    return Cancellable.NONE;
  }
}
