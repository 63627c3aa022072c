package dev.segswarm.cli;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads and writes sizes, rates and durations. kB, MB and GB count in 1000s, KiB in 1024s. */
final class Units {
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
  static final class Size implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return size(text);
    }
  }

  /** Bits per second, from text such as {@code 800kbit}. */
  static final class Rate implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return rate(text);
    }
  }

  /** A TCP port, where 0 leaves the choice to the system. */
  static final class Port implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      if (!text.strip().matches("\\d{1,5}") || Integer.parseInt(text.strip()) > 65_535) {
        throw bad(text, "a port from 0 to 65535");
      }
      return Integer.valueOf(text.strip());
    }
  }

  /** A whole number, 1 or more. */
  static final class Count implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      if (!text.strip().matches("0*[1-9]\\d{0,8}")) {
        throw bad(text, "a whole number of 1 or more");
      }
      return Integer.valueOf(text.strip());
    }
  }

  static long size(String text) {
    Matcher size = SIZE.matcher(text.strip());
    if (!size.matches()) {
      throw bad(text, "a size such as 256MB or 2GiB");
    }
    return scale(text, size.group(1), prefix(size));
  }

  static long rate(String text) {
    Matcher rate = RATE.matcher(text.strip());
    // "10MB" or "10mb" alone could be bits or bytes, and the two are far apart.
    if (!rate.matches() || ("b".equalsIgnoreCase(rate.group(4)) && rate.group(5) == null)) {
      throw bad(text, "a rate such as 800kbit, 20Mbit or 2MB/s");
    }
    String unit = rate.group(4) == null ? "bit" : rate.group(4);
    boolean bytes = unit.equals("B") || unit.toLowerCase(Locale.ROOT).startsWith("byte");
    return scale(text, rate.group(1), prefix(rate) * (bytes ? 8 : 1));
  }

  /** Such as {@code 500ms} or {@code 1h30m}. A bare number could mean anything, except for 0. */
  static Duration duration(String text) {
    String rest = text.strip().toLowerCase(Locale.ROOT);
    if (rest.equals("0")) {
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
  static String showSize(long bytes) {
    double value = bytes;
    int prefix = -1;
    for (; value >= 999.95 && prefix < 3; prefix++) {
      value /= 1000;
    }
    return prefix < 0
        ? bytes + " B"
        : String.format(Locale.ROOT, "%.1f %cB", value, "kMGT".charAt(prefix));
  }

  static TypeConversionException bad(String text, String wanted) {
    return new TypeConversionException("'" + text + "' is not " + wanted);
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
      throw new TypeConversionException("'" + text + "' is too large");
    }
  }
}
