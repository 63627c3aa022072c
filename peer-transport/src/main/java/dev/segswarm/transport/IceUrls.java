package dev.segswarm.transport;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Brings STUN and TURN URLs into the one form that WebRTC accepts (RFC 7064 and RFC 7065). */
final class IceUrls {
  private static final String HOST_AND_PORT =
      "(?<server>(?:[a-z0-9_][a-z0-9._-]*|\\[[0-9a-f:.]+\\])(?::(?<port>\\d{1,5}))?)/?";
  private static final Pattern STUN =
      Pattern.compile("(?!turns?:|stuns:)(?:stun:(?://)?)?+" + HOST_AND_PORT);
  private static final Pattern TURN =
      Pattern.compile(
          "(?<scheme>turns?:)(?://)?" + HOST_AND_PORT + "(?<query>(?:\\?transport=(?:udp|tcp))?)");

  private IceUrls() {}

  static String stun(String url) {
    return "stun:" + match(STUN, url, "STUN", "stun:HOST[:PORT]").group("server");
  }

  static String turn(String url) {
    Matcher parts = match(TURN, url, "TURN", "turn:HOST[:PORT][?transport=udp|tcp]");
    return parts.group("scheme") + parts.group("server") + parts.group("query");
  }

  private static Matcher match(Pattern form, String url, String kind, String expected) {
    Matcher parts = form.matcher(url.strip().toLowerCase(Locale.ROOT));
    if (parts.matches() && isPort(parts.group("port") == null ? "3478" : parts.group("port"))) {
      return parts;
    }
    String shown = url.substring(url.lastIndexOf('@') + 1).replaceFirst("(?s)\\?.*", "?…");
    throw new IllegalArgumentException(
        "the " + kind + " server '" + shown + "' must be written " + expected);
  }

  private static boolean isPort(String digits) {
    int port = Integer.parseInt(digits);
    return port >= 1 && port <= 65535;
  }
}
