package dev.segswarm.core.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.OriginLoader;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.OriginRequest;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes one request through its redirects, and decides what each hop may be told. */
final class Route {
  static final int MAX_REDIRECTS = 10;

  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

  /** The only headers that go on to another host. Any other might be a credential. */
  private static final Set<String> HARMLESS =
      Set.of("user-agent", "accept", "accept-language", "origin", "referer", "if-range");

  /** Set here or by the client, whatever the caller asks for. */
  private static final Set<String> OURS =
      Set.of(
          "range",
          "accept-encoding",
          "connection",
          "content-length",
          "transfer-encoding",
          "expect",
          "upgrade");

  /** What the JDK's builder holds in place of a URL whose host it would refuse. */
  private static final URI STAND_IN = URI.create("http://stand-in.invalid/");

  /** A URL as it is sent, and parsed. */
  private record Place(String url, URI uri) {
    static Place of(String url) throws LoadException {
      try {
        String requested = HttpUrls.asRequested(url);
        return new Place(requested, HttpUrls.parse(requested));
      } catch (IllegalArgumentException e) {
        throw new LoadException(Code.REFUSED, url, String.valueOf(e.getMessage()));
      }
    }
  }

  /** The request as the caller and the application's hook want it. */
  private record Start(Place place, HttpRequest built) {}

  private final OriginRequest request;
  private final LoaderSettings settings;
  private final OriginLoader loader;
  private final CookieJar cookies;
  private final AddressGuard guard;
  private final WatchedAttempt attempt;
  private @Nullable Start first;
  private @Nullable Place reached;

  Route(
      OriginRequest request,
      LoaderSettings settings,
      OriginLoader loader,
      CookieJar cookies,
      AddressGuard guard,
      WatchedAttempt attempt) {
    this.request = request;
    this.settings = settings;
    this.loader = loader;
    this.cookies = cookies;
    this.guard = guard;
    this.attempt = attempt;
  }

  /** The URL that was asked last. */
  String url() {
    return reached == null ? request.url() : reached.url;
  }

  /** The first response that is no redirect. The caller closes it. */
  Answer open(@Nullable ByteRange range) throws IOException, InterruptedException {
    Start start = first == null ? setUp() : first;
    first = start;
    Place place = start.place;
    URI manifest = manifest();
    boolean guarded = !settings.allowPrivateAddresses();
    boolean onlyPublic = guarded && manifest != null && guard.isPublic(manifest);
    for (int redirects = 0; ; redirects++) {
      reached = place;
      attempt.awaitHead();
      if (onlyPublic && guard.isPrivate(place.uri)) {
        throw refused(
            Redaction.url(place.url)
                + " is a private address, named by a public host; allow that with"
                + " allowPrivateAddresses (--allow-private)");
      }
      onlyPublic |= guarded && guard.isPublic(place.uri);
      Answer answer = send(start, place, manifest, range);
      String location = answer.first("location");
      if (!REDIRECTS.contains(answer.status()) || location.isEmpty()) {
        return answer;
      }
      answer.close();
      if (redirects == MAX_REDIRECTS) {
        String message = " passed the limit of " + MAX_REDIRECTS + " redirects";
        throw new LoadException(Code.LIMIT, request.url(), Redaction.url(request.url()) + message);
      }
      place = Place.of(Urls.resolve(place.url, asSent(location)));
    }
  }

  /** The header's value for a user and password as a URL has them. */
  static String basic(String user) {
    byte[] pair = Urls.decodeBytes(user.contains(":") ? user : user + ":");
    return "Basic " + Base64.getEncoder().encodeToString(pair);
  }

