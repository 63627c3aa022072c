package dev.segswarm.common.internal;

import org.jspecify.annotations.Nullable;

/**
 * Reads JSON one value at a time, so that what a stranger sends beside the wanted fields takes no
 * memory. {@link Json#read} gives a whole value instead.
 */
public final class JsonReader {
  /** What a value is. */
  public enum Kind {
    OBJECT,
    ARRAY,
    STRING,
    /** A number, {@code true}, {@code false} or {@code null}. */
    LITERAL
  }

  /** Bounds the work of converting a number. No real one comes near it. */
  private static final int LONGEST_LITERAL = 1000;

  private final String text;
  private final int maxDepth;
  private final boolean lenient;
  private int at;
  private int depth;
  private boolean firstInContainer;

  private JsonReader(String text, int maxDepth, boolean lenient) {
    this.text = text;
    this.maxDepth = maxDepth;
    this.lenient = lenient;
  }

  /** Takes only what RFC 8259 allows, with up to {@code maxDepth} objects and arrays nested. */
  public static JsonReader strict(String text, int maxDepth) {
    return new JsonReader(text, maxDepth, false);
  }

  /**
   * Also takes what people write by hand: a comma too many or too few, words without quotes as
   * values, unknown escapes, line breaks in strings, pasted blanks, and anything after the end.
   */
  public static JsonReader lenient(String text, int maxDepth) {
    return new JsonReader(text, maxDepth, true);
  }

  /** The kind of the next value, which stays unread. */
  public Kind peek() throws JsonException {
    return switch (nextSign()) {
      case '{' -> Kind.OBJECT;
      case '[' -> Kind.ARRAY;
      case '"' -> Kind.STRING;
      default -> Kind.LITERAL;
    };
  }

  /** Enters an object. {@link #nextName} leads through it. */
  public void beginObject() throws JsonException {
    enter('{');
  }

  /** The name of the next field, whose value must be read next. Null leaves the object. */
  public @Nullable String nextName() throws JsonException {
    if (!hasMore('}')) {
      return null;
    }
    String name = string();
    expect(':');
    return name;
  }

  /** Enters an array. {@link #nextItem} leads through it. */
  public void beginArray() throws JsonException {
    enter('[');
  }

  /** Whether another item follows, which must be read next. False leaves the array. */
  public boolean nextItem() throws JsonException {
    return hasMore(']');
  }

  /** Reads a value, which must be a string. */
  public String string() throws JsonException {
    expect('"');
    StringBuilder unescaped = null;
    int from = at;
    for (char c = next(); c != '"'; c = next()) {
      if (c == '\\') {
        unescaped = unescaped == null ? new StringBuilder() : unescaped;
        unescaped.append(text, from, at - 1).append(escaped());
        from = at;
      } else if (c < ' ' && !lenient) {
        throw malformed();
      }
    }
    return unescaped == null
        ? text.substring(from, at - 1)
        : unescaped.append(text, from, at - 1).toString();
  }

  /** Reads any value, and gives it if it is a string. */
  public @Nullable String stringOrNull() throws JsonException {
    if (peek() == Kind.STRING) {
      return string();
    }
    skip();
    return null;
  }

  /** Reads any value, and gives it if it is a whole number that fits a long. */
  public long longOr(long otherwise) throws JsonException {
    if (peek() != Kind.LITERAL) {
      skip();
      return otherwise;
    }
    Long number = wholeNumber(literal());
    return number == null ? otherwise : number;
  }

  /** Passes over a value, but still checks it. */
  public void skip() throws JsonException {
    Kind kind = peek();
    if (kind == Kind.OBJECT) {
      beginObject();
      while (nextName() != null) {
        skip();
      }
    } else if (kind == Kind.ARRAY) {
      beginArray();
      while (nextItem()) {
        skip();
      }
    } else if (kind == Kind.STRING) {
      string();
    } else {
      literal();
    }
  }

  /** Checks that nothing follows the value that was read. */
  public void end() throws JsonException {
    skipBlanks();
    if (at < text.length() && !lenient) {
      throw malformed();
    }
  }

