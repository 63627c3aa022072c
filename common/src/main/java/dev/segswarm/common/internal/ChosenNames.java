package dev.segswarm.common.internal;

import org.jspecify.annotations.Nullable;

/** The names of streams and groups, which viewers choose and operators read. */
public final class ChosenNames {
  /** Room for a UUID and a few words. */
  private static final int LONGEST = 64;

  private ChosenNames() {}

  /** Whether a text can be such a name. A URL cannot, since it may hold a secret. */
  public static boolean isValid(String text) {
    for (int at = 0; at < text.length(); at += Character.charCount(text.codePointAt(at))) {
      if (!shows(text.codePointAt(at))) {
        return false;
      }
    }
    return !text.isEmpty()
        && text.length() <= LONGEST
        && !text.equals("*")
        && !text.contains("://");
  }

  /** Returns the text, or throws an {@link IllegalArgumentException} that does not quote it. */
  public static String require(String what, @Nullable String text) {
    if (text == null || !isValid(text)) {
      throw new IllegalArgumentException(
          what + " must be a name of 1 to " + LONGEST + " printable characters, and no URL");
    }
    return text;
  }

  /** False for controls, halves of a pair, and the marks that break or reorder a line. */
  private static boolean shows(int c) {
    return c >= ' '
        && (c < 0x7F || c > 0x9F)
        && (c < 0x2028 || c > 0x202E)
        && (c < 0x2066 || c > 0x2069)
        && (c < 0xD800 || c > 0xDFFF);
  }
}
