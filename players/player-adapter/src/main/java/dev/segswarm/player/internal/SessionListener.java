package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;

/** Receives a session's events, on the loop. */
public interface SessionListener {
  SessionListener NONE = new SessionListener() {};

  /** The top manifest was read, for the first time or again. */
  default void onTop() {}

  /** The stream's site has given it another manifest, or other swarms. */
  default void onMoved() {}

  /** A rendition has a new listing, or the clock has made a new segment available. */
  default void onListed(OpenRendition rendition) {}

  default void onRestart(OpenRendition rendition) {}

  /** Some of a rendition's numbers mean other bytes now, and the old ones have been dropped. */
  default void onForgotten(OpenRendition rendition) {}

  default void onManifestFailure(LoadException failure) {}

  default void onLoaderEvent(LoaderEvent event) {}

  /** The session or its node was closed. */
  default void onClosed() {}
}
