package dev.segswarm.demo.simulation;

import dev.segswarm.common.internal.Units;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a scenario's values. Unlike an option, a size or a rate other than 0 needs its unit. */
final class Quantities {
  private static final Pattern SHARE = Pattern.compile("(\\d{1,12}(?:\\.\\d{1,9})?) *%|0+(\\.0+)?");
  private static final Pattern BARE_NUMBER = Pattern.compile("[0.]*[1-9][\\d.]*");

  private Quantities() {}

  static long nanos(String text) {
    try {
      return Units.duration(text).toNanos();
    } catch (ArithmeticException e) {
      throw new IllegalArgumentException("'" + text + "' is too large", e);
    }
  }

  static double bytesPerSecond(String text) {
    return Units.bitsPerSecond(withUnit(text, "a rate such as 800kbit or 4Mbit")) / 8;
  }

  /** Rates with commas between them, from the lowest to the highest. */
  static List<Double> rates(String text) {
    return Arrays.stream(text.split(",", -1))
        .map(rate -> bytesPerSecond(rate.strip()))
        .sorted()
        .toList();
  }

  static long bytes(String text) {
    return Units.bytes(withUnit(text, "a size such as 256MB"));
  }

  static double share(String text) {
    Matcher percent = SHARE.matcher(text);
    if (!percent.matches()) {
      throw new IllegalArgumentException("'" + text + "' is not a share such as 15%");
    }
    double share = percent.group(1) == null ? 0 : Double.parseDouble(percent.group(1)) * 0.01;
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

  /** The constant that has this name in lower case, with dashes. */
  static <E extends Enum<E>> E oneOf(String text, Class<E> type) {
    E[] constants = type.getEnumConstants();
    String[] words =
        Arrays.stream(constants)
            .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .toArray(String[]::new);
    return constants[List.of(words).indexOf(oneOf(text, words))];
  }

  private static String withUnit(String text, String example) {
    if (BARE_NUMBER.matcher(text).matches()) {
      throw new IllegalArgumentException("'" + text + "' is not " + example);
    }
    return text;
  }
}
