package dev.segswarm.player.internal.read;

import dev.segswarm.manifest.internal.model.Rendition;

/** Says in which rendition a reader goes on. */
public interface Quality {
  /** Whether the choice is left to the stream just now. */
  boolean isAutomatic();

  /**
   * The rendition for a step that could be read in its own.
   *
   * @param buffered nanoseconds
   * @param observed the bits per second that the origin was just seen to send; 0 to go by its
   *     measure
   */
  Rendition choose(Step step, long buffered, long observed);
}
