package dev.segswarm.manifest.internal.text;

import dev.segswarm.common.internal.TextDecoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A manifest's text, and the encoding that its XML declaration names. */
public final class ManifestText {
  private static final Pattern DECLARED =
      Pattern.compile("\\s*<\\?xml[^>]{0,100}?encoding\\s*=\\s*[\"']([\\w.:-]{1,40})[\"']");

  private ManifestText() {}

  /** The text from its first character that is no blank. */
  public static String decode(byte[] bytes) {
    String text = TextDecoder.decodeWithCodePage(bytes, ManifestText::declaredEncoding);
    int start = 0;
    while (start < text.length() && TextDecoder.isBlank(text.charAt(start))) {
      start++;
    }
    return text.substring(start);
  }

  /** XML text whose declaration, if it names another encoding, names UTF-8. */
  public static String declaringUtf8(String xml) {
    Matcher declared = DECLARED.matcher(xml);
    if (!declared.lookingAt() || declared.group(1).equalsIgnoreCase("UTF-8")) {
      return xml;
    }
    return xml.substring(0, declared.start(1)) + "UTF-8" + xml.substring(declared.end(1));
  }

  private static String declaredEncoding(String text) {
    Matcher declared = DECLARED.matcher(text);
    return declared.lookingAt() ? declared.group(1) : "";
  }
}
