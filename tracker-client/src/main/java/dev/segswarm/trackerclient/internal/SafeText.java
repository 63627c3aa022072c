package dev.segswarm.trackerclient.internal;

/** Makes text from a tracker safe to show in a log or a terminal. */
final class SafeText {
  private static final int MAX_CHARACTERS = 200;

  private SafeText() {}

  /** One short line, with no escape sequence and no mark that reorders text. */
  static String of(String text) {
    var safe = new StringBuilder();
    text.codePoints().limit(MAX_CHARACTERS).forEach(c -> safe.appendCodePoint(shows(c) ? c : ' '));
    boolean cut = text.codePointCount(0, text.length()) > MAX_CHARACTERS;
    return safe.toString().strip() + (cut ? "..." : "");
  }

  private static boolean shows(int codePoint) {
    return switch (Character.getType(codePoint)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          false;
      default -> true;
    };
  }
}
