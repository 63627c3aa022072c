package dev.segswarm.manifest.internal.model;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One encoding of one track. In DASH each period has renditions of its own. */
public interface Rendition {
  /** Unique in its manifest, the same in every refresh, and made of letters, digits and dashes. */
  String id();

  TrackType type();

  Traits traits();

  Placement placement();

  /**
   * In an HLS master playlist, the media playlist that lists the segments, followed by its
   * redundant copies. Null elsewhere, and for audio that is inside the variants.
   */
  default @Nullable Resource playlist() {
    return null;
  }

  /** The one of the {@link #playlist}'s URLs that the rendition's own tag names. */
  default @Nullable String ownPlaylistUrl() {
    return null;
  }

  /**
   * What must be fetched and given to {@link #withIndex} before the segments are known: a {@code
   * sidx} box or WebM cues. A file may be shorter than the range. Repeat until this is null.
   */
  default @Nullable Resource pendingIndex() {
    return null;
  }

  /**
   * Whether the index so far ends before its period, and {@link #pendingIndex} only guesses where
   * more of it may be. If the file ends before that place, give {@link #withIndex} no bytes.
   */
  default boolean pendingIndexIsGuess() {
    return false;
  }

  /** This rendition, having read the bytes of its {@link #pendingIndex}. */
  default Rendition withIndex(byte[] bytes) throws ManifestException {
    throw new IllegalStateException("rendition " + id() + " is not waiting for an index");
  }

  /**
   * The segments, of which there are none in a master playlist or while an index is pending.
   *
   * @param now the origin's time, which only a dynamic MPD needs: a template without a timeline
   *     gives what is available then, and a timeline gives what it lists
   */
  SegmentList segments(Instant now);

  /**
   * As {@link #segments}, with those that an MPD writes out although they lie outside their period.
   * Players skip these, and their numbers may be those of another period.
   */
  default SegmentList writtenSegments(Instant now) {
    return segments(now);
  }

  /** The parts of low-latency HLS, ending with the one that a preload hint announces. */
  default SegmentList parts() {
    return SegmentList.empty();
  }

  /**
   * The initialization segment in DASH, known even while no segment is. HLS has one per segment.
   */
  default @Nullable Resource init() {
    return null;
  }

  /** Null unless it is Smooth Streaming, which has no initialization segments. */
  default @Nullable CodecSetup codecSetup() {
    return null;
  }

  /** DASH's {@code Accessibility}, in the words of its roles. */
  default List<String> accessibility() {
    return List.of();
  }

  default List<Caption> captions() {
    return List.of();
  }

  /** Empty in HLS, where segments name their keys. */
  default List<DrmSystem> drmSystems() {
    return List.of();
  }

  default Set<Quirk> quirks() {
    return Set.of();
  }

  /** How long before its end a segment of low-latency DASH can be requested. */
  default Duration availabilityTimeOffset() {
    return Duration.ZERO;
  }
}
