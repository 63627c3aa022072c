package org.teavm.classlib.java.net;

import dev.segswarm.common.internal.Urls;
import java.net.URISyntaxException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code URI}, as a URL's text cut into its parts. The browser checks the rest when it is used. */
public final class TURI {
  private static final Pattern PARTS =
      Pattern.compile(
          "(?s)(?:([A-Za-z][\\w+.-]*):)?"
              + "(?://((?:([^/?#]*)@)?(\\[[^/?#]*]|[^:/?#]+)?(?::(\\d{1,9})?)?)(?![^/?#]))?"
              + "([^?#]*)(?:\\?([^#]*))?(?:#.*)?");

  private final String text;
  private final Matcher parts;

  public TURI(String text) throws URISyntaxException {
    this.text = text;
    parts = PARTS.matcher(text);
    if (!parts.matches() || text.matches("(?s).*[\\x00-\\x20\"<>\\\\^`{|}].*")) {
      throw new URISyntaxException(text, "Illegal character");
    }
  }

  public static TURI create(String text) {
    try {
      return new TURI(text);
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  public @Nullable String getScheme() {
    return parts.group(1);
  }

  public @Nullable String getRawAuthority() {
    return parts.group(2);
  }

  public @Nullable String getRawUserInfo() {
    return parts.group(3);
  }

  public @Nullable String getHost() {
    return parts.group(4);
  }

  public int getPort() {
    return parts.group(5) == null ? -1 : Integer.parseInt(parts.group(5));
  }

  public @Nullable String getRawPath() {
    return parts.group(6);
  }

  public String getPath() {
    return Urls.decode(parts.group(6));
  }

  public @Nullable String getRawQuery() {
    return parts.group(7);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TURI that && text.equals(that.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return text;
  }
}
