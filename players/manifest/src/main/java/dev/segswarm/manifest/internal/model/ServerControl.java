package dev.segswarm.manifest.internal.model;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an HLS origin offers for low latency.
 *
 * @param partTarget null without parts
 * @param skipUntil not null if the origin answers {@code _HLS_skip=YES} with a delta update
 * @param nextSequence with {@code nextPart}, what is not listed yet: the {@code _HLS_msn} and
 *     {@code _HLS_part} of a blocking reload
 * @param hinted whether the last of the rendition's parts is only announced by a preload hint
 */
public record ServerControl(
    boolean canBlockReload,
    @Nullable Duration partTarget,
    @Nullable Duration partHoldBack,
    @Nullable Duration skipUntil,
    long nextSequence,
    int nextPart,
    boolean hinted,
    List<Report> reports) {
  /**
   * How far another rendition has come.
   *
   * @param lastSequence -1 if not stated, as is {@code lastPart}
   */
  public record Report(String url, long lastSequence, int lastPart) {}

  /** Whether the playlist answers a blocking reload; {@code part} is -1 for a whole segment. */
  public boolean lists(long sequence, int part) {
    return sequence < nextSequence || (sequence == nextSequence && part >= 0 && part < nextPart);
  }
}
