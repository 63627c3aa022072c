package dev.segswarm.demo.internal.media;

import static dev.segswarm.core.internal.Nanos.SECOND;

/**
 * How a player behaves. Times are in nanoseconds.
 *
 * @param behind how far from the live edge it starts
 * @param buffer it stops asking for segments while it has this much
 * @param behindGateway it reports no playhead, and learns of segments once per segment's length
 */
public record PlayerSettings(long behind, long buffer, boolean behindGateway) {
  /** Three segments behind, with up to 30 s of buffer, as hls.js has it. */
  public static PlayerSettings usual(StreamContent programme) {
    return new PlayerSettings(3 * programme.segmentNanos(), 30 * SECOND, false);
  }
}
