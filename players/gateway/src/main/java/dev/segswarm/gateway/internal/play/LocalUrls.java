package dev.segswarm.gateway.internal.play;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.player.internal.RequestTarget;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The URLs in one stream's folder. A segment goes by its number and its manifest's edition, so its
 * URL outlives the origin's tokens. Each keeps its extension, without which ffmpeg refuses it.
 */
final class LocalUrls {
  static final String STREAMS = "/s/";
  static final String TOP = "manifest";
  static final String STEERING = "steering.json";

  /** The parameter with an HLS segment's edition. Players take a new path for a broken playlist. */
  static final String EDITION = "e";

  /** Groups: the edition, and the path at which a DASH or Smooth Streaming manifest names media. */
  private static final Pattern MEDIA = Pattern.compile("media(?:-(\\d{1,9}))?/(.*)");

  private static final Pattern COUNT = Pattern.compile("\\d{1,9}");

  /** Group: the rendition. */
  private static final Pattern PLAYLIST = Pattern.compile("playlist-([\\w-]+)\\.m3u8");

  /** Groups: the rendition, s for a segment or p for a part, and its number. */
  private static final Pattern SEGMENT =
      Pattern.compile("hls/([\\w-]+)/([sp])(\\d{1,18})(?:\\.\\w+)?");

  private static final Pattern FILE = Pattern.compile("file/([\\w-]+)(?:\\.\\w+)?");

  private final String stream;
  private final Seal seal;

  LocalUrls(String stream, Seal seal) {
    this.stream = stream;
    this.seal = seal;
  }

  /** From the server's root, with a slash at both ends. */
  String folder() {
    return STREAMS + stream + "/";
  }

  /** The path of a stream's top manifest. */
  static String topOf(String stream) {
    return STREAMS + stream + "/" + TOP;
  }

  /** The way from a requested path to the folder. It is relative, so a proxy may add a prefix. */
  String folderFrom(String path) {
    boolean inside = path.startsWith(folder()) && path.indexOf('/', folder().length()) < 0;
    return inside ? "" : rootFrom(path) + folder().substring(1);
  }

  static String rootFrom(String path) {
    return "../".repeat((int) path.chars().filter(c -> c == '/').count() - 1);
  }

  static String playlist(String rendition) {
    return "playlist-" + rendition + ".m3u8";
  }

  /** What comes before a segment's number and extension. */
  static String segmentPrefix(String rendition) {
    return "hls/" + rendition + "/s";
  }

  static String suffix(int edition) {
    return edition == 0 ? "" : "?" + EDITION + "=" + edition;
  }

  static String mediaFolder(int edition) {
    return edition == 0 ? "media/" : "media-" + edition + "/";
  }

  static String part(String rendition, Reference reference) {
    return "hls/" + rendition + "/p" + reference.number() + reference.extension();
  }

  String originFile(RequestTarget.OriginFile file) {
    String text = file.kind() + " " + file.ranged() + " " + file.url();
    return "file/" + seal.close(stream, text) + Urls.extension(file.url());
  }

  /** What a path in the folder names, or null if it is none that a rewritten manifest can hold. */
  @Nullable RequestTarget targetAt(String path, @Nullable String edition) {
    Matcher media = MEDIA.matcher(path);
    Matcher segment = SEGMENT.matcher(path);
    Matcher playlist = PLAYLIST.matcher(path);
    if (path.equals(TOP)) {
      return new RequestTarget.TopManifest();
    } else if (segment.matches()) {
      long number = Long.parseLong(segment.group(3));
      return new RequestTarget.HlsSegment(
          segment.group(1), number, segment.group(2).equals("p"), count(edition));
    } else if (media.matches()) {
      return new RequestTarget.MediaPath(media.group(2), count(media.group(1)));
    }
    return playlist.matches() ? new RequestTarget.Playlist(playlist.group(1)) : originFileAt(path);
  }

  private static int count(@Nullable String text) {
    return text != null && COUNT.matcher(text).matches() ? Integer.parseInt(text) : 0;
  }

  private @Nullable RequestTarget originFileAt(String path) {
    Matcher token = FILE.matcher(path);
    String text = token.matches() ? seal.open(stream, token.group(1)) : null;
    if (text == null) {
      return null;
    }
    String[] words = text.split(" ", 3);
    return new RequestTarget.OriginFile(
        Reference.Kind.valueOf(words[0]), Boolean.parseBoolean(words[1]), words[2]);
  }
}
