package org.teavm.classlib.java.util.regex;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSBody;
import org.teavm.jso.JSObject;

/** {@code Matcher}. */
public final class TMatcher implements TMatchResult {
  private final TPattern pattern;
  private String input;
  private @Nullable JSObject match;
  private TPattern.Mode mode = TPattern.Mode.ANYWHERE;
  private int regionStart;
  private int next;
  private int appended;

  TMatcher(TPattern pattern, String input) {
    this.pattern = pattern;
    this.input = input;
  }

  public static String quoteReplacement(String text) {
    return text.replace("\\", "\\\\").replace("$", "\\$");
  }

  /** Unlike the JDK's, {@code ^} does not match at the region's start. */
  public TMatcher region(int start, int end) {
    input = input.substring(0, end);
    regionStart = start;
    next = start;
    return this;
  }

  public boolean matches() {
    return search(TPattern.Mode.WHOLE, regionStart);
  }

  public boolean lookingAt() {
    return search(TPattern.Mode.START, regionStart);
  }

  public boolean find() {
    return search(TPattern.Mode.ANYWHERE, next);
  }

  public boolean find(int from) {
    return search(TPattern.Mode.ANYWHERE, from);
  }

  public Stream<TMatchResult> results() {
    List<TMatchResult> results = new ArrayList<>();
    while (find()) {
      TMatcher result = new TMatcher(pattern, input);
      result.match = match;
      results.add(result);
    }
    return results.stream();
  }

  @Override
  public int start() {
    return indexOf(match());
  }

  @Override
  public int end() {
    return start() + group().length();
  }

  @Override
  public int start(int group) {
    return group == 0 ? start() : startOf(exec(pattern.create(mode, "d"), input, start()), group);
  }

  @Override
  public int end(int group) {
    String text = group(group);
    return text == null ? -1 : start(group) + text.length();
  }

  @Override
  public String group() {
    return Objects.requireNonNull(group(0));
  }

  @Override
  public @Nullable String group(int group) {
    Objects.checkIndex(group, groupCount() + 1);
    return groupOf(match(), group);
  }

  public @Nullable String group(String name) {
    return group(pattern.syntax().groupNumber(name));
  }

  @Override
  public int groupCount() {
    return pattern.syntax().groupCount();
  }

  public String replaceAll(String replacement) {
    return replaceAll(result -> replacement);
  }

  public String replaceAll(Function<TMatchResult, String> replacer) {
    StringBuilder out = new StringBuilder();
    for (rewind(); find(); ) {
      appendReplacement(out, replacer.apply(this));
    }
    return appendTail(out).toString();
  }

  public String replaceFirst(String replacement) {
    StringBuilder out = new StringBuilder();
    rewind();
    if (find()) {
      appendReplacement(out, replacement);
    }
    return appendTail(out).toString();
  }

  public TMatcher appendReplacement(StringBuilder out, String replacement) {
    out.append(input, appended, start());
    for (int i = 0; i < replacement.length(); i++) {
      char c = replacement.charAt(i);
      if (c == '$') {
        out.append(Objects.requireNonNullElse(group(replacement.charAt(++i) - '0'), ""));
      } else {
        out.append(c == '\\' ? replacement.charAt(++i) : c);
      }
    }
    appended = end();
    return this;
  }

  public StringBuilder appendTail(StringBuilder out) {
    return out.append(input, appended, input.length());
  }

  private void rewind() {
    next = 0;
    appended = 0;
  }

  private boolean search(TPattern.Mode how, int from) {
    mode = how;
    match = exec(pattern.regExp(how), input, from);
    if (match != null) {
      // Unicode mode would step back from the middle of a pair, and find the same place again.
      boolean atPair = end() < input.length() && Character.isHighSurrogate(input.charAt(end()));
      next = end() + (end() > start() ? 0 : atPair ? 2 : 1);
    }
    return match != null;
  }

  private JSObject match() {
    if (match == null) {
      throw new IllegalStateException("No match found");
    }
    return match;
  }

  @JSBody(
      params = {"regExp", "text", "from"},
      script = "regExp.lastIndex = from; return regExp.exec(text)")
  private static native @Nullable JSObject exec(JSObject regExp, String text, int from);

  @JSBody(params = "match", script = "return match.index")
  private static native int indexOf(JSObject match);

  @JSBody(
      params = {"match", "group"},
      script =
          "return !group ? match[0] : match.groups['g' + group] === undefined"
              + " ? null : match.groups['g' + group]")
  private static native @Nullable String groupOf(JSObject match, int group);

  @JSBody(
      params = {"match", "group"},
      script = "return (match.indices.groups['g' + group] || [-1])[0]")
  private static native int startOf(@Nullable JSObject match, int group);
}
