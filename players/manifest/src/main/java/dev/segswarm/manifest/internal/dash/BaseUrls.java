package dev.segswarm.manifest.internal.dash;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.text.Refusals;
import dev.segswarm.manifest.internal.text.SteeringAnswer;
import dev.segswarm.manifest.internal.text.SteeringAnswer.Route;
import dev.segswarm.manifest.internal.text.Values;
import dev.segswarm.manifest.internal.xml.XmlElement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The BaseURLs of one level and of those above it. They are resolved on demand, since thousands of
 * Representations may share them.
 *
 * @param query added to each URL, as {@code UrlQueryInfo} asks; may be empty
 */
record BaseUrls(
    String manifestUrl,
    @Nullable BaseUrls outer,
    List<Route> own,
    double earlySeconds,
    @Nullable String complete,
    String query,
    @Nullable SteeringAnswer steering) {
  private static final int MOST = 16;
  private static final int LONGEST_URL = 16 << 10;
  private static final Pattern QUERY_IDENTIFIER = Pattern.compile("\\$query(?:part|:([^$]*))\\$");

  static BaseUrls of(String manifestUrl, @Nullable SteeringAnswer steering) {
    return new BaseUrls(manifestUrl, null, List.of(), 0, null, "", steering);
  }

  BaseUrls inner(XmlElement level) throws ManifestException {
    List<XmlElement> elements =
        level.children("BaseURL").stream()
            .limit(MOST)
            .sorted(Comparator.comparingLong(element -> Values.whole(element.get("priority"), 1)))
            .toList();
    List<Route> routes = new ArrayList<>();
    for (XmlElement element : elements) {
      routes.add(new Route(element.text("serviceLocation"), bounded(element.text()), ""));
    }
    Scope first = new Scope(elements.subList(0, Math.min(1, elements.size())));
    String ownComplete = first.get("availabilityTimeComplete");
    String ownQuery = queryOf(level);
    return new BaseUrls(
        manifestUrl,
        this,
        routes,
        earlySeconds + earlySeconds(first),
        ownComplete != null ? ownComplete : complete,
        ownQuery.isEmpty() ? query : bounded(joined(query, ownQuery)),
        steering);
  }

  /** An {@code availabilityTimeOffset}, which may be infinite. */
  static double earlySeconds(Scope scope) {
    String written = scope.text("availabilityTimeOffset");
    return written.equals("INF")
        ? Double.POSITIVE_INFINITY
        : Math.max(0, Values.decimal(written, 0));
  }

  /** A reference against each base. An empty one is the base itself. */
  Resource resolve(String reference, @Nullable Span range) {
    List<Route> routes =
        routes().stream()
            .map(
                base ->
                    new Route(base.pathway(), withQuery(Urls.resolve(base.url(), reference)), ""))
            .toList();
    return new Resource(
        steering != null
            ? steering.order(routes)
            : routes.stream().map(Route::url).distinct().toList(),
        range);
  }

  private List<Route> routes() {
    if (outer == null) {
      return List.of(new Route("", manifestUrl, ""));
    }
    List<Route> bases = outer.routes();
    if (own.isEmpty()) {
      return bases;
    }
    Set<Route> routes = new LinkedHashSet<>();
    for (Route route : own) {
      for (Route base : bases) {
        boolean inherits = route.pathway().isEmpty() && Urls.schemeEnd(route.url()) == 0;
        String pathway = inherits ? base.pathway() : route.pathway();
        routes.add(new Route(pathway, Urls.resolve(base.url(), route.url()), ""));
      }
    }
    return routes.stream().limit(MOST).toList();
  }

  private String withQuery(String url) {
    return query.isEmpty() ? url : url + (url.contains("?") ? "&" : "?") + query;
  }

  /** ISO/IEC 23009-1, annex I: parameters that pass from the MPD's URL to its segments. */
  private String queryOf(XmlElement level) {
    Scope info =
        new Scope(
            new Scope(List.of(level))
                .properties()
                .flatMap(property -> property.children().stream().limit(1))
                .filter(child -> child.name().endsWith("UrlQueryInfo"))
                .toList());
    if (info.isEmpty()) {
      return "";
    }
    int mark = manifestUrl.indexOf('?');
    boolean fromUrl = mark >= 0 && info.text("useMPDUrlQuery").equals("true");
    String given = joined(fromUrl ? manifestUrl.substring(mark + 1) : "", info.text("queryString"));
    Matcher identifiers = QUERY_IDENTIFIER.matcher(info.text("queryTemplate"));
    StringBuilder result = new StringBuilder();
    while (result.length() <= LONGEST_URL && identifiers.find()) {
      String name = identifiers.group(1);
      String value = name == null ? given : parameter(given, name);
      identifiers.appendReplacement(result, Matcher.quoteReplacement(value));
    }
    return identifiers.appendTail(result).toString();
  }

  private static String parameter(String query, String name) {
    return Arrays.stream(query.split("&"))
        .filter(pair -> pair.startsWith(name + "="))
        .map(pair -> pair.substring(name.length() + 1))
        .findFirst()
        .orElse("");
  }

  private static String joined(String query, String more) {
    return query.isEmpty() || more.isEmpty() ? query + more : query + "&" + more;
  }

  private static String bounded(String url) throws ManifestException {
    if (url.length() > LONGEST_URL) {
      throw Refusals.overLimit("the length of a base URL", LONGEST_URL, "characters");
    }
    return url;
  }
}
