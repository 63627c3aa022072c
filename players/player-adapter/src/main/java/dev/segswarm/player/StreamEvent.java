package dev.segswarm.player;

import dev.segswarm.core.LoadException;

/** What a stream reports beside its loader's events. Later releases may add kinds. */
public interface StreamEvent {
  /** A live track that is being played has new segments or parts, or a track has been looked up. */
  record SegmentsAdded(MediaTrack track) implements StreamEvent {}

  /** {@link SwarmStream#tracks} gives other tracks now, as in a new DASH period. */
  record TracksChanged() implements StreamEvent {}

  /**
   * The encoder began anew. Segments that were listed before are void: go on from the live edge.
   */
  record Restarted(MediaTrack track) implements StreamEvent {}

  /** A manifest could not be read. That of a live stream is tried again while it is played. */
  record ManifestFailed(LoadException error) implements StreamEvent {}
}
