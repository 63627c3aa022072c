package dev.segswarm.player.internal;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Reference;

/** What a request means, for a caller that has rewritten the stream's URLs. Immutable. */
public sealed interface RequestTarget {
  /** The manifest at the stream's own URL. */
  record TopManifest() implements RequestTarget {}

  /** An HLS media playlist. */
  record Playlist(String renditionId) implements RequestTarget {}

  /** An HLS segment or part. */
  record HlsSegment(String renditionId, long number, boolean part, int edition)
      implements RequestTarget {}

  /** DASH or Smooth Streaming media, by a path that {@link Manifest#locate} understands. */
  record MediaPath(String path, int edition) implements RequestTarget {}

  /**
   * Something that a manifest names and that only the origin gives, such as a key.
   *
   * @param ranged whether the manifest gives a range, which the player then sends
   */
  record OriginFile(Reference.Kind kind, boolean ranged, String url) implements RequestTarget {}
}
