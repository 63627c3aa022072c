package dev.segswarm.manifest.internal.hls;

import dev.segswarm.common.internal.TextDecoder;

/** A cursor over a playlist's lines that are not blank, without their surrounding blanks. */
final class Lines {
  private final String text;
  private int lineStart;
  private int start;
  private int end;
  private int next;

  Lines(String text) {
    this.text = text;
  }

  boolean advance() {
    while (next < text.length()) {
      lineStart = next;
      int feed = text.indexOf('\n', next);
      start = next;
      end = feed < 0 ? text.length() : feed;
      next = feed < 0 ? end : feed + 1;
      while (start < end && TextDecoder.isBlank(text.charAt(start))) {
        start++;
      }
      while (end > start && TextDecoder.isBlank(text.charAt(end - 1))) {
        end--;
      }
      if (start < end) {
        return true;
      }
    }
    return false;
  }

  int start() {
    return start;
  }

  int end() {
    return end;
  }

  /** Where the following line starts. */
  int next() {
    return next;
  }

  boolean isIndented() {
    return start > lineStart;
  }

  boolean isUri() {
    return text.charAt(start) != '#';
  }

  boolean startsWith(String prefix) {
    return text.startsWith(prefix, start);
  }

  String line() {
    return text.substring(start, end);
  }

  /** The tag's name with its hash sign. */
  String tag() {
    return text.substring(start, colon()).stripTrailing();
  }

  int valueStart() {
    return Math.min(colon() + 1, end);
  }

  String value() {
    return text.substring(valueStart(), end).strip();
  }

  Attributes attributes() {
    return new Attributes(text, valueStart(), end);
  }

  private int colon() {
    int at = start;
    while (at < end && text.charAt(at) != ':') {
      at++;
    }
    return at;
  }
}
