package dev.segswarm.manifest.internal.text;

import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.ManifestException;
import java.util.List;
import java.util.Set;

/**
 * Adds up the memory that a manifest's model and its rewritten copy would take, from the text
 * alone, and refuses the manifest before any of it is taken. The weights are in bytes, on a JVM
 * with compressed references; {@code LimitsTest} holds them to the heap that is really used.
 */
public final class Footprint {
  /** No manifest takes more for each character, so most are too short to be worth adding up. */
  private static final int MOST_PER_CHARACTER = 200;

  private static final int SEGMENT = 56;
  private static final int RENDITION = 2000;
  private static final int ATTRIBUTE = 140;

  /** A key, header or part: its record and strings, and a sealed URL in the rewritten copy. */
  private static final int TAG_WITH_URL = 400;

  private static final int OTHER_TAG = 80;
  private static final int ELEMENT = 200;

  /** An entry of a timeline or a list, whose attributes are not kept. */
  private static final int ENTRY = 90;

  private static final int ENTRY_ATTRIBUTE = 50;

  private static final Set<String> ENTRIES = Set.of("S", "c", "SegmentURL");
  private static final Set<String> RENDITIONS =
      Set.of("Representation", "QualityLevel", "Period", "StreamIndex");
  private static final List<String> RENDITION_TAGS =
      List.of(
          "#EXT-X-STREAM-INF",
          "#EXT-X-MEDIA:",
          "#EXT-X-I-FRAME-STREAM-INF",
          "#EXT-X-IMAGE-STREAM-INF");

  private Footprint() {}

  /** For a text of so many characters, of which a copy and a rewritten one are kept. */
  public static void checkText(long characters, Limits limits) throws ManifestException {
    check(2 * characters, limits);
  }

  /** For an HLS playlist, whose relative URLs grow by its own when they are rewritten. */
  public static void checkPlaylist(String text, String url, Limits limits)
      throws ManifestException {
    if (isHarmless(text, url, limits)) {
      return;
    }
    long bytes = ofText(text);
    for (int start = 0, end; start < text.length(); start = end + 1) {
      while (start < text.length() && text.charAt(start) <= ' ') {
        start++;
      }
      end = text.indexOf('\n', start);
      end = end < 0 ? text.length() : end;
      if (!text.startsWith("#", start)) {
        bytes += SEGMENT;
      } else if (text.startsWith("#EXT-X-", start)) {
        bytes += ofTag(text.substring(start, end), url);
      }
      check(bytes, limits);
    }
  }

  /** For an MPD or a Smooth Streaming manifest. */
  public static void checkXml(String text, Limits limits) throws ManifestException {
    if (isHarmless(text, "", limits)) {
      return;
    }
    long bytes = ofText(text) * 3 / 2;
    int perAttribute = 0;
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == '<') {
        String name = nameAt(text, at + 1);
        boolean entry = ENTRIES.contains(name);
        bytes += entry ? ENTRY : RENDITIONS.contains(name) ? RENDITION : ELEMENT;
        perAttribute = entry ? ENTRY_ATTRIBUTE : ATTRIBUTE;
      } else if (c == '"' || c == '\'') {
        bytes += perAttribute / 2;
      }
    }
    check(bytes, limits);
  }

  private static long ofTag(String line, String url) {
    if (RENDITION_TAGS.stream().anyMatch(line::startsWith)) {
      return RENDITION
          + ATTRIBUTE * line.chars().filter(c -> c == '=').count()
          + 2L * (line.length() + url.length());
    }
    if (line.contains("URI") || line.contains("X-ASSET-LIST")) {
      int urls = line.startsWith("#EXT-X-DATERANGE") ? 3 : 1;
      return urls * (TAG_WITH_URL + 2L * url.length()) + 2L * line.length();
    }
    return line.startsWith("#EXT-X-DEFINE") ? TAG_WITH_URL + line.length() : OTHER_TAG;
  }

  /** One character that is not ASCII can double the size of a whole string. */
  private static long ofText(String text) {
    return (text.chars().allMatch(c -> c < 0x80) ? 2L : 5L) * text.length();
  }

  private static String nameAt(String text, int from) {
    int start = from;
    int end = from;
    for (;
        end < text.length() && text.charAt(end) > ' ' && "<>/".indexOf(text.charAt(end)) < 0;
        end++) {
      start = text.charAt(end) == ':' ? end + 1 : start;
    }
    return text.substring(start, end);
  }

  private static boolean isHarmless(String text, String url, Limits limits) {
    return (long) text.length() * (MOST_PER_CHARACTER + url.length() / 4) < limits.maxMemory();
  }

  private static void check(long bytes, Limits limits) throws ManifestException {
    if (bytes > limits.maxMemory()) {
      throw Refusals.overLimit(
          "the memory that the manifest needs",
          limits.maxMemory(),
          "bytes; raise maxManifestMemory, or the heap");
    }
  }
}
