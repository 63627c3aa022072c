package dev.segswarm.manifest.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns a file's bytes into text, however it was saved. */
public final class Encodings {
  private static final Pattern DECLARED =
      Pattern.compile("\\A\\s*<\\?xml[^>]{0,100}?encoding\\s*=\\s*[\"']([\\w.:-]{1,40})[\"']");
  private static final Charset WESTERN = Charset.forName("windows-1252");

  private Encodings() {}

  /**
   * The text without byte-order marks and surrounding blanks. Valid UTF-8 is taken as that whatever
   * an XML declaration says, since tools convert files and leave the declaration.
   */
  public static String decode(byte[] bytes) {
    Charset wide = wideCharset(bytes);
    String text = new String(bytes, wide == null ? UTF_8 : wide);
    if (wide == null && text.indexOf('\uFFFD') >= 0 && !isUtf8(bytes)) {
      int bom = text.charAt(0) == '\uFEFF' ? 3 : 0;
      Charset legacy = declaredLegacy(text.substring(bom / 3));
      if (legacy != null || !isMostlyUtf8(text)) {
        text = new String(bytes, bom, bytes.length - bom, legacy != null ? legacy : WESTERN);
      }
    }
    int start = 0;
    int end = text.length();
    while (start < end && isBlank(text.charAt(start))) {
      start++;
    }
    // Padding, and the end-of-file mark of DOS.
    while (end > start && (text.charAt(end - 1) == 0 || text.charAt(end - 1) == 0x1A)) {
      end--;
    }
    return text.substring(start, end);
  }

  /** Also the no-break space and the byte-order mark that come with copying and pasting. */
  public static boolean isBlank(char c) {
    return c <= ' '
        ? c == ' ' || c == '\t' || c == '\r' || c == '\n'
        : c == '\u00A0' || c == '\uFEFF';
  }

  /** The text without the blanks around it. */
  public static String trim(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isBlank(text.charAt(start))) {
      start++;
    }
    while (end > start && isBlank(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  /** XML text whose declaration, if it names another encoding, names UTF-8. */
  public static String declaringUtf8(String xml) {
    Matcher declared = DECLARED.matcher(xml);
    if (!declared.lookingAt() || declared.group(1).equalsIgnoreCase("UTF-8")) {
      return xml;
    }
    return xml.substring(0, declared.start(1)) + "UTF-8" + xml.substring(declared.end(1));
  }

  /** Without a mark, zero bytes give the encoding away, as every format starts in ASCII. */
  private static @Nullable Charset wideCharset(byte[] bytes) {
    if (bytes.length < 4) {
      return null;
    }
    int head = ByteBuffer.wrap(bytes).getInt();
    if (head == 0xFFFE0000 || (head & 0x00FFFFFF) == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (head == 0x0000FEFF || (head & 0xFFFFFF00) == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (head >>> 16 == 0xFFFE || (head & 0x00FF00FF) == 0) {
      return StandardCharsets.UTF_16LE;
    }
    return head >>> 16 == 0xFEFF || (head & 0xFF00FF00) == 0 ? StandardCharsets.UTF_16BE : null;
  }

  private static boolean isUtf8(byte[] bytes) {
    try {
      UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes));
      return true;
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  /** A code page's letters hardly ever form UTF-8, so in such a text the bad bytes are strays. */
  private static boolean isMostlyUtf8(String text) {
    long bad = text.chars().filter(c -> c == '\uFFFD').count();
    return text.chars().filter(c -> c >= 0x80 && c < '\uFEFF').count() >= bad;
  }

  private static @Nullable Charset declaredLegacy(String text) {
    Matcher declared = DECLARED.matcher(text);
    if (!declared.lookingAt() || declared.group(1).regionMatches(true, 0, "UTF", 0, 3)) {
      return null;
    }
    try {
      return Charset.forName(declared.group(1));
    } catch (IllegalArgumentException unknown) {
      return null;
    }
  }
}
