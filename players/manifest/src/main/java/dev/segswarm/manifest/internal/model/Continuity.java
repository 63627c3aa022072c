package dev.segswarm.manifest.internal.model;

import java.time.Duration;

/** How a manifest relates to the one that was read before it. */
public enum Continuity {
  /** It is the first, the same, or later. */
  CONTINUES,
  /** It is an older copy, as from another cache. Keep the one before. */
  STALE,
  /** The encoder began anew, and the same numbers now mean other bytes. */
  RESTARTED;

  /**
   * How far a cache may lag. Treating a restart as a lag holds the stream up for as long, so this
   * stays within a player's usual buffer.
   */
  public static final Duration LONGEST_LAG = Duration.ofSeconds(30);
}
