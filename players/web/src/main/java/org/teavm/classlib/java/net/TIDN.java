package org.teavm.classlib.java.net;

import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSBody;

/** {@code IDN}. */
public final class TIDN {
  private TIDN() {}

  public static String toASCII(String host) {
    String ascii = hostOf("http://" + host);
    if (ascii == null) {
      throw new IllegalArgumentException("not a host name");
    }
    return ascii;
  }

  @JSBody(
      params = "url",
      script = "try { return new URL(url).hostname } catch (error) { return null }")
  private static native @Nullable String hostOf(String url);
}
