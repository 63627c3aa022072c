package dev.segswarm.manifest.internal.model;

/** Something in an MPD that changes how some players count renditions or segments. */
public enum Quirk {
  /** A static SegmentList that is timed by a duration has a {@code startNumber} above one. */
  LIST_STARTS_LATE,
  /** Segments repeat until the period ends, so a rounded duration may imply one too many. */
  END_IS_IMPLIED,

  /** The AdaptationSet has no id. */
  SET_WITHOUT_ID,
  /**
   * The AdaptationSet has an EssentialProperty, so players that do not know it leave the set out.
   */
  SET_IS_CONDITIONAL
}
