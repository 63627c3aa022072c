package org.teavm.classlib.java.util.regex;

import dev.segswarm.web.internal.jdk.RegexSyntax;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSBody;
import org.teavm.jso.JSObject;

/** {@code Pattern}. It is compiled at its first use, since a page uses few of them. */
public final class TPattern {
  public static final int CASE_INSENSITIVE = 2;
  public static final int MULTILINE = 8;
  public static final int DOTALL = 32;

  /** The methods of {@code String} compile their pattern at every call. */
  private static final Map<String, TPattern> RECENT = new HashMap<>();

  private static final int MAX_RECENT = 256;

  private final String pattern;
  private final String flags;
  private final @Nullable JSObject[] compiled = new JSObject[Mode.values().length];
  private @Nullable RegexSyntax syntax;

  /** How much of the input a match must cover. */
  enum Mode {
    ANYWHERE,
    START,
    WHOLE
  }

  private TPattern(String pattern, String flags) {
    this.pattern = pattern;
    this.flags = flags;
  }

  public static TPattern compile(String pattern) {
    if (RECENT.size() == MAX_RECENT) {
      RECENT.clear();
    }
    return RECENT.computeIfAbsent(pattern, text -> new TPattern(text, ""));
  }

  public static TPattern compile(String pattern, int flags) {
    return new TPattern(
        pattern,
        ((flags & CASE_INSENSITIVE) == 0 ? "" : "i")
            + ((flags & MULTILINE) == 0 ? "" : "m")
            + ((flags & DOTALL) == 0 ? "" : "s"));
  }

  public static boolean matches(String pattern, CharSequence input) {
    return compile(pattern).matcher(input).matches();
  }

  public static String quote(String text) {
    return "\\Q" + text.replace("\\E", "\\E\\\\E\\Q") + "\\E";
  }

  public TMatcher matcher(CharSequence input) {
    return new TMatcher(this, input.toString());
  }

  public String[] split(CharSequence input) {
    return split(input, 0);
  }

  public String[] split(CharSequence input, int limit) {
    String text = input.toString();
    List<String> parts = new ArrayList<>();
    TMatcher match = matcher(text);
    int from = 0;
    while ((limit <= 0 || parts.size() < limit - 1) && match.find()) {
      if (match.end() > 0) {
        parts.add(text.substring(from, match.start()));
        from = match.end();
      }
    }
    parts.add(text.substring(from));
    while (limit == 0 && from > 0 && !parts.isEmpty() && parts.get(parts.size() - 1).isEmpty()) {
      parts.remove(parts.size() - 1);
    }
    return parts.toArray(new String[0]);
  }

  public String pattern() {
    return pattern;
  }

  @Override
  public String toString() {
    return pattern;
  }

  RegexSyntax syntax() {
    if (syntax == null) {
      syntax = new RegexSyntax(pattern);
    }
    return syntax;
  }

  JSObject regExp(Mode mode) {
    JSObject known = compiled[mode.ordinal()];
    if (known == null) {
      known = create(mode, "");
      compiled[mode.ordinal()] = known;
    }
    return known;
  }

  JSObject create(Mode mode, String moreFlags) {
    String source = "(?:" + syntax().source() + (mode == Mode.WHOLE ? ")(?![^])" : ")");
    return newRegExp(
        source, syntax().flags() + flags + moreFlags + (mode == Mode.ANYWHERE ? "g" : "y"));
  }

  @JSBody(
      params = {"source", "flags"},
      script = "return new RegExp(source, flags)")
  private static native JSObject newRegExp(String source, String flags);
}
