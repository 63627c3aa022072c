package dev.segswarm.core.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.core.LoadException;
import java.io.ByteArrayOutputStream;
import java.net.IDN;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** URLs as people and packagers type them. Any thread may use this. */
public final class Urls {
  private static final Pattern START = Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*:)?//([^/?#]*)");
  private static final Pattern QUERY = Pattern.compile("[?#]");
  private static final Pattern PORT = Pattern.compile(":[0-9]*$");
  private static final String PLAIN = "-._~!$&'()*+,;=:@/?";
  private static final HexFormat HEX = HexFormat.of().withUpperCase();
  private static final int MAX_SHOWN = 300;

  private Urls() {}

  /**
   * Escapes what may not stand in a URL, absolute or relative, and drops its fragment. Escapes that
   * are there already stay as they are, since signed URLs depend on every byte.
   */
  public static String escape(String url) {
    String text = url.strip();
    int fragment = text.indexOf('#');
    text = fragment < 0 ? text : text.substring(0, fragment);
    StringBuilder out = new StringBuilder(text.length() + 16);
    Matcher start = START.matcher(text);
    if (start.lookingAt()) {
      String authority = start.group(2);
      int at = authority.lastIndexOf('@');
      out.append(text, 0, start.start(2));
      if (at >= 0) {
        escape(authority.substring(0, at).replace("@", "%40"), out);
        out.append('@');
      }
      out.append(asciiHost(authority.substring(at + 1)));
      text = text.substring(start.end());
    }
    escape(text, out);
    return out.toString();
  }

  /** An http or https URL, escaped where it has to be. Anything else is refused. */
  public static URI parse(String url) throws LoadException {
    URI uri;
    try {
      uri = new URI(escape(url));
    } catch (URISyntaxException e) {
      // The exception's own message would show the query.
      throw refused(url, "is not a URL: " + e.getReason().toLowerCase(Locale.ROOT));
    }
    if (!"http".equalsIgnoreCase(uri.getScheme()) && !isSecure(uri)) {
      throw refused(url, "is not an http:// or https:// URL");
    }
    if (uri.getHost() == null || uri.getPort() > 65_535) {
      throw refused(url, "has no valid host and port; a host has letters, digits, '-' and '.'");
    }
    return uri;
  }

  /** The URL for a log or a message: also without any part of its path that looks like a token. */
  public static String redact(String url) {
    String[] parts = withoutCredentials(url).split("/", -1);
    for (int i = START.matcher(url.strip()).lookingAt() ? 3 : 0; i < parts.length; i++) {
      parts[i] = Tokens.looksSecret(parts[i]) ? "..." : parts[i];
    }
    return String.join("/", parts);
  }

  /** The URL without user, password, query or control characters. */
  public static String withoutCredentials(String url) {
    String text = QUERY.split(url.strip(), 2)[0];
    Matcher start = START.matcher(text);
    if (start.lookingAt()) {
      int from = start.start(2);
      int end = start.end(2);
      // A password with a raw '/', '?' or '#' looks like a host with a port that is no number.
      String host = PORT.matcher(text.substring(from, end)).replaceFirst("");
      host = host.substring(host.lastIndexOf('@') + 1);
      if (host.contains(":") && !host.startsWith("[") && url.contains("@")) {
        return text.substring(0, from) + "...";
      }
      int at = text.lastIndexOf('@', end - 1);
      text = at < from ? text : text.substring(0, from) + text.substring(at + 1);
    }
    StringBuilder shown = new StringBuilder();
    text.codePoints()
        .limit(MAX_SHOWN)
        .forEach(c -> shown.appendCodePoint(Character.isISOControl(c) ? '?' : c));
    return shown.length() < text.length() ? shown + "..." : shown.toString();
  }

  /** Undoes percent escapes, as UTF-8. A '+' or a stray '%' stays. */
  public static String decode(String text) {
    return text.indexOf('%') < 0 ? text : new String(decodeBytes(text), UTF_8);
  }

  static byte[] decodeBytes(String text) {
    byte[] raw = text.getBytes(UTF_8);
    ByteArrayOutputStream out = new ByteArrayOutputStream(raw.length);
    for (int i = 0; i < raw.length; i++) {
      if (isEscape(raw, i)) {
        out.write(HexFormat.fromHexDigit(raw[i + 1]) << 4 | HexFormat.fromHexDigit(raw[i + 2]));
        i += 2;
      } else {
        out.write(raw[i]);
      }
    }
    return out.toByteArray();
  }

  /** Where a redirect leads. {@link URI#resolve} alone gets a lone query wrong. */
  static URI resolve(URI base, String location) throws LoadException {
    String reference = escape(location);
    String root = base.getScheme() + "://" + base.getRawAuthority();
    String path = base.getRawPath().isEmpty() ? "/" : base.getRawPath();
    if (reference.startsWith("?")) {
      return parse(root + path + reference);
    }
    try {
      return reference.isEmpty()
          ? base
          : parse(new URI(root + path).resolve(new URI(reference)).toString());
    } catch (URISyntaxException e) {
      throw refused(location, "is not a URL: " + e.getReason().toLowerCase(Locale.ROOT));
    }
  }

  static URI withoutUser(URI url) {
    String user = url.getRawUserInfo();
    return user == null
        ? url
        : URI.create(url.toString().replaceFirst(Pattern.quote("//" + user + "@"), "//"));
  }

  /** Whether what was meant for one URL may go to another: same server, or its https twin. */
  public static boolean sharesCredentials(URI meant, URI other) {
    boolean same = isSecure(meant) == isSecure(other) && port(meant) == port(other);
    boolean upgrade = isSecure(other) && port(meant) == 80 && port(other) == 443;
    return host(meant).equals(host(other)) && (same || upgrade);
  }

  static boolean isSecure(URI url) {
    return "https".equalsIgnoreCase(url.getScheme());
  }

  static String host(URI url) {
    return String.valueOf(url.getHost()).toLowerCase(Locale.ROOT);
  }

  private static int port(URI url) {
    return url.getPort() >= 0 ? url.getPort() : isSecure(url) ? 443 : 80;
  }

  private static void escape(String text, StringBuilder out) {
    byte[] raw = text.getBytes(UTF_8);
    for (int i = 0; i < raw.length; i++) {
      int c = raw[i];
      if (c > 0 && (Character.isLetterOrDigit(c) || PLAIN.indexOf(c) >= 0 || isEscape(raw, i))) {
        out.append((char) c);
      } else {
        HEX.toHexDigits(out.append('%'), raw[i]);
      }
    }
  }

  private static boolean isEscape(byte[] raw, int at) {
    return raw[at] == '%'
        && at + 2 < raw.length
        && HexFormat.isHexDigit(raw[at + 1])
        && HexFormat.isHexDigit(raw[at + 2]);
  }

  private static String asciiHost(String hostAndPort) {
    if (hostAndPort.chars().allMatch(c -> c < 0x80)) {
      return hostAndPort;
    }
    String host = PORT.matcher(hostAndPort).replaceFirst("");
    try {
      return IDN.toASCII(host) + hostAndPort.substring(host.length());
    } catch (IllegalArgumentException e) {
      return hostAndPort;
    }
  }

  private static LoadException refused(String url, String why) {
    return new LoadException(LoadException.Code.REFUSED, url, "'" + redact(url) + "' " + why);
  }
}
