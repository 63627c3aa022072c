package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.HttpUrls;
import java.net.URI;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hc.client5.http.psl.PublicSuffixMatcherLoader;
import org.jspecify.annotations.Nullable;

/**
 * Cookies, scoped as RFC 6265 says. The JDK's store follows an older RFC, and sends a cookie that
 * has a Max-Age back in a form that CDNs do not know. Any thread may use this.
 */
final class CookieJar {
  static final int MAX_PER_DOMAIN = 50;

  private static final int MAX_COOKIES = 1000;
  private static final int MAX_LENGTH = 4096;
  private static final long MAX_AGE_SECONDS = 400L * 24 * 3600;
  private static final String MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";
  private static final Pattern ADDRESS = Pattern.compile("[0-9.]+|\\[.*");
  private static final Pattern SENDABLE = Pattern.compile("[\\x20-\\x7e\\x80-\\xff]+");

  private static final Pattern DATE =
      Pattern.compile("(\\d\\d?)[ -]([a-z]{3})[a-z]*[ -](\\d{2,4}) (\\d\\d?):(\\d\\d):(\\d\\d)");

  /**
   * A cookie that the origin has set.
   *
   * @param replaces the pair of the same name that the application gave with that request
   */
  private record Cookie(
      String name,
      String pair,
      String domain,
      boolean hostOnly,
      String path,
      boolean secure,
      Instant expires,
      @Nullable String replaces) {}

  private final Supplier<Instant> clock;

  /** Oldest first. */
  private final List<Cookie> cookies = new ArrayList<>();

  CookieJar(Supplier<Instant> clock) {
    this.clock = clock;
  }

  /** For a client with a cookie store of its own: at the end of time, every cookie has expired. */
  static CookieJar keepingNothing() {
    return new CookieJar(() -> Instant.MAX);
  }

  /** Takes the Set-Cookie headers of a response to a request with the application's own pairs. */
  synchronized void accept(URI from, List<String> headers, List<String> given) {
    for (String header : headers) {
      Cookie cookie = parse(from, header, given);
      if (cookie == null) {
        continue;
      }
      cookies.removeIf(
          old ->
              old.name.equals(cookie.name)
                  && old.domain.equals(cookie.domain)
                  && old.path.equals(cookie.path));
      cookies.add(cookie);
      List<Cookie> same = cookies.stream().filter(c -> c.domain.equals(cookie.domain)).toList();
      if (same.size() > MAX_PER_DOMAIN) {
        cookies.remove(same.get(0));
      } else if (cookies.size() > MAX_COOKIES) {
        cookies.remove(0);
      }
    }
  }

  /**
   * The name=value pairs for a request: the application's, then the origin's with longer paths
   * first. As in a browser, a renewed cookie replaces the given one, until the application gives
   * another.
   */
  synchronized List<String> forUrl(URI url, List<String> given) {
    List<String> pairs = new ArrayList<>(given);
    for (Cookie cookie : matching(url)) {
      String own = named(cookie.name, given);
      if (own == null || cookie.replaces == null || own.equals(cookie.replaces)) {
        pairs.remove(own);
        pairs.add(cookie.pair);
      }
    }
    return pairs;
  }

  private List<Cookie> matching(URI url) {
    if (cookies.isEmpty()) {
      return List.of();
    }
    Instant now = clock.get();
    cookies.removeIf(cookie -> !cookie.expires.isAfter(now));
    String host = HttpUrls.host(url);
    String path = url.getRawPath().isEmpty() ? "/" : url.getRawPath();
    return cookies.stream()
        .filter(c -> c.hostOnly ? host.equals(c.domain) : within(host, c.domain))
        .filter(c -> under(path, c.path) && (!c.secure || isSafe(url)))
        .sorted(Comparator.comparingInt(c -> -c.path.length()))
        .toList();
  }

  private static @Nullable String named(String name, List<String> pairs) {
    return pairs.stream().filter(pair -> pair.startsWith(name + "=")).findFirst().orElse(null);
  }

