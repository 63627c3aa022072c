package dev.segswarm.manifest.internal.text;

import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.ManifestException.Reason;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Says what came in place of a manifest. */
public final class Impostors {
  private static final int SNIFFED = 4096;
  private static final int TS_PACKET = 188;
  private static final Pattern HTML =
      Pattern.compile("(?i)<(?:!doctype\\s+html|html|head|body|h1|script|meta|div)\\b");
  private static final Pattern TITLE = Pattern.compile("(?i)<(?:title|h1)[^<>]{0,200}>([^<]+)<");
  private static final Pattern ERROR_CODE = Pattern.compile("<Code>([^<]+)<");
  private static final Pattern ROOT = Pattern.compile("<([A-Za-z][\\w:.-]*)");
  private static final Pattern JSON_ERROR =
      Pattern.compile("\"(?:message|error)\"\\s*:\\s*\"([^\"]+)\"");

  private Impostors() {}

  /** The error for input of no known format. */
  public static ManifestException refuse(byte[] bytes, String text) {
    return refuse(describe(bytes, text));
  }

  /** Such as "an HTML page titled 'Not Found'". */
  public static String describe(byte[] bytes, String text) {
    String binary = binaryFormat(bytes);
    String head = text.substring(0, Math.min(text.length(), SNIFFED));
    return binary != null ? binary : textFormat(head);
  }

  public static ManifestException refuse(String what) {
    return new ManifestException(
        Reason.NOT_A_MANIFEST,
        "expected an HLS, DASH or Smooth Streaming manifest, but got " + what);
  }

  private static @Nullable String binaryFormat(byte[] bytes) {
    String head = new String(bytes, 0, Math.min(bytes.length, 8), StandardCharsets.ISO_8859_1);
    if (head.matches("(?s).{4}(?:ftyp|styp|moov|moof|sidx)")) {
      return "an MP4 file";
    }
    if (bytes.length > TS_PACKET && bytes[0] == 0x47 && bytes[TS_PACKET] == 0x47) {
      return "an MPEG-TS file";
    }
    return Map.of(
            "\u001F\u008B", "gzip data (unpack it, or serve it with Content-Encoding: gzip)",
            "\u001AE\u00DF\u00A3", "a WebM or Matroska file",
            "ID3", "an audio file",
            "\u0089PNG", "a PNG image",
            "\u00FF\u00D8\u00FF", "a JPEG image",
            "PK\u0003\u0004", "a ZIP archive",
            "%PDF", "a PDF document")
        .entrySet()
        .stream()
        .filter(magic -> head.startsWith(magic.getKey()))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(null);
  }

  private static String textFormat(String head) {
    if (head.isEmpty()) {
      return "an empty file";
    }
    if (head.chars().anyMatch(c -> c < '\t')) {
      return "binary data";
    }
    if (HTML.matcher(head).find()) {
      return "an HTML page" + detail(" titled ", TITLE, head);
    }
    if (head.startsWith("<")) {
      return "an XML document"
          + detail(" with the root element ", ROOT, head)
          + detail(" and the code ", ERROR_CODE, head);
    }
    if (head.startsWith("{") || head.startsWith("[{")) {
      return "JSON" + detail(" that says ", JSON_ERROR, head);
    }
    if (head.startsWith("WEBVTT")) {
      return "WebVTT subtitles";
    }
    return "text that starts " + Refusals.quote(head.lines().findFirst().orElse(""));
  }

  private static String detail(String lead, Pattern pattern, String head) {
    Matcher found = pattern.matcher(head);
    return found.find() ? lead + Refusals.quote(found.group(1)) : "";
  }
}
