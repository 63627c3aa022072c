package dev.segswarm.player.internal;

import dev.segswarm.common.internal.Urls;
import java.util.Locale;
import java.util.Map;

/** Content types, for bytes that came from a peer or the store without one. Any thread. */
final class MediaTypes {
  private MediaTypes() {}

  static String of(String url, Map<String, String> originHeaders) {
    String theirs = originHeaders.get("content-type");
    return theirs != null ? theirs : byExtension(Urls.extension(url).toLowerCase(Locale.ROOT));
  }

  private static String byExtension(String extension) {
    return switch (extension) {
      case ".ts", ".m2ts" -> "video/mp2t";
      case ".mp4", ".m4s", ".m4v", ".cmfv", ".ismv" -> "video/mp4";
      case ".m4a", ".cmfa", ".isma" -> "audio/mp4";
      case ".aac" -> "audio/aac";
      case ".mp3" -> "audio/mpeg";
      case ".ac3" -> "audio/ac3";
      case ".ec3" -> "audio/eac3";
      case ".webm" -> "video/webm";
      case ".vtt", ".webvtt" -> "text/vtt";
      case ".ttml" -> "application/ttml+xml";
      case ".jpg", ".jpeg" -> "image/jpeg";
      case ".png" -> "image/png";
      case ".json" -> "application/json";
      default -> "application/octet-stream";
    };
  }
}
