package dev.segswarm.manifest.internal.text;

import java.util.ArrayList;
import java.util.List;

/** The first few faults that a reader passes over. */
public final class Warnings {
  private static final int MOST = 10;

  private final String text;
  private final List<String> messages = new ArrayList<>();

  public Warnings(String text) {
    this.text = text;
  }

  public void add(int position, String message) {
    if (messages.size() < MOST) {
      messages.add(Refusals.at(text, position, message));
    }
  }

  public List<String> list() {
    return List.copyOf(messages);
  }
}
