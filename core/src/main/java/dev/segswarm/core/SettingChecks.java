package dev.segswarm.core;

import dev.segswarm.core.internal.http.Urls;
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

/** Refuses bad settings, each with the setting's name. */
final class SettingChecks {
  /** Longer times mean "never", and would overflow as nanoseconds. */
  private static final Duration FOREVER = Duration.ofDays(50 * 365);

  private SettingChecks() {}

  static int atLeast(String name, int least, int value) {
    return (int) atLeast(name, least, (long) value);
  }

  static long atLeast(String name, int least, long value) {
    require(value >= least, name, least + " or more", value);
    return value;
  }

  static int between(String name, int least, int most, int value) {
    require(value >= least && value <= most, name, "from " + least + " to " + most, value);
    return value;
  }

  static double chance(String name, double value) {
    require(value >= 0 && value <= 1, name, "from 0 to 1", value);
    return value;
  }

  static Duration notNegative(String name, Duration value) {
    require(!Objects.requireNonNull(value, name).isNegative(), name, "zero or longer", value);
    return value.compareTo(FOREVER) > 0 ? FOREVER : value;
  }

  static Duration positive(String name, Duration value) {
    boolean positive = Objects.requireNonNull(value, name).compareTo(Duration.ZERO) > 0;
    require(positive, name, "longer than zero", value);
    return notNegative(name, value);
  }

  static <K extends Key> K ed25519(String name, K key) {
    boolean fits =
        Objects.requireNonNull(key, name) instanceof EdECKey edwards
            && edwards.getParams().getName().equalsIgnoreCase("Ed25519");
    require(fits, name, "an Ed25519 key", key.getAlgorithm());
    return key;
  }

  static Set<Dialect> dialects(String name, Set<Dialect> value) {
    require(!Objects.requireNonNull(value, name).isEmpty(), name, "one or more", "none");
    return Collections.unmodifiableSet(EnumSet.copyOf(value));
  }

  static List<URI> trackers(String name, List<String> urls) {
    return Objects.requireNonNull(urls, name).stream()
        .map(url -> tracker(name, url.strip()))
        .distinct()
        .toList();
  }

  static String webUrl(String name, String url) {
    try {
      Urls.parse(Objects.requireNonNull(url, name));
      return url;
    } catch (LoadException e) {
      throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
    }
  }

  static void together(SettingValues values) {
    if (values.p2pOnly && !values.useP2P) {
      throw new IllegalArgumentException("p2pOnly leaves no source while useP2P is false");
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

  private static void require(boolean holds, String name, String rule, Object value) {
    if (!holds) {
      throw new IllegalArgumentException(name + " must be " + rule + ", not " + value);
    }
  }
}
