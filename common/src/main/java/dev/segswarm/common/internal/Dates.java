package dev.segswarm.common.internal;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates without the JDK's formatters, which are too large for a page. */
public final class Dates {
  private static final Pattern ISO =
      Pattern.compile(
          "(\\d{4})-(\\d\\d)-(\\d\\d)[Tt ](\\d\\d):(\\d\\d)(?::(\\d\\d)(?:\\.(\\d{1,9}))?)?\\d*"
              + " ?(?:[Zz]|([+-])(\\d\\d)(?::?(\\d\\d))?)?");
  private static final Pattern HTTP =
      Pattern.compile(
          "(?i)(?:[a-z]{3}, )?(\\d\\d?) ([a-z]{3}) (\\d{4}) ([\\d:]{5,8}) (?:GMT|([+-]\\d{4}))");
  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
  private static final int LARGEST_OFFSET_MINUTES = 18 * 60;

  private Dates() {}

  /** An ISO 8601 date and time, in UTC unless it has an offset. Null for anything else. */
  public static @Nullable Instant iso(String text) {
    Matcher parts = ISO.matcher(text.strip());
    if (!parts.matches()) {
      return null;
    }
    int[] n = new int[parts.groupCount() + 1];
    for (int group : new int[] {1, 2, 3, 4, 5, 6, 9, 10}) {
      n[group] = parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
    }
    int day = firstDay(n[1], n[2]) + n[3] - 1;
    int offset = n[9] * 60 + n[10];
    boolean dateExists = n[2] >= 1 && n[2] <= 12 && n[3] >= 1 && day < firstDay(n[1], n[2] + 1);
    boolean timeExists = n[4] < 24 && n[5] < 60 && n[6] < 60;
    if (!dateExists || !timeExists || n[10] >= 60 || offset > LARGEST_OFFSET_MINUTES) {
      return null;
    }
    long minutes = (day * 24L + n[4]) * 60 + n[5] + ("-".equals(parts.group(8)) ? offset : -offset);
    return Instant.ofEpochSecond(minutes * 60 + n[6], nanos(parts.group(7)));
  }

  /** A date as in HTTP's headers: {@code Tue, 3 Jun 2008 11:05:30 GMT}. Null for anything else. */
  public static @Nullable Instant http(String text) {
    Matcher parts = HTTP.matcher(text.strip());
    if (!parts.matches()) {
      return null;
    }
    int month = MONTHS.indexOf(parts.group(2).toLowerCase(Locale.ROOT)) + 1;
    String date =
        parts.group(3) + '-' + twoDigits(month) + '-' + twoDigits(Integer.parseInt(parts.group(1)));
    return iso(date + 'T' + parts.group(4) + Objects.requireNonNullElse(parts.group(5), ""));
  }

  /** An instant of the years 1000 to 9999, as HTTP's headers give it. */
  public static String toHttp(Instant time) {
    String iso = time.toString();
    int weekday = (int) Math.floorMod(Math.floorDiv(time.getEpochSecond(), 86_400L), 7L);
    String month = MONTHS.get(Integer.parseInt(iso.substring(5, 7)) - 1);
    return String.join(
        " ",
        "Thu,Fri,Sat,Sun,Mon,Tue,Wed,".substring(4 * weekday, 4 * weekday + 4),
        iso.substring(8, 10),
        month.substring(0, 1).toUpperCase(Locale.ROOT) + month.substring(1),
        iso.substring(0, 4),
        iso.substring(11, 19),
        "GMT");
  }

  /** The billionths that the digits after a decimal point stand for. Further digits are cut off. */
  public static int nanos(@Nullable String decimals) {
    return decimals == null ? 0 : Integer.parseInt((decimals + "000000000").substring(0, 9));
  }

  /** The days from 1970 to the first of a month. Month 13 is January of the next year. */
  private static int firstDay(int year, int month) {
    // In years that begin in March, the leap day comes last and months follow a pattern.
    int marchYear = year + 400 - (month <= 2 ? 1 : 0);
    int leapDays = marchYear / 4 - marchYear / 100 + marchYear / 400;
    int daysTo1970 = 865_565;
    return marchYear * 365 + leapDays + (153 * ((month + 9) % 12) + 2) / 5 - daysTo1970;
  }

  private static String twoDigits(int value) {
    return (value < 10 ? "0" : "") + value;
  }
}
