package dev.segswarm.demo.simulation;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a scenario's values, which carry their units. */
final class Quantities {
  private static final Pattern AMOUNT = Pattern.compile("(\\d{1,12}(?:\\.\\d{1,9})?) *([a-z%/]*)");
  private static final Map<String, Double> TIME =
      Map.of("ms", 1e6, "s", 1e9, "min", 60e9, "h", 3600e9);
  private static final Map<String, Double> RATE =
      Map.of("bit", 1 / 8.0, "kbit", 1e3 / 8, "mbit", 1e6 / 8, "gbit", 1e9 / 8);
  private static final Map<String, Double> SIZE = Map.of("b", 1.0, "kb", 1e3, "mb", 1e6, "gb", 1e9);

  private Quantities() {}

  static long nanos(String text) {
    return Math.round(amount(text, TIME, "a time such as 500ms, 2s or 10min"));
  }

  static double bytesPerSecond(String text) {
    return amount(text.replaceFirst("/s$", ""), RATE, "a rate such as 800kbit or 4Mbit");
  }

  static long bytes(String text) {
    return Math.round(amount(text, SIZE, "a size such as 256MB"));
  }

  static double share(String text) {
    double share = amount(text, Map.of("%", 0.01), "a share such as 15%");
    if (share > 1) {
      throw new IllegalArgumentException("'" + text + "' is more than 100%");
    }
    return share;
  }

  static int count(String text) {
    if (!text.matches("\\d{1,6}")) {
      throw new IllegalArgumentException("'" + text + "' is not a whole number below a million");
    }
    return Integer.parseInt(text);
  }

  /** One time, or the two ends of {@code 20ms..120ms}. */
  static List<Long> span(String text) {
    String[] ends = text.split("\\.\\.", 2);
    List<Long> span = List.of(nanos(ends[0].strip()), nanos(ends[ends.length - 1].strip()));
    if (span.get(0) > span.get(1)) {
      throw new IllegalArgumentException("'" + text + "' must have the shorter time first");
    }
    return span;
  }

  static String oneOf(String text, String... words) {
    String word = text.toLowerCase(Locale.ROOT);
    if (!List.of(words).contains(word)) {
      throw new IllegalArgumentException("'" + text + "' is none of " + String.join(", ", words));
    }
    return word;
  }

  private static double amount(String text, Map<String, Double> units, String example) {
    Matcher parts = AMOUNT.matcher(text.toLowerCase(Locale.ROOT));
    if (parts.matches()) {
      double number = Double.parseDouble(parts.group(1));
      Double unit = units.get(parts.group(2));
      if (unit != null || (number == 0 && parts.group(2).isEmpty())) {
        return unit == null ? 0 : number * unit;
      }
    }
    throw new IllegalArgumentException("'" + text + "' is not " + example);
  }
}
