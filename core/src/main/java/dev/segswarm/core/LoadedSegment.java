package dev.segswarm.core;

import dev.segswarm.storage.SegmentBytes;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A segment with its bytes. */
public final class LoadedSegment {
  private final Segment segment;
  private final SegmentBytes data;
  private final double downloadSpeed;
  private final @Nullable String requestUrl;
  private final @Nullable String responseUrl;

  /** The loader makes these; applications need to only in their tests. */
  public LoadedSegment(
      Segment segment,
      SegmentBytes data,
      double downloadSpeed,
      @Nullable String requestUrl,
      @Nullable String responseUrl) {
    this.segment = segment;
    this.data = data;
    this.downloadSpeed = downloadSpeed;
    this.requestUrl = requestUrl;
    this.responseUrl = responseUrl;
  }

  /** The segment as it was queued. */
  public Segment segment() {
    return segment;
  }

  /** All of its bytes. */
  public SegmentBytes data() {
    return data;
  }

  /** How fast it arrived, in bytes per millisecond; 0 if an earlier run stored it. */
  public double downloadSpeed() {
    return downloadSpeed;
  }

  /** The URL that was requested, if the origin had a part in it. */
  public Optional<String> requestUrl() {
    return Optional.ofNullable(requestUrl);
  }

  /** The URL that answered, after redirects, if the origin had a part in it. */
  public Optional<String> responseUrl() {
    return Optional.ofNullable(responseUrl);
  }

  @Override
  public String toString() {
    return segment + " (" + data + ")";
  }
}
