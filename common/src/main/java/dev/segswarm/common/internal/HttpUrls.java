package dev.segswarm.common.internal;

import java.net.IDN;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;

/** Turns the text of a URL into a {@link URI} that can be requested, and compares their servers. */
public final class HttpUrls {
  /** What RFC 3986 allows in a path or a query, beside letters, digits and escapes. */
  private static final String PLAIN = "-._~!$&'()*+,;=:@/?";

  private HttpUrls() {}

  /**
   * An http or https URL, escaped where it has to be.
   *
   * @throws IllegalArgumentException for anything else, with a message that shows no secret
   */
  public static URI parse(String url) {
    URI uri;
    try {
      uri = new URI(escape(url));
    } catch (URISyntaxException e) {
      // The exception's own message would show the query.
      throw refused(url, "is not a URL: " + String.valueOf(e.getReason()).toLowerCase(Locale.ROOT));
    }
    if (!"http".equalsIgnoreCase(uri.getScheme()) && !isSecure(uri)) {
      throw refused(url, "is not an http:// or https:// URL");
    }
    if (uri.getHost() == null || uri.getPort() > 65_535) {
      throw refused(url, "has no valid host and port; a host has letters, digits, '-' and '.'");
    }
    return uri;
  }

  /**
   * Escapes what may not stand in a URL, absolute or relative, and drops its fragment. Escapes that
   * are there already stay as they are, since signed URLs depend on every byte.
   */
  public static String escape(String url) {
    String text = url.strip();
    int fragment = text.indexOf('#');
    text = fragment < 0 ? text : text.substring(0, fragment);
    int hostStart = Urls.schemeEnd(text) + 2;
    int pathStart = Urls.pathStart(text);
    if (pathStart < hostStart) {
      return escapePart(text);
    }
    String authority = text.substring(hostStart, pathStart);
    int at = authority.lastIndexOf('@');
    return text.substring(0, hostStart)
        + (at < 0 ? "" : escapePart(authority.substring(0, at).replace("@", "%40")) + "@")
        + asciiHost(authority.substring(at + 1))
        + escapePart(text.substring(pathStart));
  }

  /** A host, with or without a port, as DNS spells it. What is no name stays as it is. */
  public static String asciiHost(String hostAndPort) {
    if (hostAndPort.chars().allMatch(c -> c < 0x80)) {
      return hostAndPort;
    }
    String host = hostAndPort.replaceFirst(":[0-9]*$", "");
    try {
      return IDN.toASCII(host) + hostAndPort.substring(host.length());
    } catch (IllegalArgumentException notAName) {
      return hostAndPort;
    }
  }

  public static URI withoutUser(URI url) {
    return url.getRawUserInfo() == null ? url : URI.create(Urls.withoutUser(url.toString()));
  }

  /** Whether what was meant for one URL may go to another: the same server, also over https. */
  public static boolean sharesCredentials(URI meant, URI other) {
    boolean same = isSecure(meant) == isSecure(other) && port(meant) == port(other);
    boolean upgrade = isSecure(other) && port(meant) == 80 && port(other) == 443;
    return host(meant).equals(host(other)) && (same || upgrade);
  }

  public static boolean isSecure(URI url) {
    return "https".equalsIgnoreCase(url.getScheme());
  }

  /** The host in lower case. */
  public static String host(URI url) {
    return String.valueOf(url.getHost()).toLowerCase(Locale.ROOT);
  }

  private static int port(URI url) {
    return url.getPort() >= 0 ? url.getPort() : isSecure(url) ? 443 : 80;
  }

  private static String escapePart(String text) {
    return Urls.encode(text, c -> Urls.isAlphanumeric((char) c) || PLAIN.indexOf(c) >= 0);
  }

  private static IllegalArgumentException refused(String url, String why) {
    return new IllegalArgumentException("'" + Redaction.url(url) + "' " + why);
  }
}
