package dev.segswarm.manifest.internal.model;

/** How a manifest relates to the one that was read before it. */
public enum Continuity {
  /** It is the first, the same, or later. */
  CONTINUES,
  /** It is a slightly older copy, as from another cache. Keep the one before. */
  STALE,
  /** The encoder began anew, and the same numbers now mean other bytes. */
  RESTARTED
}
