package dev.segswarm.player.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the queries of players' requests. Any thread may use this. */
public final class QueryStrings {
  private static final Pattern DIRECTIVE = Pattern.compile("_HLS_\\w+=[\\w%.~-]*");

  private QueryStrings() {}

  /** The first parameter of that name, decoded; as it was sent if it cannot be decoded. */
  public static @Nullable String parameter(String url, String name) {
    for (String pair : pairs(url)) {
      if (pair.startsWith(name + "=")) {
        String value = pair.substring(name.length() + 1);
        try {
          return URLDecoder.decode(value.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException malformedEscape) {
          return value;
        }
      }
    }
    return null;
  }

  /** The HLS delivery directives, which the player means for the origin, as a query. */
  public static String directives(String url) {
    List<String> directives = pairs(url);
    directives.removeIf(pair -> !DIRECTIVE.matcher(pair).matches());
    return String.join("&", directives);
  }

  /** The URL without the parameters that begin with a prefix. */
  static String without(String url, String prefix) {
    List<String> kept = pairs(url);
    return kept.removeIf(pair -> pair.startsWith(prefix))
        ? Hints.withParameters(url.substring(0, url.indexOf('?')), String.join("&", kept))
        : url;
  }

  private static List<String> pairs(String url) {
    int mark = url.indexOf('?');
    return new ArrayList<>(mark < 0 ? List.of() : List.of(url.substring(mark + 1).split("&", -1)));
  }
}
