package dev.segswarm.manifest.internal.dash;

import java.time.Instant;

/** Wraps the interesting part of an MPD. */
final class Mpds {
  static final String LIVE = "type='dynamic' availabilityStartTime='2026-01-01T00:00:00Z' ";
  static final Instant ZERO = Instant.parse("2026-01-01T00:00:00Z");

  private Mpds() {}

  /** One period with one video, whose AdaptationSet has this content. */
  static String video(String mpdAttributes, String content) {
    return "<MPD "
        + mpdAttributes
        + "><Period><AdaptationSet mimeType='video/mp4'>"
        + content
        + "<Representation id='v' bandwidth='500'/></AdaptationSet></Period></MPD>";
  }

  static String timeline(String templateAttributes, String entries) {
    return "<SegmentTemplate "
        + templateAttributes
        + "><SegmentTimeline>"
        + entries
        + "</SegmentTimeline></SegmentTemplate>";
  }
}
