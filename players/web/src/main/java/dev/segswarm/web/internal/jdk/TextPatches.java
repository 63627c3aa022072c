package dev.segswarm.web.internal.jdk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collector;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.teavm.jso.JSBody;
import org.teavm.jso.typedarrays.Int8Array;

/** Strings and characters. Case and digits are those of ASCII, which is all that protocols use. */
public final class TextPatches {
  private static final String CHARACTER = "java.lang.Character";

  private TextPatches() {}

  /** TeaVM's own knows no white space but the space. */
  @Patch
  public static boolean isBlank(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!Character.isWhitespace(text.charAt(i))) {
        return false;
      }
    }
    return true;
  }

  @Patch
  public static Stream<String> lines(String text) {
    List<String> lines = List.of(text.split("\r\n|\r|\n", -1));
    int last = lines.size() - 1;
    return (lines.get(last).isEmpty() ? lines.subList(0, last) : lines).stream();
  }

  /** TeaVM's own drops the delimiter after an empty first text. */
  @Patch(staticIn = "java.util.stream.Collectors")
  public static Collector<CharSequence, ?, String> joining(
      CharSequence delimiter, CharSequence prefix, CharSequence suffix) {
    return Collectors.collectingAndThen(
        Collectors.<CharSequence>toList(),
        texts -> prefix + String.join(delimiter, texts) + suffix);
  }

  @Patch
  public static String toLowerCase(String text, Locale root) {
    return lowerCase(text);
  }

  @Patch
  public static String toUpperCase(String text, Locale root) {
    return upperCase(text);
  }

  @Patch(staticIn = CHARACTER)
  public static String toString(int codePoint) {
    return new String(Character.toChars(codePoint));
  }

  @Patch(staticIn = CHARACTER)
  public static int toLowerCase(int c) {
    return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
  }

  @Patch(staticIn = CHARACTER)
  public static int toUpperCase(int c) {
    return c >= 'a' && c <= 'z' ? c - ('a' - 'A') : c;
  }

  @Patch(staticIn = CHARACTER)
  public static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  @Patch(staticIn = CHARACTER)
  public static int getNumericValue(int c) {
    int letter = toLowerCase(c);
    return isDigit(c) ? c - '0' : letter >= 'a' && letter <= 'z' ? letter - 'a' + 10 : -1;
  }

  /** The result is the index of the general category, as the JDK numbers them. */
  @Patch(staticIn = CHARACTER)
  public static int getType(int c) {
    String[] categories =
        "Cn Lu Ll Lt Lm Lo Mn Me Mc Nd Nl No Zs Zl Zp Cc Cf Cn Co Cs Pd Ps Pe Pc Po Sm Sc Sk So Pi Pf"
            .split(" ");
    int type = 0;
    while (type < categories.length - 1 && !isIn(categories[type], c)) {
      type++;
    }
    return type;
  }

  @Patch
  public static byte[] getBytes(String text, Charset charset) {
    if (charset.equals(UTF_8)) {
      return encodeUtf8(text).toJavaArray();
    }
    int highest = highestOf(charset);
    byte[] bytes = new byte[text.length()];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) (text.charAt(i) <= highest ? text.charAt(i) : '?');
    }
    return bytes;
  }

  /** The constructors of {@code String} come here. */
  @Patch
  public static CharBuffer decode(Charset charset, ByteBuffer bytes) {
    if (charset.name().startsWith("UTF-")) {
      String text = decodeUnicode(charset.name(), Int8Array.fromJavaBuffer(bytes.slice()));
      bytes.position(bytes.limit());
      return CharBuffer.wrap(text.toCharArray());
    }
    int highest = highestOf(charset);
    char[] chars = new char[bytes.remaining()];
    for (int i = 0; i < chars.length; i++) {
      int code = bytes.get() & 0xFF;
      chars[i] = code <= highest ? (char) code : '\uFFFD';
    }
    return CharBuffer.wrap(chars);
  }

  private static int highestOf(Charset singleByte) {
    return switch (singleByte.name()) {
      case "US-ASCII" -> 0x7F;
      case "ISO-8859-1" -> 0xFF;
      default -> throw new UnsupportedOperationException("a page lacks " + singleByte.name());
    };
  }

  @JSBody(params = "text", script = "return new Int8Array(new TextEncoder().encode(text))")
  private static native Int8Array encodeUtf8(String text);

  @JSBody(
      params = {"name", "bytes"},
      script = "return new TextDecoder(name, {ignoreBOM: true}).decode(bytes)")
  private static native String decodeUnicode(String name, Int8Array bytes);

  @JSBody(params = "text", script = "return text.toLowerCase()")
  private static native String lowerCase(String text);

  @JSBody(params = "text", script = "return text.toUpperCase()")
  private static native String upperCase(String text);

  @JSBody(
      params = {"category", "code"},
      script = "return new RegExp('\\\\p{' + category + '}', 'u').test(String.fromCodePoint(code))")
  private static native boolean isIn(String category, int code);
}
