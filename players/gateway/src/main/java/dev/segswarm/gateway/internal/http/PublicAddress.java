package dev.segswarm.gateway.internal.http;

import io.netty.handler.codec.http.HttpHeaders;
import java.util.regex.Pattern;

/**
 * Where a client sees the server's root, if a reverse proxy stands between them. Anyone can send
 * these headers, so they only ever shape the response to the request that carries them.
 */
final class PublicAddress {
  private static final Pattern PREFIX = Pattern.compile("(?:/[\\w~%@+=:-][\\w~%@+=:.-]*+){0,32}");
  private static final Pattern PORT = Pattern.compile("(?!80$|443$)\\d{1,5}");

  private PublicAddress() {}

  /**
   * The scheme, host, port and path prefix, without a last slash. A malformed header is ignored.
   *
   * @param direct the host and port under which the request reached this server
   */
  static String rootOf(HttpHeaders headers, String direct) {
    String scheme = forwarded(headers, "proto").equalsIgnoreCase("https") ? "https://" : "http://";
    String named = forwarded(headers, "host");
    String host = OwnNames.HOST.matcher(named).matches() ? named : direct;
    // 80 and 443 say nothing: behind a balancer that ends TLS, a proxy reports 80 for https.
    String port = nearest(headers, "x-forwarded-port");
    if (PORT.matcher(port).matches() && host.lastIndexOf(':') <= host.lastIndexOf(']')) {
      host += ":" + port;
    }
    // Each proxy of a chain adds its own prefix to the list.
    StringBuilder prefix = new StringBuilder();
    for (String part :
        String.join(",", headers.getAll("x-forwarded-prefix")).split("[,/\\s]+", -1)) {
      prefix.append(part.isEmpty() ? "" : "/").append(part);
    }
    return scheme + host + (PREFIX.matcher(prefix).matches() ? prefix : "");
  }

  /** A parameter of RFC 7239's header, or else of the older header of that name. */
  private static String forwarded(HttpHeaders headers, String name) {
    for (String pair : nearest(headers, "forwarded").split(";", -1)) {
      String[] parts = pair.strip().split("=", 2);
      if (parts.length == 2 && parts[0].equalsIgnoreCase(name)) {
        return parts[1].replace("\"", "");
      }
    }
    return nearest(headers, "x-forwarded-" + name);
  }

  /** The first of a header's values, which is that of the proxy nearest to the client. */
  private static String nearest(HttpHeaders headers, String name) {
    return headers.get(name, "").split(",", 2)[0].strip();
  }
}
