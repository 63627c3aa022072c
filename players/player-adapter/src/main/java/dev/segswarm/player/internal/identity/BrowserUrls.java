package dev.segswarm.player.internal.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.manifest.internal.model.Urls;
import java.net.IDN;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Spells a URL as a browser reports it for a response, which is what dialects 2.x hash. */
final class BrowserUrls {
  private static final Pattern PARTS =
      Pattern.compile("(?is)(https?)://([^/]*?)(?::0*(\\d*))?(/.*)?");

  private BrowserUrls() {}

  /** Without user, password, query and fragment. */
  static String responseUrl(String url) {
    String plain = Urls.withoutSecrets(Urls.resolve(url, url));
    Matcher parts = PARTS.matcher(plain);
    if (!parts.matches()) {
      return plain;
    }
    String scheme = parts.group(1).toLowerCase(Locale.ROOT);
    String port = Objects.requireNonNullElse(parts.group(3), "");
    boolean usualPort = port.isEmpty() || port.equals(scheme.equals("http") ? "80" : "443");
    String path = Objects.requireNonNullElse(parts.group(4), "/");
    return scheme + "://" + host(parts.group(2)) + (usualPort ? "" : ":" + port) + escaped(path);
  }

  private static String host(String host) {
    try {
      return IDN.toASCII(host).toLowerCase(Locale.ROOT);
    } catch (IllegalArgumentException notAName) {
      return host;
    }
  }

  private static String escaped(String path) {
    StringBuilder result = new StringBuilder();
    for (byte b : path.getBytes(UTF_8)) {
      if (b <= ' ' || b == 0x7F || "\"<>^`{|}".indexOf(b) >= 0) {
        result.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      } else {
        result.append((char) b);
      }
    }
    return result.toString();
  }
}
