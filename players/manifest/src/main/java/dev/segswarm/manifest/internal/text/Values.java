package dev.segswarm.manifest.internal.text;

import dev.segswarm.common.internal.Dates;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the numbers and times of manifests. What cannot be read gives the fallback, or null. */
public final class Values {
  /** About 3,000 years. With this bound, sums of a few times in microseconds cannot overflow. */
  public static final double MAX_SECONDS = 1e11;

  private static final String NUMBER = "(\\d{1,20}(?:[.,]\\d{0,30})?|\\.\\d{1,30})";
  private static final Pattern PERIOD =
      Pattern.compile(
          "P(?:#Y)?(?:#M)?(?:#W)?(?:#D)?(?:T(?:#H)?(?:#M)?(?:#S)?)?".replace("#", NUMBER));

  /** Years and months have no fixed length; these are the lengths that players take. */
  private static final long[] UNIT_SECONDS = {31_536_000, 2_592_000, 604_800, 86_400, 3600, 60, 1};

  private Values() {}

  /** A whole number; a fraction is cut off. */
  public static long whole(@Nullable String text, long fallback) {
    if (text == null) {
      return fallback;
    }
    int point = text.indexOf('.');
    try {
      return Long.parseLong((point < 0 ? text : text.substring(0, point)).strip());
    } catch (NumberFormatException e) {
      return fallback;
    }
  }

  /** A size or count, or 0. */
  public static int count(@Nullable String text) {
    long value = whole(text, 0);
    return value < 0 || value > Integer.MAX_VALUE ? 0 : (int) value;
  }

  /** A finite number. */
  public static double decimal(@Nullable String text, double fallback) {
    if (text == null || text.length() > 64) {
      return fallback;
    }
    try {
      double value = Double.parseDouble(text);
      return Double.isFinite(value) ? value : fallback;
    } catch (NumberFormatException e) {
      return fallback;
    }
  }

  /** A decimal number of seconds that is not negative. */
  public static @Nullable Duration seconds(@Nullable String text) {
    double seconds = decimal(text, -1);
    return seconds < 0 || seconds > MAX_SECONDS ? null : micros(Math.round(seconds * 1e6));
  }

  public static Duration micros(long micros) {
    return Duration.ofSeconds(micros / 1_000_000, micros % 1_000_000 * 1000);
  }

  /** An {@code xs:duration} that is not negative. */
  public static @Nullable Duration period(String text) {
    Matcher parts = PERIOD.matcher(text.strip());
    if (!parts.matches()) {
      return null;
    }
    Duration sum = Duration.ZERO;
    for (int i = 0; i < UNIT_SECONDS.length; i++) {
      String part = parts.group(i + 1);
      String[] digits = (part == null ? "" : part).split("[.,]", 2);
      double seconds = Double.parseDouble("0" + digits[0]) * UNIT_SECONDS[i];
      if (seconds > MAX_SECONDS) {
        return null;
      }
      long nanos = digits.length < 2 ? 0 : Dates.nanos(digits[1]) * UNIT_SECONDS[i];
      sum = sum.plusSeconds((long) seconds).plusNanos(nanos);
    }
    return sum.getSeconds() > MAX_SECONDS ? null : sum;
  }
}