  /** The line that reading has reached, counted from 1. */
  public int line() {
    return TextDecoder.lineAt(text, at);
  }

  /** Reads a literal, as it is spelled. */
  String literal() throws JsonException {
    skipBlanks();
    int from = at;
    while (at < text.length() && isLiteralCharacter(text.charAt(at))) {
      at++;
    }
    String word = text.substring(from, at);
    boolean valid =
        isNumber(word) || word.equals("true") || word.equals("false") || word.equals("null");
    if (word.isEmpty() || word.length() > LONGEST_LITERAL || !(valid || lenient)) {
      throw malformed();
    }
    return word;
  }

  static @Nullable Long wholeNumber(String literal) {
    int sign = literal.startsWith("-") ? 1 : 0;
    if (afterDigits(literal, sign) != literal.length()) {
      return null;
    }
    try {
      return Long.parseLong(literal);
    } catch (NumberFormatException tooLarge) {
      return null;
    }
  }

  static boolean isNumber(String word) {
    int from = word.startsWith("-") ? 1 : 0;
    int end = word.startsWith("0", from) ? from + 1 : afterDigits(word, from);
    if (end > from && word.startsWith(".", end)) {
      from = end + 1;
      end = afterDigits(word, from);
    }
    if (end > from && (word.startsWith("e", end) || word.startsWith("E", end))) {
      from = word.startsWith("+", end + 1) || word.startsWith("-", end + 1) ? end + 2 : end + 1;
      end = afterDigits(word, from);
    }
    return end > from && end == word.length();
  }

  private static int afterDigits(String word, int from) {
    int end = from;
    while (end < word.length() && word.charAt(end) >= '0' && word.charAt(end) <= '9') {
      end++;
    }
    return end;
  }

  private static boolean isLiteralCharacter(char c) {
    return Urls.isAlphanumeric(c)
        || c == '+'
        || c == '-'
        || c == '.'
        || (c > 0x7F && !TextDecoder.isBlank(c));
  }

  private void enter(char opening) throws JsonException {
    expect(opening);
    if (++depth > maxDepth) {
      throw new JsonException("is nested more than " + maxDepth + " deep", line(), true);
    }
    firstInContainer = true;
  }

  private boolean hasMore(char closing) throws JsonException {
    boolean first = firstInContainer;
    firstInContainer = false;
    boolean comma = !first && take(',');
    if ((!comma || lenient) && take(closing)) {
      depth--;
      return false;
    }
    if (!first && !comma && !lenient) {
      throw malformed();
    }
    return true;
  }

  private char escaped() throws JsonException {
    char c = next();
    if (c == 'u') {
      int code = 0;
      for (int i = 0; i < 4; i++) {
        int digit = Hex.digit(next());
        if (digit < 0) {
          throw malformed();
        }
        code = code * 16 + digit;
      }
      return (char) code;
    }
    int known = "\"\\/bfnrt".indexOf(c);
    if (known < 0 && !lenient) {
      throw malformed();
    }
    return known < 0 ? c : "\"\\/\b\f\n\r\t".charAt(known);
  }

  private void expect(char sign) throws JsonException {
    if (!take(sign)) {
      throw malformed();
    }
  }

  private boolean take(char sign) throws JsonException {
    boolean found = nextSign() == sign;
    at += found ? 1 : 0;
    return found;
  }

  private char nextSign() throws JsonException {
    skipBlanks();
    if (at == text.length()) {
      throw malformed();
    }
    return text.charAt(at);
  }

  private char next() throws JsonException {
    if (at == text.length()) {
      throw malformed();
    }
    return text.charAt(at++);
  }

  private void skipBlanks() {
    while (at < text.length()
        && TextDecoder.isBlank(text.charAt(at))
        && (lenient || text.charAt(at) <= ' ')) {
      at++;
    }
  }

  private JsonException malformed() {
    int line = line();
    return new JsonException("is not valid JSON in line " + line, line, false);
  }
}
