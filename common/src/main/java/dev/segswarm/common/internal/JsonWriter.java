package dev.segswarm.common.internal;

import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes JSON on one line. {@link #toString} gives what has been written. */
public final class JsonWriter {
  private final StringBuilder out = new StringBuilder();
  private final boolean asciiOnly;
  private boolean commaNeeded;

  private JsonWriter(boolean asciiOnly) {
    this.asciiOnly = asciiOnly;
  }

  /** Escapes only what JSON demands, as browsers do on the wire. */
  public static JsonWriter unicode() {
    return new JsonWriter(false);
  }

  /** Escapes all but ASCII, so that the encoding of a terminal or a file does not matter. */
  public static JsonWriter ascii() {
    return new JsonWriter(true);
  }

  public JsonWriter beginObject() {
    return open('{');
  }

  public JsonWriter endObject() {
    return close('}');
  }

  public JsonWriter beginArray() {
    return open('[');
  }

  public JsonWriter endArray() {
    return close(']');
  }

  /** Starts a field, whose value must be written next. */
  public JsonWriter name(String name) {
    value(name).out.append(':');
    commaNeeded = false;
    return this;
  }

  public JsonWriter field(String name, @Nullable Object value) {
    return name(name).value(value);
  }

  /**
   * Writes null, a string, a number, a boolean, an enum constant in lower case, or a map or an
   * iterable of these. JSON has no infinity and no NaN, so they become strings.
   */
  public JsonWriter value(@Nullable Object value) {
    if (value instanceof Map<?, ?> fields) {
      beginObject();
      fields.forEach((name, each) -> field(String.valueOf(name), each));
      return endObject();
    }
    if (value instanceof Iterable<?> items) {
      beginArray();
      items.forEach(this::value);
      return endArray();
    }
    separate();
    if (value instanceof String text) {
      quote(text);
    } else if (value instanceof Enum<?> constant) {
      quote(constant.toString().toLowerCase(Locale.ROOT));
    } else if (value instanceof Number number && !Double.isFinite(number.doubleValue())) {
      quote(number.toString());
    } else if (value == null || value instanceof Number || value instanceof Boolean) {
      out.append(value);
    } else {
      throw new IllegalArgumentException("JSON has no form for a " + value.getClass().getName());
    }
    commaNeeded = true;
    return this;
  }

  @Override
  public String toString() {
    return out.toString();
  }

  private JsonWriter open(char sign) {
    separate();
    out.append(sign);
    commaNeeded = false;
    return this;
  }

  private JsonWriter close(char sign) {
    out.append(sign);
    commaNeeded = true;
    return this;
  }

  private void separate() {
    if (commaNeeded) {
      out.append(',');
    }
  }

  private void quote(String text) {
    out.append('"');
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      int named = c > '\\' ? -1 : "\"\\\b\f\n\r\t".indexOf(c);
      if (named >= 0) {
        out.append('\\').append("\"\\bfnrt".charAt(named));
      } else if (c < ' ' || (asciiOnly && c > '~')) {
        Hex.appendUpperCase(Hex.appendUpperCase(out.append("\\u"), c >> 8), c);
      } else {
        out.append(c);
      }
    }
    out.append('"');
  }
}
