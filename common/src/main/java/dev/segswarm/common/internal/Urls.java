package dev.segswarm.common.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * URLs as text. Unlike {@link java.net.URI}, it takes the unescaped characters that people type.
 */
public final class Urls {
  /** Without its dot. */
  public static final int LONGEST_EXTENSION = 8;

  /** What players take for a manifest or a segment. */
  private static final Set<String> MEDIA_EXTENSIONS =
      Set.of(
          (".3gp .aac .ac3 .cmfa .cmft .cmfv .eac3 .ec3 .flac .fmp4 .m2ts .m3u8 .m4a .m4s .m4v .mkv"
                  + " .mov .mp2 .mp3 .mp4 .mpd .mpegts .mts .oga .ogg .ts .vtt .wav .webm .webvtt")
              .split(" "));

  private Urls() {}

  /**
   * Resolves a reference by RFC 3986. Like a browser, it reads backslashes on the web as slashes.
   */
  public static String resolve(String base, String written) {
    boolean onWeb =
        isHttp(base) && (schemeEnd(written) == 0 || written.regionMatches(true, 0, "http", 0, 4));
    String reference = onWeb ? withSlashes(written) : written;
    if (schemeEnd(reference) > 0) {
      return withoutDotSegments(reference);
    }
    if (reference.isEmpty() || reference.charAt(0) == '#') {
      int fragment = base.indexOf('#');
      return (fragment < 0 ? base : base.substring(0, fragment)) + reference;
    }
    if (reference.charAt(0) == '?') {
      return withoutQuery(base) + reference;
    }
    String prefix;
    if (reference.startsWith("//")) {
      prefix = base.substring(0, schemeEnd(base));
    } else if (reference.charAt(0) == '/') {
      prefix = base.substring(0, pathStart(base));
    } else {
      prefix = folder(base);
    }
    return withoutDotSegments(prefix + reference);
  }

  /** The URL up to and including the last slash of its path. */
  public static String folder(String url) {
    int start = pathStart(url);
    int slash = url.lastIndexOf('/', pathEnd(url) - 1);
    if (slash >= start) {
      return url.substring(0, slash + 1);
    }
    return url.substring(0, start) + (start > schemeEnd(url) ? "/" : "");
  }

  /** The URL without query and fragment. */
  public static String withoutQuery(String url) {
    return url.substring(0, pathEnd(url));
  }

  /** The URL without user and password. */
  public static String withoutUser(String url) {
    int at = url.lastIndexOf('@', pathStart(url) - 1);
    return at < 0 ? url : url.substring(0, schemeEnd(url) + 2) + url.substring(at + 1);
  }

  /** What names the resource for every viewer. To show a URL, use {@link Redaction} instead. */
  public static String withoutUserAndQuery(String url) {
    return withoutUser(withoutQuery(url));
  }

  /**
   * Percent-encodes, as UTF-8, all but the plain ASCII characters and the escapes already there.
   */
  public static String encode(String text, IntPredicate plain) {
    byte[] raw = text.getBytes(UTF_8);
    StringBuilder out = new StringBuilder(raw.length + 16);
    for (int i = 0; i < raw.length; i++) {
      if (raw[i] > 0 && (plain.test(raw[i]) || isEscape(raw, i))) {
        out.append((char) raw[i]);
      } else {
        Hex.appendUpperCase(out.append('%'), raw[i]);
      }
    }
    return out.toString();
  }

  /** Undoes percent escapes, as UTF-8. A '+' or a stray '%' stays. */
  public static String decode(String text) {
    return text.indexOf('%') < 0 ? text : new String(decodeBytes(text), UTF_8);
  }

  /** Undoes percent escapes, whatever bytes they stand for. */
  public static byte[] decodeBytes(String text) {
    byte[] raw = text.getBytes(UTF_8);
    ByteArrayOutputStream out = new ByteArrayOutputStream(raw.length);
    for (int i = 0; i < raw.length; i++) {
      if (isEscape(raw, i)) {
        out.write(Hex.digit(raw[i + 1]) << 4 | Hex.digit(raw[i + 2]));
        i += 2;
      } else {
        out.write(raw[i]);
      }
    }
    return out.toByteArray();
  }

