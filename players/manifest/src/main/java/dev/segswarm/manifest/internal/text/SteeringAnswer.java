package dev.segswarm.manifest.internal.text;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Steering;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/**
 * What a content steering server says, in HLS and DASH alike.
 *
 * @param priority pathways, or DASH service locations, the best first
 */
public record SteeringAnswer(Steering steering, List<String> priority, List<Clone> clones) {
  private static final int MAX_BYTES = 256 << 10;
  private static final int MAX_DEPTH = 16;
  private static final int MOST_CLONES = 16;
  private static final Duration DEFAULT_TTL = Duration.ofMinutes(5);

  /**
   * A URL and the pathway that it belongs to.
   *
   * @param stableId names its variant or rendition on all pathways; may be empty
   */
  public record Route(String pathway, String url, String stableId) {}

  /** A pathway made from another by changing its URLs. */
  public record Clone(String base, String id, Json replacement) {
    Route of(Route route) {
      for (String table : List.of("PER-VARIANT-URIS", "PER-RENDITION-URIS")) {
        String url = replacement.get(table).get(route.stableId).scalarOrNull();
        if (url != null) {
          return new Route(id, Urls.resolve(route.url, url), route.stableId);
        }
      }
      String url = route.url;
      String host = replacement.get("HOST").scalarOrNull();
      if (host != null && host.matches("[\\w.-]+")) {
        // The port stays. A user and a password do not go to another host.
        url = url.replaceFirst("//(?:[^/?#]*@)?(?:\\[[^]]*]|[^:/?#]*)", "//" + host);
      }
      for (Map.Entry<String, Json> parameter : replacement.get("PARAMS").fields().entrySet()) {
        url = withParameter(url, parameter.getKey() + "=", text(parameter.getValue()));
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
    Json json = parse(ManifestText.decode(answer));
    Json listed = json.get("PATHWAY-PRIORITY");
    List<String> order =
        (listed.isAbsent() ? json.get("SERVICE-LOCATION-PRIORITY") : listed)
            .items().stream().map(SteeringAnswer::text).toList();
    if (order.isEmpty()) {
      throw Refusals.malformed("the steering server's answer has no PATHWAY-PRIORITY");
    }
    List<Clone> made = new ArrayList<>();
    for (Json clone : json.get("PATHWAY-CLONES").items()) {
      String base = clone.get("BASE-ID").scalarOrNull();
      String id = clone.get("ID").scalarOrNull();
      if (base != null && id != null && made.size() < MOST_CLONES) {
        made.add(new Clone(base, id, clone.get("URI-REPLACEMENT")));
      }
    }
    String server = steering.serverUrl();
    String reload = json.get("RELOAD-URI").scalarOrNull();
    Duration ttl = Values.seconds(text(json.get("TTL")));
    return new SteeringAnswer(
        new Steering(
            reload == null ? server : Urls.resolve(server, reload),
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

  private static Json parse(String text) throws ManifestException {
    try {
      return Json.read(JsonReader.lenient(text, MAX_DEPTH));
    } catch (JsonException e) {
      throw e.tooDeep()
          ? Refusals.overLimit("the steering answer's depth", MAX_DEPTH, "levels")
          : Refusals.malformed("line " + e.line() + ": the steering server's answer is not JSON");
    }
  }

  private static String text(Json value) {
    return String.valueOf(value.scalarOrNull());
  }
}
