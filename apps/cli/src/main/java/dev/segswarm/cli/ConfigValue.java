package dev.segswarm.cli;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads a config file's value as its author meant it: quotes, comments, lists and variables. What
 * could be meant in two ways is refused. No message quotes the value, which may be a secret.
 */
final class ConfigValue {
  /** What an option takes, which decides how its value is read. */
  enum Kind {
    PLAIN,
    PATH,
    /** An option that repeats, so that one line may hold several values. */
    LIST,
    /** A header or an assignment, in which semicolons, commas and spaces are part of the value. */
    FREE_TEXT
  }

  private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1(?:\\h*[#;].*)?");
  private static final Pattern COMMENT = Pattern.compile("(?:^|\\h+)[#;].*");
  private static final Pattern HASH_COMMENT = Pattern.compile("(?:^|\\h+)#.*");
  private static final Pattern CURLY_QUOTE = Pattern.compile("^[\u201c\u201e\u2018\u00ab`]");

  /**
   * Passwords and URLs may hold a bare dollar sign, so there it counts only before a whole value.
   */
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}|^\\$([A-Z][A-Z_]*)$");

  private static final Pattern PATH_VARIABLE =
      Pattern.compile("\\$\\{(\\w+)}|\\$([A-Za-z_]\\w*)|%([A-Za-z_]\\w+)%");

  /** Words for "no value", placeholders, URLs, and the punctuation of other languages. */
  private static final Pattern NO_PATH =
      Pattern.compile(
          "(?i)none|null|off|no|false|true|yes|on|-|[<\\[].*[>\\]]|\\w\\w+://.*|.*[,;\"']|.*\\h//.*|.*\\\\\\h.*");

  /** A URL may hold spaces and commas, so it ends only where the next one begins. */
  private static final Pattern NEXT_URL =
      Pattern.compile("(?i)(?:,?\\h+|(?<![?=&].{0,999}),)(?=[a-z]+://|offline:)|,$");

  private ConfigValue() {}

  /**
   * The value, or the values of a list; none if there is only a comment.
   *
   * @throws IllegalArgumentException with the reason, but without the place
   */
  static List<String> read(String text, Kind kind, Map<String, String> environment) {
    Matcher quoted = QUOTED.matcher(text);
    boolean inQuotes = quoted.matches();
    String value =
        inQuotes
            ? quoted.group(2)
            : (kind == Kind.FREE_TEXT ? HASH_COMMENT : COMMENT).matcher(text).replaceFirst("");
    if (value.indexOf('\uFFFD') >= 0) {
      throw new IllegalArgumentException("not valid text; save the file as UTF-8");
    }
    if (!inQuotes) {
      refuseDoubtful(value, kind);
    } else if (value.matches(".*" + quoted.group(1) + ",?\\h*" + quoted.group(1) + ".*")
        && kind != Kind.FREE_TEXT) {
      throw new IllegalArgumentException("give each value in quotes a line of its own");
    }
    if (!text.startsWith("'")) {
      value = expand(value, kind == Kind.PATH ? PATH_VARIABLE : VARIABLE, environment);
    }
    Stream<String> values = Stream.of(value);
    if (kind == Kind.LIST && !inQuotes) {
      boolean urls = value.contains("://") || value.startsWith("offline:");
      values = urls ? NEXT_URL.splitAsStream(value) : Arrays.stream(value.split("[,\\h]+"));
    }
    return values.filter(each -> !each.isEmpty()).toList();
  }

  private static void refuseDoubtful(String value, Kind kind) {
    if (CURLY_QUOTE.matcher(value).find()) {
      throw new IllegalArgumentException("use straight quotes, or none");
    } else if (value.startsWith("\"") || value.startsWith("'")) {
      throw new IllegalArgumentException("the value must end with the quote that it begins with");
    } else if (value.matches("[=>].*")) {
      throw new IllegalArgumentException("expected 'name = value', with one equals sign");
    } else if (value.matches("(.*\\h)?\\\\")) {
      throw new IllegalArgumentException("a value cannot go on in the next line");
    } else if (kind == Kind.LIST && value.matches("\\[[^]]*[^]:.\\p{XDigit}].*]")) {
      throw new IllegalArgumentException("write a list without brackets");
    } else if (kind == Kind.PATH && NO_PATH.matcher(value).matches()) {
      throw new IllegalArgumentException(
          "this does not look like a path; leave the line out, or put the path in quotes");
    }
  }

  private static String expand(String value, Pattern variables, Map<String, String> environment) {
    return variables
        .matcher(value)
        .replaceAll(
            found -> {
              String setting = environment.getOrDefault(found.group().replaceAll("[${}%]", ""), "");
              if (setting.isEmpty()) {
                throw new IllegalArgumentException(
                    "the value names a variable that is not set; in single quotes it is taken as it is");
              }
              return Matcher.quoteReplacement(setting);
            });
  }
}
