package dev.segswarm.common.internal;

import java.net.IDN;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns the text of a URL into a {@link URI} that can be requested, and compares their servers. */
public final class HttpUrls {
  /** What RFC 3986 allows in a path or a query, beside letters, digits and escapes. */
  private static final String PLAIN = "-._~!$&'()*+,;=:@/?";

  /** {@link URI} finds no host in a name with an underscore, which DNS and browsers allow. */
  private static final Pattern SERVER =
      Pattern.compile("(?:([^@]*)@)?([\\w.-]+|\\[[^\\]]+\\])(?::(\\d{0,5}))?");

  private HttpUrls() {}

  /**
   * An http or https URL, escaped where it has to be. Take its parts with the methods here: those
   * of the URI itself fail for some hosts.
   *
   * @throws IllegalArgumentException for anything else, with a message that shows no secret
   */
  public static URI parse(String url) {
    URI uri;
    try {
      uri = new URI(escape(Urls.withSlashes(url)));
    } catch (URISyntaxException e) {
      // The exception's own message would show the query.
      throw refused(url, "is not a URL: " + String.valueOf(e.getReason()).toLowerCase(Locale.ROOT));
    }
    if (!"http".equalsIgnoreCase(uri.getScheme()) && !isSecure(uri)) {
      throw refused(url, "is not an http:// or https:// URL");
    }
    Matcher server = SERVER.matcher(Objects.requireNonNullElse(uri.getRawAuthority(), ""));
    if (!server.matches() || statedPort(uri) > 65_535) {
      throw refused(
          url, "has no valid host and port; a host has letters, digits, '-', '_' and '.'");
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

  /**
   * The URL as a browser requests it, which may be more than {@link URI} allows. A signature covers
   * the query byte for byte, so there only what cannot be sent is escaped.
   *
   * @throws IllegalArgumentException as {@link #parse} does
   */
  public static String asRequested(String url) {
    URI uri = parse(url);
    String text = Urls.resolve("", Urls.withSlashes(url.strip().split("#", 2)[0]));
    String bare = Urls.withoutQuery(text);
    String path = bare.substring(Urls.pathStart(bare));
    return uri.getScheme()
        + "://"
        + uri.getRawAuthority()
        + (path.isEmpty() ? "/" : Urls.encode(path, c -> isPlain(c) || c == '[' || c == ']'))
        + Urls.encode(
            text.substring(bare.length()), c -> c > ' ' && c < 0x7f && "\"<>".indexOf(c) < 0);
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

  /** The user and password as they are written, if there are any. */
  public static @Nullable String user(URI url) {
    return partOfServer(url, 1);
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
    return Objects.requireNonNullElse(partOfServer(url, 2), "").toLowerCase(Locale.ROOT);
  }

  /** The port, be it the scheme's own. */
  public static int port(URI url) {
    return statedPort(url) >= 0 ? statedPort(url) : isSecure(url) ? 443 : 80;
  }

  /** The port, or -1 if the URL names none. */
  public static int statedPort(URI url) {
    String port = partOfServer(url, 3);
    return port == null || port.isEmpty() ? -1 : Integer.parseInt(port);
  }

  private static @Nullable String partOfServer(URI url, int group) {
    Matcher server = SERVER.matcher(Objects.requireNonNullElse(url.getRawAuthority(), ""));
    return server.matches() ? server.group(group) : null;
  }

  private static boolean isPlain(int c) {
    return Urls.isAlphanumeric((char) c) || PLAIN.indexOf(c) >= 0;
  }

  private static String escapePart(String text) {
    return Urls.encode(text, HttpUrls::isPlain);
  }

  private static IllegalArgumentException refused(String url, String why) {
    return new IllegalArgumentException("'" + Redaction.url(url) + "' " + why);
  }
}
