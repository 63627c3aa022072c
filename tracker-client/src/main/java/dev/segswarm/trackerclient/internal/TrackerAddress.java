package dev.segswarm.trackerclient.internal;

import java.net.URI;
import java.util.regex.Pattern;

/**
 * Where a tracker listens.
 *
 * @param host a name or an address; IPv6 in brackets
 * @param target the path and query, which may hold a token and so are never shown
 */
record TrackerAddress(boolean secure, String host, int port, String target) {
  /** {@link URI} finds no host in names with an underscore, which container networks do use. */
  private static final Pattern AUTHORITY =
      Pattern.compile("(?:.*@)?(\\[[^\\]]+]|[^:@]+)(?::(\\d{0,5}))?");

  static TrackerAddress of(URI tracker) {
    URI url = URI.create(tracker.toASCIIString());
    boolean secure = "wss".equalsIgnoreCase(url.getScheme());
    var authority = AUTHORITY.matcher(url.getRawAuthority() == null ? "" : url.getRawAuthority());
    if (!(secure || "ws".equalsIgnoreCase(url.getScheme())) || !authority.matches()) {
      throw new IllegalArgumentException(
          "A tracker's URL must start with ws:// or wss:// and name a host");
    }
    String digits = authority.group(2);
    int port = digits == null || digits.isEmpty() ? usualPort(secure) : Integer.parseInt(digits);
    String path = url.getRawPath().isEmpty() ? "/" : url.getRawPath();
    String query = url.getRawQuery() == null ? "" : "?" + url.getRawQuery();
    return new TrackerAddress(secure, authority.group(1), port, path + query);
  }

  private static int usualPort(boolean secure) {
    return secure ? 443 : 80;
  }

  /** The value of the {@code Host} header. */
  String authority() {
    return port == usualPort(secure) ? host : host + ":" + port;
  }

  @Override
  public String toString() {
    return authority();
  }
}
