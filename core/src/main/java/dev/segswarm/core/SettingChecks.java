package dev.segswarm.core;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.transport.Dialect;
import java.net.URI;
import java.net.URISyntaxException;
import java.security.Key;
import java.security.interfaces.EdECKey;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** The kinds of check that a {@link Setting} can have. Each refuses with the setting's name. */
final class SettingChecks {
  /** Longer times mean "never", and would overflow as nanoseconds. */
  private static final Duration FOREVER = Duration.ofDays(50 * 365);

  /** Gives the value to keep, or throws {@link IllegalArgumentException}. */
  interface Check<T> {
    T apply(String name, T value);
  }

  private SettingChecks() {}

  static <N extends Number> Check<N> atLeast(int least) {
    return (name, value) -> require(value.longValue() >= least, name, least + " or more", value);
  }

  static Check<Integer> between(int least, int most) {
    return (name, value) ->
        require(value >= least && value <= most, name, "from " + least + " to " + most, value);
  }

  static Check<Double> chance() {
    return (name, value) -> require(value >= 0 && value <= 1, name, "from 0 to 1", value);
  }

  static Check<Duration> notNegative() {
    return (name, value) -> capped(require(!value.isNegative(), name, "zero or longer", value));
  }

  static Check<Duration> positive() {
    return (name, value) ->
        capped(require(value.compareTo(Duration.ZERO) > 0, name, "longer than zero", value));
  }

  static Check<Duration> positiveUpTo(Duration most) {
    return (name, value) ->
        positive()
            .apply(
                name,
                require(
                    value.compareTo(most) <= 0, name, most.getSeconds() + " s or shorter", value));
  }

  static Check<Set<Dialect>> dialects() {
    return (name, value) -> {
      require(!value.isEmpty(), name, "one or more", "none");
      return Collections.unmodifiableSet(EnumSet.copyOf(value));
    };
  }

  static <K extends Key> K ed25519(String name, K key) {
    boolean fits =
        Objects.requireNonNull(key, name) instanceof EdECKey edwards
            && edwards.getParams().getName().equalsIgnoreCase("Ed25519");
    require(fits, name, "an Ed25519 key", key.getAlgorithm());
    return key;
  }

  static List<URI> trackers(String name, List<String> urls) {
    return Objects.requireNonNull(urls, name).stream()
        .map(url -> tracker(name, url.strip()))
        .distinct()
        .toList();
  }

  static String webUrl(String name, String url) {
    try {
      HttpUrls.parse(Objects.requireNonNull(url, name));
      return url;
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
    }
  }

  private static URI tracker(String name, String url) {
    String shown = "'" + url.replaceFirst("\\?.*", "").replaceFirst("//[^/]*@", "//") + "'";
    try {
      URI uri = new URI(url);
      boolean webSocket =
          "ws".equalsIgnoreCase(uri.getScheme()) || "wss".equalsIgnoreCase(uri.getScheme());
      require(webSocket && uri.getHost() != null, name, "ws:// or wss:// URLs", shown);
      return uri;
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(name + " has the bad URL " + shown + ": " + e.getReason());
    }
  }

  private static Duration capped(Duration value) {
    return value.compareTo(FOREVER) > 0 ? FOREVER : value;
  }

  private static <T> T require(boolean holds, String name, String rule, T value) {
    if (!holds) {
      throw new IllegalArgumentException(name + " must be " + rule + ", not " + value);
    }
    return value;
  }
}
