package dev.segswarm.manifest.internal.model;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to follow a stream.
 *
 * @param targetDuration about the longest segment
 * @param interval how often to read the manifest again; null if it does not change
 * @param location where to read it next time, if not where it came from
 * @param holdBack how far behind the live edge the manifest tells players to stay
 * @param availabilityStart the wall-clock time of a dynamic MPD's time zero
 * @param timeSources DASH's {@code UTCTiming}, in order of preference
 */
public record Refresh(
    Duration targetDuration,
    @Nullable Duration interval,
    @Nullable String location,
    @Nullable Duration holdBack,
    @Nullable Instant availabilityStart,
    List<TimeSource> timeSources) {
  /** For a manifest that never changes. */
  public static Refresh never(Duration targetDuration) {
    return new Refresh(targetDuration, null, null, null, null, List.of());
  }

  /**
   * A way to learn the origin's time.
   *
   * @param value a URL, or for DIRECT the time itself
   */
  public record TimeSource(Method method, String value) {
    /** Where the time is. */
    public enum Method {
      /** In the body of the URL's response, in ISO 8601. */
      BODY,
      /** In the {@code Date} header of the URL's response. */
      DATE_HEADER,
      DIRECT
    }
  }
}
