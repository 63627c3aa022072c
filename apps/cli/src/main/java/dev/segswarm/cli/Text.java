package dev.segswarm.cli;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Text on its way to a terminal or a log. */
final class Text {
  private Text() {}

  /** Writes out line breaks, escape sequences and direction marks, so that they stay text. */
  static String oneLine(String untrusted) {
    StringBuilder line = new StringBuilder(untrusted.length());
    for (int i = 0; i < untrusted.length(); i++) {
      char c = untrusted.charAt(i);
      boolean steers = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
      if (c == '\n') {
        line.append("\\n");
      } else if (Character.isISOControl(c) || steers) {
        line.append(String.format(Locale.ROOT, "\\u%04x", (int) c));
      } else {
        line.append(c);
      }
    }
    return line.toString();
  }

  /** Whether standard output is a terminal that can redraw a line. The launcher finds that out. */
  static boolean isTerminal() {
    return Boolean.getBoolean("segswarm.stdout.terminal") && !isDumb();
  }

  /** The same for standard error, where progress is shown. */
  static boolean isErrorTerminal() {
    return Boolean.getBoolean("segswarm.stderr.terminal") && !isDumb();
  }

  static boolean hasColour() {
    return isTerminal() && System.getenv().getOrDefault("NO_COLOR", "").isEmpty();
  }

  /** The known word that a mistyped one was most likely meant to be. */
  static Optional<String> nearest(String typed, Collection<String> known) {
    String word = bare(typed);
    return known.stream()
        .filter(
            other ->
                distance(word, bare(other)) <= (word.length() + 1) / 3
                    || (word.length() >= 3 && bare(other).startsWith(word)))
        .min(Comparator.comparingInt((String other) -> distance(word, bare(other))));
  }

  static String didYouMean(Optional<String> meant) {
    return meant.map(word -> "; did you mean '" + word + "'?").orElse("");
  }

  /** A name without its case, dashes and underscores. */
  static String bare(String name) {
    return name.toLowerCase(Locale.ROOT).replace("-", "").replace("_", "");
  }

  /** Edits from one word to another, where swapping two neighbours counts as one. */
  private static int distance(String from, String to) {
    int[][] edits = new int[from.length() + 1][to.length() + 1];
    for (int i = 0; i <= from.length(); i++) {
      for (int j = 0; j <= to.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int best = edits[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        best = Math.min(best, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
        boolean swapped =
            i > 1
                && j > 1
                && from.charAt(i - 1) == to.charAt(j - 2)
                && from.charAt(i - 2) == to.charAt(j - 1);
        edits[i][j] = swapped ? Math.min(best, edits[i - 2][j - 2] + 1) : best;
      }
    }
    return edits[from.length()][to.length()];
  }

  private static boolean isDumb() {
    return "dumb".equals(System.getenv("TERM"));
  }
}
