package dev.segswarm.common.internal;

import java.net.URI;
import java.util.regex.Pattern;

/**
 * A host whose streams anyone may ask for. Immutable.
 *
 * @param port -1 for any
 */
public record AllowedHost(String host, int port) {
  private static final Pattern FORM = Pattern.compile("[^/?#@*\\s]+");

  /** Reads {@code host} or {@code host:port}. */
  public static AllowedHost parse(String text) {
    String problem = "an allowed host has the form cdn.example.com or cdn.example.com:8443";
    if (!FORM.matcher(text).matches()) {
      throw new IllegalArgumentException(problem);
    }
    try {
      URI url = HttpUrls.parse("http://" + text);
      return new AllowedHost(HttpUrls.host(url), HttpUrls.statedPort(url));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(problem, e);
    }
  }

  public boolean covers(URI url) {
    return host.equalsIgnoreCase(HttpUrls.host(url)) && (port < 0 || port == HttpUrls.port(url));
  }
}
