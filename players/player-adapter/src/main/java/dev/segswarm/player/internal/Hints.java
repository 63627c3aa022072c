package dev.segswarm.player.internal;

import dev.segswarm.common.internal.Urls;
import java.util.Map;

/**
 * What came with a player's request. Immutable.
 *
 * @param headers to be passed on to the origin
 * @param query parameters to be passed on to the origin, escaped; or empty
 * @param player tells players apart; empty if the player does not say who it is
 * @param buffered nanoseconds until the player needs what it asks for; -1 if it does not say
 * @param rate the speed at which it plays; 0 if it does not say
 */
public record Hints(
    Caller caller,
    Map<String, String> headers,
    String query,
    String player,
    long buffered,
    double rate) {

  /** A Java player's read. */
  public static final Hints NONE = new Hints(Caller.IN_PROCESS, Map.of(), "", "", -1, 0);

  /** Who is waiting. */
  public enum Caller {
    /** A player that reports its seeks, and waits as long as its buffer lasts. */
    IN_PROCESS,
    /** A player that times its requests out, and judges its bandwidth by them. */
    OVER_HTTP,
    /**
     * A player in a page. It states its buffer, times its requests out, and is told how fast they
     * were. What is not shared it fetches itself.
     */
    IN_PAGE,
    /** Someone who only looks at a segment, as with HEAD. Nothing is playing. */
    PROBE
  }

  /** The request of a player in a page. */
  public static Hints inPage(long buffered, double rate) {
    return new Hints(Caller.IN_PAGE, Map.of(), "", "", buffered, rate);
  }

  /** The URL with the parameters that are to be passed on. */
  String addTo(String url) {
    return withParameters(url, query);
  }

  public static String withParameters(String url, String parameters) {
    if (parameters.isEmpty()) {
      return url;
    }
    int fragment = url.indexOf('#');
    String bare = fragment < 0 ? url : url.substring(0, fragment);
    return bare + (Urls.withoutQuery(bare).equals(bare) ? '?' : '&') + parameters;
  }
}
