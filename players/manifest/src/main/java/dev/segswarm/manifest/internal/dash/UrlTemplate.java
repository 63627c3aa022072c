package dev.segswarm.manifest.internal.dash;

import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.Values;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The identifiers of a SegmentTemplate, such as {@code $Number%05d$}. */
final class UrlTemplate {
  private static final Pattern IDENTIFIER =
      Pattern.compile(
          "\\$(?:(RepresentationID|Number|SubNumber|Time|Bandwidth)(?:%0?(\\d{0,2})([diuxXo]))?)?\\$");
  private static final int LONGEST = 1 << 20;

  private UrlTemplate() {}

  static boolean hasTime(String template) {
    return template.contains("$Time");
  }

  static boolean hasSubNumber(String template) {
    return template.contains("$SubNumber");
  }

  static boolean variesBySegment(String template) {
    return hasTime(template) || template.contains("$Number");
  }

  /** Refuses a template that a long id would blow up. */
  static void check(String template, String id) throws ManifestException {
    if ((long) template.length() * id.length() / "$RepresentationID$".length() > LONGEST) {
      throw Refusals.overLimit("the length of a filled template", LONGEST, "characters");
    }
  }

  /** What is no identifier stays as it is. */
  static String fill(
      String template, String id, long bandwidth, long number, long time, long subNumber) {
    return IDENTIFIER
        .matcher(template)
        .replaceAll(
            found -> {
              String width = found.group(2);
              String value =
                  switch (Objects.requireNonNullElse(found.group(1), "")) {
                    case "RepresentationID" -> id;
                    case "Number" -> format(number, width, found.group(3));
                    case "SubNumber" -> format(subNumber, width, found.group(3));
                    case "Time" -> format(time, width, found.group(3));
                    case "Bandwidth" -> format(bandwidth, width, found.group(3));
                    default -> "$";
                  };
              return Matcher.quoteReplacement(value);
            });
  }

  private static String format(long value, @Nullable String width, @Nullable String conversion) {
    String digits =
        switch (Objects.requireNonNullElse(conversion, "d")) {
          case "x" -> Long.toHexString(value);
          case "X" -> Long.toHexString(value).toUpperCase(Locale.ROOT);
          case "o" -> Long.toOctalString(value);
          default -> Long.toString(value);
        };
    return "0".repeat(Math.max(0, Values.count(width) - digits.length())) + digits;
  }
}
