package dev.segswarm.storage;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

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

  // A record's own versions are linked at their first use, which would delay the first segment.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SegmentKey that
        && number == that.number
        && id.equals(that.id)
        && swarm.equals(that.swarm);
  }

  @Override
  public int hashCode() {
    return (swarm.hashCode() * 31 + id.hashCode()) * 31 + Long.hashCode(number);
  }
}
