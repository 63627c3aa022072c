package dev.segswarm.manifest.internal.hls;

import dev.segswarm.common.internal.TextDecoder;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A tag's attribute list, with the position of each value. */
final class Attributes {
  private static final int MOST = 256;

  /** From {@code nameStart} to {@code after} is all of it; the value lacks its quotes. */
  record Attribute(int nameStart, int start, int end, int after) {}

  private final String text;
  private final Map<String, Attribute> byName = new HashMap<>();

  Attributes(String text, int start, int end) {
    this.text = text;
    int at = start;
    while (at < end && byName.size() < MOST) {
      int nameStart = at;
      while (at < end && text.charAt(at) != '=' && text.charAt(at) != ',') {
        at++;
      }
      if (at < end && text.charAt(at) == '=') {
        Attribute attribute = readValue(nameStart, at + 1, end);
        byName.putIfAbsent(text.substring(nameStart, at).strip(), attribute);
        at = attribute.after;
      } else {
        at++;
      }
    }
  }

  @Nullable Attribute find(String name) {
    return byName.get(name);
  }

  /** The value, or empty. */
  String get(String name) {
    Attribute attribute = byName.get(name);
    return attribute == null ? "" : text.substring(attribute.start, attribute.end);
  }

  boolean isYes(String name) {
    return get(name).equalsIgnoreCase("YES");
  }

  private Attribute readValue(int nameStart, int from, int limit) {
    int start = from;
    while (start < limit && TextDecoder.isBlank(text.charAt(start))) {
      start++;
    }
    boolean quoted = start < limit && text.charAt(start) == '"';
    start += quoted ? 1 : 0;
    int end = start;
    while (end < limit && text.charAt(end) != (quoted ? '"' : ',')) {
      end++;
    }
    int after = quoted && end < limit ? end + 1 : end;
    while (!quoted && end > start && TextDecoder.isBlank(text.charAt(end - 1))) {
      end--;
    }
    return new Attribute(nameStart, start, end, after);
  }
}
