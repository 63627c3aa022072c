package dev.segswarm.web.internal.jdk;

import dev.segswarm.common.internal.Urls;
import java.util.HashMap;
import java.util.Map;

/**
 * Rewrites a Java regular expression as the source and flags of a {@code RegExp} in Unicode mode.
 * Group n gets the name {@code gn}, because possessive quantifiers are imitated with groups of
 * their own. Syntax that has no counterpart is left for {@code RegExp} to refuse.
 */
public final class RegexSyntax {
  private static final String SYNTAX_CHARACTERS = "^$\\.*+?()[]{}|/";

  private final String pattern;
  private final StringBuilder out = new StringBuilder();
  private final Map<String, Integer> names = new HashMap<>();
  private String flags = "u";
  private int at;
  private int groups;
  private int atomicGroups;

  /** Flags such as {@code (?i)} count only at the start. */
  public RegexSyntax(String pattern) {
    this.pattern = pattern;
    int end = pattern.indexOf(')');
    if (pattern.startsWith("(?") && end > 2 && "ims".indexOf(pattern.charAt(2)) >= 0) {
      boolean scoped = pattern.lastIndexOf(':', end) >= 0;
      flags += scoped ? "" : pattern.substring(2, end);
      at = scoped ? 0 : end + 1;
    }
    sequence();
  }

  public String source() {
    return out.toString();
  }

  public String flags() {
    return flags;
  }

  public int groupCount() {
    return groups;
  }

  /** The number of a named group. */
  public int groupNumber(String name) {
    Integer number = names.get(name);
    if (number == null) {
      throw new IllegalArgumentException("No group with name <" + name + ">");
    }
    return number;
  }

  /** Up to the end of the pattern, or of the group that is open. */
  private void sequence() {
    while (at < pattern.length() && pattern.charAt(at) != ')') {
      int start = out.length();
      char c = pattern.charAt(at++);
      switch (c) {
        case '(' -> group(start);
        case '[' -> characterClass();
        case '\\' -> escape(false);
        case ']', '}' -> out.append('\\').append(c);
        default -> out.append(c);
      }
      quantifier(start);
    }
  }

  private void group(int start) {
    boolean atomic = skip("?>");
    out.append('(');
    if (atomic) {
      out.append("?:");
    } else if (pattern.startsWith("?<=", at) || pattern.startsWith("?<!", at)) {
      out.append(pattern, at, at += 3);
    } else if (skip("?<")) {
      names.put(until('>'), ++groups);
      out.append("?<g").append(groups).append('>');
    } else if (pattern.startsWith("?", at)) {
      out.append(pattern, at, at += 2);
    } else {
      out.append("?<g").append(++groups).append('>');
    }
    sequence();
    out.append(skip(")") ? ")" : "");
    if (atomic) {
      makeAtomic(start);
    }
  }

  private void quantifier(int start) {
    if (skip("{")) {
      out.append('{').append(until('}')).append('}');
    } else if (at < pattern.length() && "*+?".indexOf(pattern.charAt(at)) >= 0) {
      out.append(pattern.charAt(at++));
    } else {
      return;
    }
    if (skip("?")) {
      out.append('?');
    } else if (skip("+")) {
      makeAtomic(start);
    }
  }

  /** A look-ahead never gives back what it has matched, and a back-reference then takes that. */
  private void makeAtomic(int start) {
    String name = "<a" + ++atomicGroups + ">";
    out.insert(start, "(?:(?=(?" + name).append("))\\k").append(name).append(')');
  }

  private void characterClass() {
    out.append(skip("^") ? "[^" : "[").append(skip("]") ? "\\]" : "");
    while (!skip("]")) {
      char c = pattern.charAt(at++);
      if (c == '\\') {
        escape(true);
      } else if (c == '[' || (c == '&' && pattern.startsWith("&", at))) {
        throw new IllegalArgumentException("a page cannot combine classes, as in " + pattern);
      } else {
        out.append(c);
      }
    }
    out.append(']');
  }

  private void escape(boolean inClass) {
    char c = pattern.charAt(at++);
    String set =
        switch (c) {
          case 's' -> " \\t-\\r";
          case 'h' -> "\\t\\p{Zs}";
          case 'p' -> skip("{") ? property(until('}')) : "\\p";
          default -> "";
        };
    if (!set.isEmpty()) {
      out.append(inClass ? set : "[" + set + "]");
    } else if (c == 'Q') {
      int end = (pattern + "\\E").indexOf("\\E", at);
      pattern.substring(at, end).chars().forEach(each -> literal((char) each));
      at = Math.min(pattern.length(), end + 2);
    } else if (c == 'A' || c == 'z') {
      out.append(c == 'A' ? "(?<![^])" : "(?![^])");
    } else if (c == 'R') {
      out.append("(?:\\r\\n|[\\n-\\r\\x85\\u2028\\u2029])");
    } else if (c >= '1' && c <= '9') {
      out.append("\\k<g").append(c).append('>');
    } else if (Urls.isAlphanumeric(c) || (inClass && c == '-')) {
      out.append('\\').append(c);
    } else {
      literal(c);
    }
  }

  private void literal(char c) {
    out.append(SYNTAX_CHARACTERS.indexOf(c) >= 0 ? "\\" : "").append(c);
  }

  private static String property(String name) {
    return switch (name) {
      case "XDigit" -> "0-9A-Fa-f";
      case "Alpha" -> "A-Za-z";
      case "Alnum" -> "0-9A-Za-z";
      case "Cntrl" -> "\\x00-\\x1f\\x7f";
      default -> "\\p{" + name + "}";
    };
  }

  private boolean skip(String text) {
    boolean found = pattern.startsWith(text, at);
    at += found ? text.length() : 0;
    return found;
  }

  private String until(char end) {
    String text = pattern.substring(at, pattern.indexOf(end, at));
    at += text.length() + 1;
    return text;
  }
}
