package dev.segswarm.core.internal;

import dev.segswarm.transport.internal.wire.SegmentNames;
import java.time.Duration;

/**
 * What the loader should know about a track before its first segment.
 *
 * @param label a short name for status pages, such as "video 720p"; never a URL
 * @param bitsPerSecond the declared bitrate, or 0 if there is none
 * @param segmentDuration the usual length of a segment, or of a part
 * @param names what dialect 0.6 calls the segments; only the loop asks
 * @param hasPictureOrSound so that a segment which is text or empty is an error page
 */
public record TrackOptions(
    Role role,
    String label,
    long bitsPerSecond,
    Duration segmentDuration,
    boolean live,
    SegmentNames names,
    Venue venue,
    boolean hasPictureOrSound) {
  /** For segments that go by their numbers in every dialect. */
  public TrackOptions(
      Role role, String label, long bitsPerSecond, Duration segmentDuration, boolean live) {
    this(
        role,
        label,
        bitsPerSecond,
        segmentDuration,
        live,
        SegmentNames.DECIMAL,
        Venue.OF_SETTINGS,
        false);
  }

  /** These options, for a rendition whose site has a say in where it is shared. */
  public TrackOptions at(Venue place) {
    return new TrackOptions(
        role, label, bitsPerSecond, segmentDuration, live, names, place, hasPictureOrSound);
  }

  /** These options, for a track that is known to have picture or sound, or not to. */
  public TrackOptions withPictureOrSound(boolean has) {
    return new TrackOptions(role, label, bitsPerSecond, segmentDuration, live, names, venue, has);
  }

  /** Why the segments are wanted. */
  public enum Role {
    /** To play: from peers where time allows. */
    VIEWER,
    /** To give away: the whole queue from the origin, in order, at once. */
    SEEDER,
    /** To keep: the whole queue in order, from peers where they have it, else from the origin. */
    DOWNLOADER
  }
}
