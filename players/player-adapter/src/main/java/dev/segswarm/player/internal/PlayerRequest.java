package dev.segswarm.player.internal;

import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A player's GET or HEAD. Immutable.
 *
 * @param url as the player sent it, with its query
 * @param headers the request's, by names in lower case. Only {@code Range} and CMCD are read.
 * @param originHeaders added to what is asked of the origin for this request, such as credentials
 */
public record PlayerRequest(
    String url, boolean headOnly, Map<String, String> headers, Map<String, String> originHeaders) {

  @Nullable String header(String name) {
    return headers.get(name.toLowerCase(Locale.ROOT));
  }

  @Nullable String parameter(String name) {
    return QueryStrings.parameter(url, name);
  }
}
