package org.teavm.classlib.java.util;

/** {@code Locale}. Portable code formats nothing for people, so there is only the root. */
public final class TLocale {
  public static final TLocale ROOT = new TLocale();

  private TLocale() {}
}
