package dev.segswarm.player.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.core.internal.Nanos;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a request's Common Media Client Data (CTA-5004). Any thread may use this. */
final class Cmcd {
  private static final List<String> HEADERS =
      List.of("CMCD-Object", "CMCD-Request", "CMCD-Session", "CMCD-Status");
  private static final int MAX_LENGTH = 2048;
  private static final double MAX_RATE = 16;

  /** A key, and a value that may be a string with commas in it. */
  private static final Pattern PAIR =
      Pattern.compile("([\\w.-]++)(?:=((?:\"(?:[^\"\\\\]++|\\\\.)*+\"|[^,\"]++)*+))?");

  private static final Pattern PRINTABLE = Pattern.compile("[\\x20-\\x7e]*");
  private static final Pattern NUMBER = Pattern.compile("\\d{1,8}(\\.\\d{1,17})?");

  /** The keys that name the URL and range of the next request. */
  private static final Set<String> URL_KEYS = Set.of("nor", "nrr");

  private Cmcd() {}

  /** With {@code localUrls}, the keys that name URLs are not passed on to the origin. */
  static Hints hintsOf(PlayerRequest request, boolean localUrls) {
    Set<String> dropped = localUrls ? URL_KEYS : Set.of();
    Map<String, String> values = new HashMap<>();
    Map<String, String> headers = new HashMap<>(request.originHeaders());
    for (String name : HEADERS) {
      String passed = read(request.header(name), dropped, values);
      if (!passed.isEmpty()) {
        headers.put(name, passed);
      }
    }
    String passed = read(request.parameter("CMCD"), dropped, values);
    double millis = number(values.get("bl"));
    return new Hints(
        request.headOnly() ? Hints.Caller.PROBE : Hints.Caller.OVER_HTTP,
        headers,
        passed.isEmpty() ? "" : "CMCD=" + URLEncoder.encode(passed, UTF_8).replace("+", "%20"),
        values.getOrDefault("sid", ""),
        millis < 0 ? -1 : (long) (millis * Nanos.MILLI),
        Math.min(MAX_RATE, Math.max(0, number(values.get("pr")))));
  }

  /** Collects a list's values, and gives what of it goes on to the origin. */
  private static String read(
      @Nullable String list, Set<String> dropped, Map<String, String> values) {
    if (list == null || list.length() > MAX_LENGTH || !PRINTABLE.matcher(list).matches()) {
      return "";
    }
    StringJoiner passed = new StringJoiner(",");
    for (Matcher pair = PAIR.matcher(list); pair.find(); ) {
      if (!dropped.contains(pair.group(1))) {
        passed.add(pair.group());
        values.put(pair.group(1), Objects.requireNonNullElse(pair.group(2), "").strip());
      }
    }
    return passed.toString();
  }

  private static double number(@Nullable String value) {
    return value != null && NUMBER.matcher(value).matches() ? Double.parseDouble(value) : -1;
  }
}
