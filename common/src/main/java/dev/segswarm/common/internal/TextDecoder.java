package dev.segswarm.common.internal;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns a file's bytes into text, however it was saved. */
public final class TextDecoder {
  private static final char MARK = '\uFEFF';
  private static final char NOT_TEXT = '\uFFFD';
  private static final char DOS_END = 0x1A;

  /** Windows-1252 from 0x80 to 0x9F, where it differs from Unicode. Browsers lack the charset. */
  private static final String WESTERN = "€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";

  private TextDecoder() {}

  /**
   * Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. The mark is dropped, and so
   * are padding and the end-of-file character of DOS. Bytes that are not text become U+FFFD.
   */
  public static String decode(byte[] bytes) {
    String wide = wide(bytes);
    return withoutFraming(wide != null ? wide : new String(bytes, UTF_8));
  }

  /** As {@link #decode}, for a file that may be several joined, each with its byte-order mark. */
  public static String decodeJoined(byte[] bytes) {
    return decode(bytes).replace(String.valueOf(MARK), "");
  }

  /**
   * As {@link #decode}, but what is not Unicode is read in the encoding that the text names, or
   * else as Windows-1252. Valid UTF-8 is always read as that, since tools convert files and leave
   * the name.
   *
   * @param namedEncoding finds the name in a first reading of the text, or gives ""
   */
  public static String decodeWithCodePage(byte[] bytes, Function<String, String> namedEncoding) {
    String text = decode(bytes);
    if (firstInvalid(bytes, text) < 0) {
      return text;
    }
    boolean marked = byteAt(bytes, 0) == 0xEF && byteAt(bytes, 1) == 0xBB;
    byte[] content = Arrays.copyOfRange(bytes, marked && bytes.length > 2 ? 3 : 0, bytes.length);
    Charset named = codePage(namedEncoding.apply(text));
    if (named != null) {
      return withoutFraming(new String(content, named));
    }
    return isMostlyUtf8(text) ? text : withoutFraming(western(content));
  }

  /** Where the text that {@link #decode} made of these bytes stops being UTF-8, or -1. */
  public static int firstInvalid(byte[] bytes, String text) {
    int first = text.indexOf(NOT_TEXT);
    boolean meant =
        first < 0
            || wide(bytes) != null
            || Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes);
    return meant ? -1 : first;
  }

  /** White space, with the no-break space and the byte-order mark that come with pasting. */
  public static boolean isBlank(char c) {
    return c <= ' ' ? c == ' ' || c == '\t' || c == '\r' || c == '\n' : c == '\u00A0' || c == MARK;
  }

  /** The text without the {@linkplain #isBlank blanks} around it. */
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

  /** The line of a position, counted from 1. */
  public static int lineAt(String text, int position) {
    int line = 1;
    for (int i = Math.min(position, text.length()) - 1; i >= 0; i--) {
      line += text.charAt(i) == '\n' ? 1 : 0;
    }
    return line;
  }

  /** Null for UTF-8. Our formats start in ASCII, so without a mark zero bytes show the encoding. */
  private static @Nullable String wide(byte[] bytes) {
    int first = byteAt(bytes, 0);
    int second = byteAt(bytes, 1);
    if (first == 0 && second == 0) {
      return utf32(bytes, ByteOrder.BIG_ENDIAN);
    }
    if (second == 0 || (first == 0xFF && second == 0xFE)) {
      return byteAt(bytes, 2) == 0 && byteAt(bytes, 3) == 0
          ? utf32(bytes, ByteOrder.LITTLE_ENDIAN)
          : new String(bytes, UTF_16LE);
    }
    return first == 0 || (first == 0xFE && second == 0xFF) ? new String(bytes, UTF_16BE) : null;
  }

  private static int byteAt(byte[] bytes, int index) {
    return index < bytes.length ? bytes[index] & 0xFF : -1;
  }

  private static String utf32(byte[] bytes, ByteOrder order) {
    ByteBuffer input = ByteBuffer.wrap(bytes).order(order);
    StringBuilder text = new StringBuilder(bytes.length / 4);
    while (input.remaining() >= 4) {
      int code = input.getInt();
      text.appendCodePoint(Character.isValidCodePoint(code) ? code : NOT_TEXT);
    }
    return (input.hasRemaining() ? text.append(NOT_TEXT) : text).toString();
  }

  private static String western(byte[] bytes) {
    StringBuilder text = new StringBuilder(bytes.length);
    for (byte b : bytes) {
      int c = b & 0xFF;
      text.append(c >= 0x80 && c < 0xA0 ? WESTERN.charAt(c - 0x80) : (char) c);
    }
    return text.toString();
  }

  private static @Nullable Charset codePage(String name) {
    try {
      return name.isEmpty() || name.regionMatches(true, 0, "UTF", 0, 3)
          ? null
          : Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      return null;
    }
  }

  /** A code page's letters hardly ever form UTF-8, so in such a text the bad bytes are strays. */
  private static boolean isMostlyUtf8(String text) {
    long bad = text.chars().filter(c -> c == NOT_TEXT).count();
    return text.chars().filter(c -> c >= 0x80 && c < MARK).count() >= bad;
  }

  private static String withoutFraming(String text) {
    int start = !text.isEmpty() && text.charAt(0) == MARK ? 1 : 0;
    int end = text.length();
    while (end > start && (text.charAt(end - 1) == 0 || text.charAt(end - 1) == DOS_END)) {
      end--;
    }
    return text.substring(start, end);
  }
}
