package dev.segswarm.core.internal;

import dev.segswarm.core.LoaderEvent;

/** Hears a track's news, on the loop. It may call back into the track. */
@FunctionalInterface
public interface TrackListener {
  void onEvent(LoaderEvent event);

  /**
   * A peer of a live stream has, or is getting, a segment beyond any that was queued here. A viewer
   * that is waiting for new segments should refresh its manifest now. Comes once for each number.
   */
  default void onNewerSegment(long sequence) {}
}
