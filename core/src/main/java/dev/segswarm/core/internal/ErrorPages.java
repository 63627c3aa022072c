package dev.segswarm.core.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoadException;
import dev.segswarm.storage.SegmentBytes;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells an error page that came with status 200 from media, by its bytes alone. Real media comes
 * with any content type, and encrypted media may begin with any byte.
 */
public final class ErrorPages {
  /** Random bytes have a control character within this many, but for one time in 10^13. */
  public static final int SNIFFED_BYTES = 256;

  private static final List<String> HTML_STARTS =
      List.of("<!doctype html", "<html", "<head", "<body", "<title", "<h1", "<script", "<meta");
  private static final Set<String> PICTURE_OR_SOUND =
      Set.of(
          ".ts", ".m2ts", ".aac", ".ac3", ".ec3", ".mp3", ".m4a", ".m4v", ".cmfv", ".cmfa",
          ".webm");
  private static final Set<String> SUBTITLES = Set.of(".vtt", ".webvtt", ".srt", ".ttml", ".dfxp");

  /** What a URL is meant to give. */
  public enum Expected {
    /** Picture or sound, which is never markup, JSON or empty. */
    MEDIA,
    /** Anything but a web page or a storage service's error. Subtitles may be XML, or empty. */
    ANY;

    /** What a URL's name says, or else what its track is known to carry. */
    public static Expected at(String url, boolean trackHasPictureOrSound) {
      String extension = Urls.extension(url).toLowerCase(Locale.ROOT);
      boolean media =
          trackHasPictureOrSound
              ? !SUBTITLES.contains(extension)
              : PICTURE_OR_SOUND.contains(extension);
      return media ? MEDIA : ANY;
    }
  }

  private ErrorPages() {}

  /** Whether the start of a body is enough to judge by, whatever follows. */
  public static boolean canJudge(SegmentBytes start) {
    return start.size() >= SNIFFED_BYTES || markupIn(start) == null;
  }

  /**
   * What came in place of the media, such as "an HTML page"; null if it may be the media.
   *
   * @param start the whole body, or enough to {@linkplain #canJudge judge by}
   */
  public static @Nullable String impostor(SegmentBytes start, Expected expected) {
    String text = markupIn(start);
    if (text == null) {
      return null;
    }
    String root = withoutProlog(text);
    if (HTML_STARTS.stream().anyMatch(root::startsWith)) {
      return "an HTML page";
    }
    if (root.startsWith("<error>") || (expected == Expected.MEDIA && text.startsWith("<"))) {
      // A lone playlist does not say that it has subtitles, and those may open with a long comment.
      return root.startsWith("<tt") || (root.startsWith("<!--") && start.size() >= SNIFFED_BYTES)
          ? null
          : "an XML message";
    }
    if (expected == Expected.ANY) {
      return null;
    }
    return text.isEmpty() ? "an empty body" : "a JSON message";
  }

  /** A failure that may pass, as the media often takes the page's place a moment later. */
  public static LoadException failure(String url, String impostor) {
    String message = Redaction.url(url) + " gave " + impostor + " in place of media";
    return new LoadException(LoadException.Code.NETWORK, url, message);
  }

  /** The start in lower case if it is blank, or text that opens as markup or JSON does. */
  private static @Nullable String markupIn(SegmentBytes start) {
    String head =
        new String(start.slice(0, Math.min(start.size(), SNIFFED_BYTES)).toArray(), ISO_8859_1);
    if (head.startsWith("\u00FF\u00FE") || head.startsWith("\u00FE\u00FF")) {
      head = head.substring(2).replace("\0", "");
    } else if (head.startsWith("\u00EF\u00BB\u00BF")) {
      head = head.substring(3);
    }
    boolean binary = head.chars().anyMatch(c -> c < ' ' && c != '\t' && c != '\n' && c != '\r');
    String text = head.trim();
    return binary || (!text.isEmpty() && "<{[".indexOf(text.charAt(0)) < 0)
        ? null
        : text.toLowerCase(Locale.ROOT);
  }

  private static String withoutProlog(String markup) {
    String rest = markup;
    while ((rest.startsWith("<?") || rest.startsWith("<!--")) && rest.indexOf('<', 1) > 0) {
      rest = rest.substring(rest.indexOf('<', 1));
    }
    return rest;
  }
}
