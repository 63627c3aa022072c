package dev.segswarm.manifest.internal.model;

import dev.segswarm.common.internal.Urls;
import org.jspecify.annotations.Nullable;

/**
 * A URL in a manifest that is being rewritten.
 *
 * @param url absolute, with HLS variables filled in. Only http and https URLs are offered.
 * @param range stays in the manifest, so the player sends it as {@code Range} to the new URL
 * @param number of a SEGMENT or PART, else -1. For an INIT or a KEY in a media playlist it is that
 *     of the first listed segment that uses it, so it changes as the window slides.
 * @param renditionId of a PLAYLIST
 */
public record Reference(
    Kind kind, String url, @Nullable Span range, long number, @Nullable String renditionId) {
  /** What the URL leads to. */
  public enum Kind {
    /** A media playlist, named by a master playlist. */
    PLAYLIST,
    /** A sibling media playlist, named by a rendition report. */
    REPORT,
    SEGMENT,
    /** A part, listed or hinted. */
    PART,
    INIT,
    KEY,
    /**
     * Asked once for DASH and Smooth Streaming, with the manifest's URL. The answer is an absolute
     * URL that ends with a slash. All media then lies below it, at paths that {@link
     * Manifest#locate} understands.
     */
    MEDIA_FOLDER,
    /** Where the player is to refresh the MPD. */
    LOCATION,
    /** A {@code UTCTiming} URL. */
    TIME,
    /** An HLS content steering server. */
    STEERING,
    /** Session data, an interstitial, an xlink that is not resolved, and the like. */
    OTHER
  }

  /** The file name's extension with its dot, or empty. It is made of letters and digits. */
  public String extension() {
    return Urls.extension(url);
  }
}
