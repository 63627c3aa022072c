package dev.segswarm.manifest.internal.text;

import dev.segswarm.manifest.internal.model.ManifestException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Enough JSON for a steering server's answer, as this module has no libraries. */
final class Json {
  private static final int DEEPEST = 16;

  private final String text;
  private int at;

  private Json(String text) {
    this.text = text;
  }

  /** Maps, lists and strings. Numbers and literals stay strings. */
  static Object parse(String text) throws ManifestException {
    return new Json(text).value(0);
  }

  private Object value(int depth) throws ManifestException {
    if (depth > DEEPEST) {
      throw Refusals.overLimit("the steering answer's depth", DEEPEST, "levels");
    }
    if (take('{')) {
      Map<String, Object> members = new LinkedHashMap<>();
      while (!take('}')) {
        String name = string();
        expect(':');
        members.put(name, value(depth + 1));
        take(',');
      }
      return members;
    }
    if (take('[')) {
      List<Object> items = new ArrayList<>();
      while (!take(']')) {
        items.add(value(depth + 1));
        take(',');
      }
      return items;
    }
    int start = at;
    while (Character.isLetterOrDigit(peek()) || "+-.".indexOf(peek()) >= 0) {
      at++;
    }
    return at > start ? text.substring(start, at) : string();
  }

  private String string() throws ManifestException {
    expect('"');
    StringBuilder value = new StringBuilder();
    for (char c = next(); c != '"'; c = next()) {
      value.append(c == '\\' ? escaped() : c);
    }
    return value.toString();
  }

  private char escaped() throws ManifestException {
    char c = next();
    if (c != 'u') {
      int control = "bfnrt".indexOf(c);
      return control < 0 ? c : "\b\f\n\r\t".charAt(control);
    }
    int code = 0;
    for (int i = 0; i < 4; i++) {
      int digit = Character.digit(next(), 16);
      if (digit < 0) {
        throw fault();
      }
      code = code * 16 + digit;
    }
    return (char) code;
  }

  private void expect(char c) throws ManifestException {
    if (!take(c)) {
      throw fault();
    }
  }

  private boolean take(char c) throws ManifestException {
    while (Encodings.isBlank(peek())) {
      at++;
    }
    boolean found = peek() == c;
    at += found ? 1 : 0;
    return found;
  }

  private char next() throws ManifestException {
    char c = peek();
    at++;
    return c;
  }

  private char peek() throws ManifestException {
    if (at >= text.length()) {
      throw fault();
    }
    return text.charAt(at);
  }

  private ManifestException fault() {
    return Refusals.malformed(text, at, "the steering server's answer is not JSON");
  }
}
