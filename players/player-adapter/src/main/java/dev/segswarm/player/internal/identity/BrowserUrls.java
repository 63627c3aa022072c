package dev.segswarm.player.internal.identity;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.common.internal.Urls;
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
    String plain = Urls.withoutUserAndQuery(Urls.resolve(url, url));
    Matcher parts = PARTS.matcher(plain);
    if (!parts.matches()) {
      return plain;
    }
    String scheme = parts.group(1).toLowerCase(Locale.ROOT);
    String host = HttpUrls.asciiHost(parts.group(2)).toLowerCase(Locale.ROOT);
    String port = Objects.requireNonNullElse(parts.group(3), "");
    boolean usualPort = port.isEmpty() || port.equals(scheme.equals("http") ? "80" : "443");
    String path = Objects.requireNonNullElse(parts.group(4), "/");
    return scheme + "://" + host + (usualPort ? "" : ":" + port) + escaped(path);
  }

  private static String escaped(String path) {
    return Urls.encode(path, c -> c > ' ' && c != 0x7F && "\"<>^`{|}".indexOf(c) < 0);
  }
}
