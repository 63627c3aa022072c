package dev.segswarm.common.internal;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads and writes sizes, rates and durations, for options and scenarios alike. kB, MB and GB count
 * in 1000s, KiB in 1024s. Wrong text is refused with an {@link IllegalArgumentException}.
 */
public final class Units {
  private static final String NUMBER = "(\\d{1,19}(?:\\.\\d{1,9})?|\\.\\d{1,9})\\h*";
  private static final Pattern SIZE =
      Pattern.compile(NUMBER + "(?i)(?:([kmgt])(i)?)?(?:b|bytes?)?");
  private static final Pattern RATE =
      Pattern.compile(NUMBER + "(?:([kKmMgG])(i)?)?((?i:bits?|bytes?)|[bB])?(/s|ps)?");
  private static final Pattern TIME = Pattern.compile(NUMBER + "([a-z]+)\\h*");
  private static final Map<String, Duration> TIME_UNITS =
      Map.of(
          "ms|millis(econds?)?", Duration.ofMillis(1),
          "s|secs?|seconds?", Duration.ofSeconds(1),
          "m|mins?|minutes?", Duration.ofMinutes(1),
          "h|hours?", Duration.ofHours(1),
          "d|days?", Duration.ofDays(1));

  private Units() {}

  /** Bytes, from text such as {@code 256MB}. */
  public static long bytes(String text) {
    Matcher size = SIZE.matcher(text.strip());
    if (!size.matches()) {
      throw bad(text, "a size such as 256MB or 2GiB");
    }
    return scale(text, size.group(1), prefix(size));
  }

  /** From text such as {@code 800kbit} or {@code 2MB/s}. A bare number is bits. */
  public static double bitsPerSecond(String text) {
    Matcher rate = RATE.matcher(text.strip());
    // "10MB" or "10mb" alone could be bits or bytes, and the two are far apart.
    if (!rate.matches() || ("b".equalsIgnoreCase(rate.group(4)) && rate.group(5) == null)) {
      throw bad(text, "a rate such as 800kbit, 20Mbit or 2MB/s");
    }
    String unit = rate.group(4) == null ? "bit" : rate.group(4);
    boolean bytes = unit.equals("B") || unit.toLowerCase(Locale.ROOT).startsWith("byte");
    BigDecimal factor = BigDecimal.valueOf(prefix(rate) * (bytes ? 8 : 1));
    double bits = new BigDecimal(rate.group(1)).multiply(factor).doubleValue();
    if (bits > Long.MAX_VALUE) {
      throw tooLarge(text);
    }
    return bits;
  }

  /** Such as {@code 500ms} or {@code 1h30m}. A bare number could mean anything, except for 0. */
  public static Duration duration(String text) {
    String rest = text.strip().toLowerCase(Locale.ROOT);
    if (rest.matches("0+(\\.0+)?")) {
      return Duration.ZERO;
    }
    String wanted = "a time with a unit, such as 500ms, 10s or 1h30m";
    Duration sum = Duration.ZERO;
    do {
      Matcher part = TIME.matcher(rest);
      if (!part.lookingAt()) {
        throw bad(text, wanted);
      }
      Duration unit =
          TIME_UNITS.entrySet().stream()
              .filter(entry -> part.group(2).matches(entry.getKey()))
              .map(Map.Entry::getValue)
              .findAny()
              .orElseThrow(() -> bad(text, wanted));
      sum = sum.plusNanos(scale(text, part.group(1), unit.toNanos()));
      rest = rest.substring(part.end());
    } while (!rest.isEmpty());
    return sum;
  }

  /** Such as {@code 12.3 MB}. */
  public static String showSize(long bytes) {
    double value = bytes;
    int prefix = -1;
    for (; value >= 999.95 && prefix < 3; prefix++) {
      value /= 1000;
    }
    return prefix < 0
        ? bytes + " B"
        : String.format(Locale.ROOT, "%.1f %cB", value, "kMGT".charAt(prefix));
  }

  private static IllegalArgumentException bad(String text, String wanted) {
    return new IllegalArgumentException("'" + text + "' is not " + wanted);
  }

  private static long prefix(Matcher amount) {
    String letter = amount.group(2);
    int power = letter == null ? 0 : "kmgt".indexOf(letter.toLowerCase(Locale.ROOT)) + 1;
    return (long) Math.pow(amount.group(3) == null ? 1000 : 1024, power);
  }

  private static long scale(String text, String number, long factor) {
    try {
      return new BigDecimal(number)
          .multiply(BigDecimal.valueOf(factor))
          .setScale(0, RoundingMode.HALF_UP)
          .longValueExact();
    } catch (ArithmeticException e) {
      throw tooLarge(text);
    }
  }

  private static IllegalArgumentException tooLarge(String text) {
    return new IllegalArgumentException("'" + text + "' is too large");
  }
}
