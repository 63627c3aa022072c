package dev.segswarm.player.internal.peertube;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.Urls;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the API says of a video. What it leaves out is empty.
 *
 * @param name one short line, which is never empty
 * @param url its page on the instance to which it was uploaded
 * @param playlistUrl null if it has no HLS
 * @param sizes the bytes of its HLS files by their resolution, which is 0 for audio
 */
record Video(
    String uuid,
    String name,
    String url,
    boolean live,
    int state,
    @Nullable String playlistUrl,
    @Nullable String hashList,
    List<String> trackers,
    Map<Integer, Long> sizes) {
  static final int PUBLISHED = 1;
  static final int WAITING_FOR_LIVE = 4;
  static final int LIVE_ENDED = 5;

  private static final int HLS = 1;

  /** PeerTube's own limit. */
  private static final int LONGEST_NAME = 120;

  static Video of(Json video) {
    Json hls =
        video.get("streamingPlaylists").items().stream()
            .filter(playlist -> playlist.get("type").doubleOr(0) == HLS)
            .findFirst()
            .orElse(video.get(""));
    Map<Integer, Long> sizes = new HashMap<>();
    for (Json file : hls.get("files").items()) {
      sizes.put(
          (int) file.get("resolution").get("id").doubleOr(-1),
          (long) Math.max(0, file.get("size").doubleOr(0)));
    }
    return new Video(
        Objects.requireNonNullElse(video.get("uuid").stringOrNull(), ""),
        nameOf(video.get("name").stringOrNull()),
        Objects.requireNonNullElse(webUrl(video.get("url")), ""),
        "true".equals(video.get("isLive").scalarOrNull()),
        (int) video.get("state").get("id").doubleOr(PUBLISHED),
        webUrl(hls.get("playlistUrl")),
        webUrl(hls.get("segmentsSha256Url")),
        video.get("trackerUrls").items().stream()
            .map(Json::stringOrNull)
            .filter(Objects::nonNull)
            .toList(),
        Map.copyOf(sizes));
  }

  boolean hasUuid() {
    return uuid.matches(PageAddress.UUID);
  }

  private static String nameOf(@Nullable String typed) {
    String line = typed == null ? "" : typed.replaceAll("[\\p{Cc}\\p{Z}]+", " ").strip();
    return line.isEmpty() ? "Untitled" : line.substring(0, Math.min(line.length(), LONGEST_NAME));
  }

  private static @Nullable String webUrl(Json field) {
    String url = field.stringOrNull();
    return url != null && Urls.isHttp(url) ? url : null;
  }
}
