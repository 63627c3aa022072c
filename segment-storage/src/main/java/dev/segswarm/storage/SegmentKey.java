package dev.segswarm.storage;

import java.util.Objects;

/**
 * Names a stored segment.
 *
 * @param swarm the rendition that the segment belongs to
 * @param id the segment's id within that rendition
 * @param number what peers call the segment
 */
public record SegmentKey(String swarm, String id, long number) {
  /** Refuses null names. */
  public SegmentKey {
    Objects.requireNonNull(swarm, "swarm");
    Objects.requireNonNull(id, "id");
  }
}
