package dev.segswarm.player;

import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/**
 * Picks the quality of a stream's next segment. A {@link SwarmStream} may ask on the node's event
 * loop, so the answer must come at once.
 */
@FunctionalInterface
public interface QualityChooser {
  /**
   * What is known when a segment is about to be loaded.
   *
   * @param tracks those within the user's limits that can replace the current one, by rising
   *     bitrate; at least one
   * @param current the track of the last segment, or the selected one; perhaps over the limits
   * @param buffered how long the player can play without this segment
   * @param segmentDuration the usual length of a segment, or of a part in low-latency HLS
   * @param bandwidth the bits per second that the origin has to spare beside the other tracks.
   *     Empty before it has been measured, and when peers have long been faster than the last
   *     measure.
   * @param live whether the buffer is bounded by the distance from the live edge
   */
  record Conditions(
      List<MediaTrack> tracks,
      MediaTrack current,
      Duration buffered,
      Duration segmentDuration,
      OptionalLong bandwidth,
      boolean live) {
    /** Checks that there is something to choose. */
    public Conditions {
      if (tracks.isEmpty()) {
        throw new IllegalArgumentException("tracks must not be empty");
      }
      tracks = List.copyOf(tracks);
    }
  }

  /** One of the conditions' tracks. */
  MediaTrack choose(Conditions conditions);

  /**
   * The best track that the origin alone could deliver before the buffer runs out. While its speed
   * is not known, the buffer decides. It keeps no state, so streams can share it.
   */
  static QualityChooser standard() {
    return StandardQuality::choose;
  }
}
