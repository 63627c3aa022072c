package dev.segswarm.manifest.internal.model;

/** What a rendition carries. */
public enum TrackType {
  /** Video, perhaps with its audio. Also a lone media playlist, which does not say. */
  VIDEO,
  AUDIO,
  TEXT,
  THUMBNAIL,
  /** I-frames only, for fast forward. */
  TRICK
}
