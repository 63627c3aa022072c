package dev.segswarm.manifest.internal.model;

import java.util.List;

/**
 * What a manifest says about a rendition. What it does not say is empty or 0.
 *
 * @param bitrate bits per second; for an HLS variant, with its audio
 * @param codecs as written; for HLS alternative audio, the audio codec of the variants that use it
 * @param roles DASH roles such as {@code main} or {@code commentary}, HLS characteristics, and
 *     {@code forced}
 * @param preferred HLS's {@code DEFAULT=YES}, or DASH's role {@code main}
 */
public record Traits(
    long bitrate,
    String codecs,
    String mimeType,
    int width,
    int height,
    double frameRate,
    String videoRange,
    String language,
    String channels,
    String name,
    List<String> roles,
    boolean preferred) {
  /** Nothing is known. */
  public static final Traits NONE =
      new Traits(0, "", "", 0, 0, 0, "", "", "", "", List.of(), false);

  /** The number with which {@link #channels} begins, as in {@code 16/JOC}; or 0. */
  public int channelCount() {
    String count = channels.split("/", 2)[0].strip();
    return count.matches("\\d{1,9}") ? Integer.parseInt(count) : 0;
  }
}
