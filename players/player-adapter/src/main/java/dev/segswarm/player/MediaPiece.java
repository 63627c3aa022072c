package dev.segswarm.player;

import dev.segswarm.player.internal.read.Decodable;
import dev.segswarm.player.internal.read.Step;
import dev.segswarm.storage.SegmentBytes;
import java.util.List;

/** One segment, or one part in low-latency HLS, as a decoder takes it. Immutable. */
public final class MediaPiece {
  private final Decodable content;
  private final StreamSegment segment;

  MediaPiece(Decodable content) {
    this.content = content;
    Step step = content.step();
    segment = new StreamSegment(step.rendition(), step.segment(), step.part(), step.shift());
  }

  /** Its track and its times. */
  public StreamSegment segment() {
    return segment;
  }

  /**
   * What to feed the decoder: the media, after the initialization segment if the format changed.
   */
  public SegmentBytes bytes() {
    return formatChanged()
        ? SegmentBytes.concat(List.of(content.init(), content.media()))
        : content.media();
  }

  /**
   * The initialization segment in force, for a player that wants a new decoder where the format has
   * not changed. It has no bytes in formats that need none, such as MPEG-TS.
   */
  public SegmentBytes initialization() {
    return content.init();
  }

  /**
   * Whether a decoder must be set up for it: at the start, after a seek, and where the codec's
   * settings may differ from the last piece's, as in another quality.
   */
  public boolean formatChanged() {
    return content.formatChanged();
  }

  /**
   * Whether its timestamps may not go on from the last piece's: at the start, after a seek, a gap
   * or a return to the live position, and at an HLS discontinuity or a new DASH period.
   */
  public boolean isDiscontinuous() {
    return content.discontinuous();
  }

  @Override
  public String toString() {
    return segment.toString();
  }
}
