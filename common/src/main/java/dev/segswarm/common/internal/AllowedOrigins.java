package dev.segswarm.common.internal;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The web sites whose pages may connect. With none named, all may. */
public final class AllowedOrigins {
  private static final Pattern ORIGIN =
      Pattern.compile("([a-z][a-z0-9+.-]*://)(\\*\\.)?([\\w.-]+|\\[[0-9a-f:]+])(:\\d+)?/?");

  private final List<Pattern> patterns;

  public AllowedOrigins(List<String> origins) {
    patterns = origins.stream().map(AllowedOrigins::pattern).toList();
  }

  /** The site as it is given, unless it is malformed. */
  public static String checked(String origin) {
    Pattern unused = pattern(origin);
    return origin;
  }

  /** Whether sites were named, so that not all are let in. */
  public boolean areNamed() {
    return !patterns.isEmpty();
  }

  /** Only browsers send an origin. Other programs could claim any, so they need none. */
  public boolean admit(@Nullable String origin) {
    return origin == null
        || patterns.isEmpty()
        || patterns.stream().anyMatch(pattern -> pattern.matcher(origin).matches());
  }

  private static Pattern pattern(String origin) {
    var parts = ORIGIN.matcher(origin.strip().toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "An allowed origin must look like https://example.com or https://*.example.com, not '"
              + origin
              + "'");
    }
    String scheme = parts.group(1);
    String port = parts.group(4) == null ? "" : parts.group(4);
    // Browsers leave a scheme's usual port out.
    boolean usual = List.of("http://:80", "https://:443").contains(scheme + port);
    return Pattern.compile(
        Pattern.quote(scheme)
            + (parts.group(2) == null ? "" : "[\\w.-]+\\.")
            + Pattern.quote(parts.group(3) + (usual ? "" : port)),
        Pattern.CASE_INSENSITIVE);
  }
}