  /** What follows the path's last slash. */
  public static String fileName(String url) {
    int end = pathEnd(url);
    return url.substring(Math.max(pathStart(url), url.lastIndexOf('/', end - 1) + 1), end);
  }

  /** The file name, unless a script serves the media file that its query names: then that name. */
  public static String mediaName(String url) {
    String name = fileName(url);
    int query = url.indexOf('?');
    if (query >= 0 && !isMediaName(name)) {
      for (String pair : url.substring(query + 1).split("&", -1)) {
        String value = pair.substring(Math.max(pair.indexOf('='), pair.lastIndexOf('/')) + 1);
        name = isMediaName(value) ? value : name;
      }
    }
    return name;
  }

  /**
   * The {@link #mediaName}'s extension with its dot, or empty unless it is a few letters and
   * digits.
   */
  public static String extension(String url) {
    return pathExtension(url.indexOf('?') < 0 ? url : mediaName(url));
  }

  private static boolean isMediaName(String name) {
    return MEDIA_EXTENSIONS.contains(pathExtension(name).toLowerCase(Locale.ROOT));
  }

  private static String pathExtension(String url) {
    int end = pathEnd(url);
    int start = end;
    while (start > 0 && end - start <= LONGEST_EXTENSION && isAlphanumeric(url.charAt(start - 1))) {
      start--;
    }
    if (start == end || start == 0 || url.charAt(start - 1) != '.') {
      return "";
    }
    // The end of a host's name, as in example.com, is no extension.
    int slash = url.lastIndexOf('/', start);
    boolean inPath = (slash > 0 && url.charAt(slash - 1) != '/') || start > pathStart(url);
    return inPath ? url.substring(start - 1, end) : "";
  }

  public static boolean isHttp(String url) {
    return url.regionMatches(true, 0, "http://", 0, 7)
        || url.regionMatches(true, 0, "https://", 0, 8);
  }

  /** The index after the scheme's colon, or 0 without a scheme. */
  public static int schemeEnd(String url) {
    for (int i = 0; i < url.length(); i++) {
      char c = url.charAt(i);
      if (c == ':') {
        return i > 0 && url.charAt(0) > '9' ? i + 1 : 0;
      }
      if (!isAlphanumeric(c) && c != '+' && c != '-' && c != '.') {
        return 0;
      }
    }
    return 0;
  }

  /** The index after the scheme and the authority. */
  public static int pathStart(String url) {
    int i = schemeEnd(url);
    if (url.startsWith("//", i)) {
      for (i += 2; i < url.length(); i++) {
        char c = url.charAt(i);
        if (c == '/' || c == '?' || c == '#') {
          break;
        }
      }
    }
    return i;
  }

  /** The URL with slashes for the backslashes before its query. */
  static String withSlashes(String url) {
    if (url.indexOf('\\') < 0) {
      return url;
    }
    int end = pathEnd(url);
    return url.substring(0, end).replace('\\', '/') + url.substring(end);
  }

  private static boolean isEscape(byte[] raw, int at) {
    return raw[at] == '%'
        && at + 2 < raw.length
        && Hex.digit(raw[at + 1]) >= 0
        && Hex.digit(raw[at + 2]) >= 0;
  }

  private static int pathEnd(String url) {
    int query = url.indexOf('?');
    int fragment = url.indexOf('#');
    int end = query < 0 ? url.length() : query;
    return fragment < 0 ? end : Math.min(end, fragment);
  }

  private static String withoutDotSegments(String url) {
    if (!url.contains("/.")) {
      return url;
    }
    int start = pathStart(url);
    int end = pathEnd(url);
    if (!url.startsWith("/", start)) {
      return url;
    }
    Deque<String> kept = new ArrayDeque<>();
    boolean endsInFolder = false;
    for (String name : url.substring(start + 1, end).split("/", -1)) {
      endsInFolder = name.equals(".") || name.equals("..");
      if (!endsInFolder) {
        kept.addLast(name);
      } else if (name.equals("..")) {
        kept.pollLast();
      }
    }
    if (endsInFolder) {
      kept.addLast("");
    }
    return url.substring(0, start + 1) + String.join("/", kept) + url.substring(end);
  }

  public static boolean isAlphanumeric(char c) {
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z');
  }
}
