package dev.segswarm.trackerclient.internal;

import java.net.URI;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a tracker is approached, beyond its URL. No error or text shows a header's value or the
 * proxy's password.
 *
 * @param headers sent with the WebSocket handshake
 * @param proxy an HTTP proxy that takes {@code CONNECT}, as {@code
 *     http://[USER:PASSWORD@]HOST:PORT}
 */
public record TrackerRoute(Map<String, String> headers, @Nullable URI proxy) {
  public static final TrackerRoute DIRECT = new TrackerRoute(Map.of(), null);

  /** Throws an {@link IllegalArgumentException} for what cannot be sent. */
  public TrackerRoute {
    headers = Map.copyOf(headers);
    headers.forEach(TrackerRoute::check);
    if (proxy != null && (!"http".equalsIgnoreCase(proxy.getScheme()) || proxy.getHost() == null)) {
      throw new IllegalArgumentException(
          "a tracker's proxy must be written http://[USER:PASSWORD@]HOST:PORT");
    }
  }

  private static void check(String name, String value) {
    if (!name.matches("[\\w!#$%&'*+.^`|~-]+")) {
      throw new IllegalArgumentException(
          "a tracker header's name must be one word, such as Origin");
    }
    if (name.matches("(?i)connection|upgrade|sec-websocket-.*|content-length|transfer-encoding")) {
      throw new IllegalArgumentException("the header " + name + " belongs to the WebSocket itself");
    }
    if (!value.matches("[\\t -~]*")) {
      throw new IllegalArgumentException("the header " + name + " must be one line of ASCII");
    }
  }

  @Override
  public String toString() {
    return "headers " + headers.keySet() + (proxy == null ? "" : " through " + proxy.getHost());
  }
}
