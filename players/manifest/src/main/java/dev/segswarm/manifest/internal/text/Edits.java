package dev.segswarm.manifest.internal.text;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Replacements in a text, in any order. One that starts inside an earlier one is dropped. */
public final class Edits {
  private record Edit(int start, int end, String replacement) {}

  private final String text;
  private final List<Edit> edits = new ArrayList<>();
  private long length;

  public Edits(String text) {
    this.text = text;
    length = text.length();
  }

  public void replace(int start, int end, String replacement) {
    edits.add(new Edit(start, end, replacement));
    length += replacement.length() - (end - start);
  }

  public void insert(int position, String insertion) {
    replace(position, position, insertion);
  }

  public boolean isEmpty() {
    return edits.isEmpty();
  }

  /** The length of the result, if no edits overlap. */
  public long length() {
    return length;
  }

  /** The text with the edits made. */
  public String apply() {
    edits.sort(Comparator.comparingInt(Edit::start).thenComparingInt(Edit::end));
    StringBuilder result = new StringBuilder((int) Math.max(0, length));
    int done = 0;
    for (Edit edit : edits) {
      if (edit.start >= done) {
        result.append(text, done, edit.start).append(edit.replacement);
        done = edit.end;
      }
    }
    return result.append(text, done, text.length()).toString();
  }
}
