package dev.segswarm.manifest.internal.text;

import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Steering;
import dev.segswarm.manifest.internal.model.Urls;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * What a content steering server says, in HLS and DASH alike.
 *
 * @param priority pathways, or DASH service locations, the best first
 */
public record SteeringAnswer(Steering steering, List<String> priority, List<Clone> clones) {
  private static final int MAX_BYTES = 256 << 10;
  private static final int MOST_CLONES = 16;
  private static final Duration DEFAULT_TTL = Duration.ofMinutes(5);

  /**
   * A URL and the pathway that it belongs to.
   *
   * @param stableId names its variant or rendition on all pathways; may be empty
   */
  public record Route(String pathway, String url, String stableId) {}

  /** A pathway made from another by changing its URLs. */
  public record Clone(String base, String id, Map<?, ?> replacement) {
    Route of(Route route) {
      for (String table : List.of("PER-VARIANT-URIS", "PER-RENDITION-URIS")) {
        if (object(replacement.get(table)).get(route.stableId) instanceof String url) {
          return new Route(id, Urls.resolve(route.url, url), route.stableId);
        }
      }
      String url = route.url;
      if (replacement.get("HOST") instanceof String host && host.matches("[\\w.-]+")) {
        // The port stays. A user and a password do not go to another host.
        url = url.replaceFirst("//(?:[^/?#]*@)?(?:\\[[^]]*]|[^:/?#]*)", "//" + host);
      }
      for (Map.Entry<?, ?> parameter : object(replacement.get("PARAMS")).entrySet()) {
        url = withParameter(url, parameter.getKey() + "=", String.valueOf(parameter.getValue()));
      }
      return new Route(id, url, route.stableId);
    }
  }

  /** What holds until the server has answered. */
  public static SteeringAnswer initial(String serverUrl, List<String> pathways) {
    String first = pathways.isEmpty() ? "" : pathways.get(0);
    return new SteeringAnswer(new Steering(serverUrl, first, Duration.ZERO), pathways, List.of());
  }

  /** Reads the server's next answer. */
  public SteeringAnswer next(byte[] answer) throws ManifestException {
    if (answer.length > MAX_BYTES) {
      throw Refusals.overLimit("the steering answer's size", MAX_BYTES, "bytes");
    }
    Map<?, ?> json = object(Json.parse(Encodings.decode(answer)));
    Object listed = json.get("PATHWAY-PRIORITY");
    List<String> order =
        array(listed != null ? listed : json.get("SERVICE-LOCATION-PRIORITY")).stream()
            .map(String::valueOf)
            .toList();
    if (order.isEmpty()) {
      throw Refusals.malformed("the steering server's answer has no PATHWAY-PRIORITY");
    }
    List<Clone> made = new ArrayList<>();
    for (Object item : array(json.get("PATHWAY-CLONES"))) {
      Map<?, ?> clone = object(item);
      if (clone.get("BASE-ID") instanceof String base
          && clone.get("ID") instanceof String id
          && made.size() < MOST_CLONES) {
        made.add(new Clone(base, id, object(clone.get("URI-REPLACEMENT"))));
      }
    }
    String server = steering.serverUrl();
    Duration ttl = Values.seconds(String.valueOf(json.get("TTL")));
    return new SteeringAnswer(
        new Steering(
            json.get("RELOAD-URI") instanceof String url ? Urls.resolve(server, url) : server,
            order.get(0),
            ttl == null || ttl.toSeconds() < 1 ? DEFAULT_TTL : ttl),
        order,
        made);
  }

  /** The routes' URLs and their clones, by priority. Pathways without one come last. */
  public List<String> order(List<Route> routes) {
    List<Route> all = new ArrayList<>(routes);
    for (Clone clone : clones) {
      all.stream()
          .filter(route -> route.pathway.equals(clone.base))
          .findFirst()
          .map(clone::of)
          .ifPresent(all::add);
    }
    all.sort(Comparator.comparingInt(route -> priority.indexOf(route.pathway) & Integer.MAX_VALUE));
    return all.stream().map(Route::url).distinct().toList();
  }

  private static String withParameter(String url, String nameAndSign, String value) {
    String path = Urls.withoutQuery(url);
    StringJoiner query = new StringJoiner("&", path + "?", "");
    if (url.startsWith("?", path.length())) {
      Arrays.stream(url.substring(path.length() + 1).split("&"))
          .filter(pair -> !pair.isEmpty() && !pair.startsWith(nameAndSign))
          .forEach(query::add);
    }
    return query.add(nameAndSign + value).toString();
  }

  private static Map<?, ?> object(@Nullable Object value) {
    return value instanceof Map<?, ?> map ? map : Map.of();
  }

  private static List<?> array(@Nullable Object value) {
    return value instanceof List<?> list ? list : List.of();
  }
}
