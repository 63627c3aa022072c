package dev.segswarm.manifest.internal.xml;

import dev.segswarm.common.internal.TextDecoder;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Character references, CDATA and escapes. Only XML's five own entities are known. */
public final class XmlText {
  private static final Pattern REFERENCE =
      Pattern.compile("&(?:(amp|lt|gt|quot|apos)|#(\\d{1,7})|#[xX](\\p{XDigit}{1,6}));");
  private static final Map<String, String> ENTITIES =
      Map.of("amp", "&", "lt", "<", "gt", ">", "quot", "\"", "apos", "'");
  private static final String CDATA = "<![CDATA[";

  private XmlText() {}

  /** Safe as an attribute's value and as an element's text. */
  public static String escape(String value) {
    return value
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&apos;");
  }

  /** An ampersand that starts no reference stays, as in the URLs that people paste. */
  static String unescape(String written) {
    if (written.indexOf('&') < 0) {
      return written;
    }
    return REFERENCE
        .matcher(written)
        .replaceAll(
            found -> {
              if (found.group(1) != null) {
                return ENTITIES.getOrDefault(found.group(1), "");
              }
              boolean decimal = found.group(2) != null;
              int code = Integer.parseInt(found.group(decimal ? 2 : 3), decimal ? 10 : 16);
              boolean valid = Character.isValidCodePoint(code);
              return Matcher.quoteReplacement(valid ? Character.toString(code) : found.group());
            });
  }

  /** The text up to the first child element. */
  static String content(String inner) {
    StringBuilder result = new StringBuilder();
    int at = 0;
    while (true) {
      int markup = inner.indexOf('<', at);
      result.append(unescape(inner.substring(at, markup < 0 ? inner.length() : markup)));
      boolean cdata = inner.startsWith(CDATA, markup);
      if (!cdata && !inner.startsWith("<!--", markup)) {
        return TextDecoder.trim(result.toString());
      }
      int close = inner.indexOf(cdata ? "]]>" : "-->", markup + 4);
      if (cdata) {
        result.append(inner, markup + CDATA.length(), close);
      }
      at = close + 3;
    }
  }
}
