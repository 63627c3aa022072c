package org.teavm.classlib.java.util;

import java.util.ArrayList;
import java.util.List;

/** {@code StringJoiner}. */
public final class TStringJoiner {
  private final List<String> items = new ArrayList<>();
  private final CharSequence delimiter;
  private final CharSequence prefix;
  private final CharSequence suffix;

  public TStringJoiner(CharSequence delimiter) {
    this(delimiter, "", "");
  }

  public TStringJoiner(CharSequence delimiter, CharSequence prefix, CharSequence suffix) {
    this.delimiter = delimiter;
    this.prefix = prefix;
    this.suffix = suffix;
  }

  public TStringJoiner add(CharSequence item) {
    items.add(String.valueOf(item));
    return this;
  }

  public int length() {
    return toString().length();
  }

  @Override
  public String toString() {
    return prefix + String.join(delimiter, items) + suffix;
  }
}
