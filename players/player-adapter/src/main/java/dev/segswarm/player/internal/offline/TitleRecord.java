package dev.segswarm.player.internal.offline;

import dev.segswarm.core.RenditionId;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.storage.SegmentKey;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of a stored title. A title is listed from the moment that this is on disk.
 *
 * @param url as the user gave it, with any token
 * @param format "hls", "dash" or "smooth"
 * @param needsKeys playing it takes keys that are not stored
 * @param indexGoesOn files were cut into segments by all their index boxes, not by the first alone
 */
public record TitleRecord(
    String url,
    @Nullable String swarmId,
    String format,
    Instant storedAt,
    Duration duration,
    boolean needsKeys,
    boolean keepsKeys,
    boolean indexGoesOn,
    Map<String, String> metadata,
    List<Track> tracks,
    List<File> files) {

  /** What the manifest says of a rendition. */
  public record Description(
      String id,
      TrackType type,
      String name,
      String language,
      String codecs,
      int width,
      int height,
      long bitrate,
      String period,
      long estimatedBytes) {}

  /**
   * A rendition's segments.
   *
   * @param content a hash of the rendition's id and its list of segments, so that segments of an
   *     earlier attempt are used only if the stream is still the same
   * @param swarms its names among peers, which only the unfiltered manifest can give
   * @param absent segments that the manifest names, and that players do without
   */
  public record Track(
      Description description,
      String content,
      RenditionId swarms,
      List<Long> numbers,
      Set<Long> absent,
      long bytes) {
    public SegmentKey key(long number) {
      return new SegmentKey(content, "", number);
    }
  }

  /**
   * A manifest, a key, an initialization segment or an index: so many bytes of a URL's resource.
   *
   * @param total the resource's length, or -1 if it is not known
   * @param content a hash of the bytes
   */
  public record File(
      String url,
      String responseUrl,
      String contentType,
      long first,
      long length,
      long total,
      String content) {
    public static final String FOLDER = "files";

    public SegmentKey key() {
      return new SegmentKey(FOLDER, content, 0);
    }
  }

  /** Leaves out the URLs, which may hold tokens. */
  @Override
  public String toString() {
    return format + " title of " + storedAt;
  }
}