  private @Nullable Cookie parse(URI from, String header, List<String> given) {
    String[] parts = header.split(";", -1);
    String[] pair = parts[0].split("=", 2);
    if (header.length() > MAX_LENGTH || pair.length < 2 || !SENDABLE.matcher(parts[0]).matches()) {
      return null;
    }
    Map<String, String> attributes = new HashMap<>();
    for (int i = 1; i < parts.length; i++) {
      String[] attribute = parts[i].split("=", 2);
      attributes.put(
          attribute[0].strip().toLowerCase(Locale.ROOT),
          attribute.length < 2 ? "" : attribute[1].strip());
    }
    String host = HttpUrls.host(from);
    String domain =
        attributes.getOrDefault("domain", "").toLowerCase(Locale.ROOT).replaceFirst("^\\.", "");
    boolean registry = !domain.isEmpty() && isRegistry(domain);
    boolean hostOnly = domain.isEmpty() || (registry && domain.equals(host));
    boolean secure = attributes.containsKey("secure");
    if ((!hostOnly && (registry || !within(host, domain))) || (secure && !isSafe(from))) {
      return null;
    }
    String path = attributes.getOrDefault("path", "");
    if (!path.startsWith("/")) {
      int slash = from.getRawPath().lastIndexOf('/');
      path = slash <= 0 ? "/" : from.getRawPath().substring(0, slash);
    }
    String name = pair[0].strip();
    String sent = name + "=" + pair[1].strip();
    return new Cookie(
        name,
        sent,
        hostOnly ? host : domain,
        hostOnly,
        path,
        secure,
        expiry(attributes),
        named(name, given));
  }

  private Instant expiry(Map<String, String> attributes) {
    String maxAge = attributes.getOrDefault("max-age", "");
    if (maxAge.matches("-?\\d{1,18}")) {
      long seconds = Math.max(0, Math.min(Long.parseLong(maxAge), MAX_AGE_SECONDS));
      Instant now = clock.get();
      return seconds == 0 || now.equals(Instant.MAX) ? Instant.MIN : now.plusSeconds(seconds);
    }
    return date(attributes.getOrDefault("expires", "")).orElse(Instant.MAX);
  }

  /** A date as servers write it, in any of their ways. */
  static Optional<Instant> date(String text) {
    Matcher date = DATE.matcher(text.toLowerCase(Locale.ROOT));
    if (!date.find() || MONTHS.indexOf(date.group(2)) % 3 != 0) {
      return Optional.empty();
    }
    int year = Integer.parseInt(date.group(3));
    try {
      return Optional.of(
          LocalDateTime.of(
                  year >= 100 ? year : year >= 70 ? 1900 + year : 2000 + year,
                  MONTHS.indexOf(date.group(2)) / 3 + 1,
                  Integer.parseInt(date.group(1)),
                  Integer.parseInt(date.group(4)),
                  Integer.parseInt(date.group(5)),
                  Integer.parseInt(date.group(6)))
              .toInstant(ZoneOffset.UTC));
    } catch (DateTimeException noSuchDay) {
      return Optional.empty();
    }
  }

  /** Whether strangers can have names below a domain, as with co.uk or cloudfront.net. */
  private static boolean isRegistry(String domain) {
    return !domain.contains(".") || PublicSuffixMatcherLoader.getDefault().matches(domain);
  }

  private static boolean within(String host, String domain) {
    return host.equals(domain) || (host.endsWith("." + domain) && !ADDRESS.matcher(host).matches());
  }

  private static boolean under(String path, String scope) {
    return path.equals(scope) || path.startsWith(scope.endsWith("/") ? scope : scope + "/");
  }

  /** Browsers send secure cookies to localhost over plain http too. */
  private static boolean isSafe(URI url) {
    return HttpUrls.isSecure(url) || Proxies.isThisMachine(url);
  }
}
