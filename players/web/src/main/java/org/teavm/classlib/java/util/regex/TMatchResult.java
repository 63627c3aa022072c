package org.teavm.classlib.java.util.regex;

import org.jspecify.annotations.Nullable;

/** {@code MatchResult}. */
public interface TMatchResult {
  int start();

  int start(int group);

  int end();

  int end(int group);

  String group();

  @Nullable String group(int group);

  int groupCount();
}
