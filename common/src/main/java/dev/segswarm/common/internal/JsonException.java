package dev.segswarm.common.internal;

import java.io.IOException;

/** JSON that cannot be used. The message never quotes the text, which may hold a token. */
public final class JsonException extends IOException {
  private static final long serialVersionUID = 1;

  private final int line;
  private final boolean tooDeep;

  JsonException(String message, int line, boolean tooDeep) {
    super(message);
    this.line = line;
    this.tooDeep = tooDeep;
  }

  /** Where reading stopped, counted from 1. It is 0 for valid JSON with a wrong field. */
  public int line() {
    return line;
  }

  /** Whether the text is nested more deeply than its reader allows. */
  public boolean tooDeep() {
    return tooDeep;
  }
}
