package dev.segswarm.player.internal.read;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.player.internal.Choice;
import dev.segswarm.player.internal.OpenRendition;

/**
 * A segment or a part on a reader's way. Immutable.
 *
 * @param shift nanoseconds that, added to a time in the manifest, give the stream's time
 * @param afterJump whether the reader came here by a seek, or back to the live position
 */
public record Step(
    OpenRendition rendition, MediaSegment segment, boolean part, long shift, boolean afterJump) {
  /** Renditions cut their audio at different frames, which moves their times by less than this. */
  static final long ROUNDING = 100 * MILLI;

  public long start() {
    return segment.start().toNanos() + shift;
  }

  public long end() {
    return start() + length();
  }

  long length() {
    return segment.duration().toNanos();
  }

  /** Whether it begins with a key frame, as every segment does but few parts. */
  boolean beginsSegment() {
    return !part || segment.number() % MediaSegment.PARTS_PER_SEGMENT == 0;
  }

  /** Whether its timestamps go on from those of another. */
  boolean continues(Step before) {
    return !afterJump
        && Math.abs(start() - before.end()) <= ROUNDING
        && segment.discontinuity() == before.segment.discontinuity()
        && Choice.periodOf(rendition.declared())
            .equals(Choice.periodOf(before.rendition.declared()));
  }
}