  private Start setUp() throws LoadException {
    Place place = Place.of(request.url());
    URI held = place.uri.getHost() == null ? STAND_IN : place.uri;
    HttpRequest.Builder builder = HttpRequest.newBuilder(held);
    for (Map.Entry<String, String> header : request.headers().entrySet()) {
      try {
        if (!OURS.contains(header.getKey().toLowerCase(Locale.ROOT))) {
          builder.header(header.getKey(), header.getValue());
        }
      } catch (IllegalArgumentException e) {
        // The exception's own message would show the value.
        throw refused("the header " + Redaction.url(header.getKey()) + " cannot be sent");
      }
    }
    HttpRequest built;
    try {
      settings.httpRequestSetup().ifPresent(hook -> hook.setUp(builder, place.uri, request.kind()));
      built = builder.build();
    } catch (RuntimeException e) {
      String message =
          "httpRequestSetup threw " + e.getClass().getName() + " for " + Redaction.url(url());
      throw new LoadException(Code.REFUSED, request.url(), 0, message, e);
    }
    built.timeout().ifPresent(attempt::limitHeadTo);
    return new Start(built.uri().equals(held) ? place : Place.of(built.uri().toString()), built);
  }

  private Answer send(Start start, Place place, @Nullable URI manifest, @Nullable ByteRange range)
      throws IOException, InterruptedException {
    Map<String, List<String>> headers = headers(start, place.uri, manifest, range);
    List<String> given =
        headers.getOrDefault("Cookie", List.of()).stream()
            .flatMap(line -> Stream.of(line.split(";")))
            .map(String::strip)
            .toList();
    List<String> pairs = cookies.forUrl(place.uri, given);
    if (!pairs.isEmpty()) {
      headers.put("Cookie", List.of(String.join("; ", pairs)));
    }
    Hop hop =
        new Hop(
            Urls.withoutUser(place.url),
            Collections.unmodifiableMap(headers),
            request.kind(),
            start.built.version(),
            attempt::onCancel);
    Answer answer = new Answer(loader.load(hop), attempt::heard);
    attempt.heard();
    cookies.accept(place.uri, answer.all("set-cookie"), given);
    return answer;
  }

  private Map<String, List<String>> headers(
      Start start, URI url, @Nullable URI manifest, @Nullable ByteRange range) {
    boolean trusted = HttpUrls.sharesCredentials(start.place.uri, url);
    Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    headers.put("User-Agent", List.of("segswarm"));
    headers.put("Accept", List.of("*/*"));
    Stream.of(url, start.place.uri, manifest)
        .filter(holder -> holder != null && HttpUrls.sharesCredentials(holder, url))
        .map(HttpUrls::user)
        .filter(Objects::nonNull)
        .findFirst()
        .ifPresent(user -> headers.put("Authorization", List.of(basic(user))));
    for (Map.Entry<String, List<String>> header : start.built.headers().map().entrySet()) {
      String name = header.getKey().toLowerCase(Locale.ROOT);
      if (HARMLESS.contains(name)) {
        headers.put(header.getKey(), List.of(String.join(", ", header.getValue())));
      } else if (trusted && !OURS.contains(name)) {
        headers.put(header.getKey(), header.getValue());
      }
    }
    // Media does not shrink, and only an unencoded body has a known length and usable ranges.
    boolean text = request.kind() == RequestKind.MANIFEST || request.kind() == RequestKind.OTHER;
    headers.put("Accept-Encoding", List.of(text && request.range() == null ? "gzip" : "identity"));
    if (range != null) {
      headers.put("Range", List.of("bytes=" + range));
    }
    return headers;
  }

  private @Nullable URI manifest() {
    try {
      return request.namedBy() == null ? null : HttpUrls.parse(request.namedBy());
    } catch (IllegalArgumentException notFromTheWeb) {
      return null;
    }
  }

  /** Clients read headers as Latin-1, but servers write a raw location in UTF-8. */
  private static String asSent(String location) {
    String decoded = new String(location.getBytes(ISO_8859_1), UTF_8);
    boolean latin = location.chars().allMatch(c -> c <= 0xff);
    return latin && decoded.indexOf('\uFFFD') < 0 ? decoded : location;
  }

  private LoadException refused(String message) {
    return new LoadException(Code.REFUSED, request.url(), message);
  }
}
