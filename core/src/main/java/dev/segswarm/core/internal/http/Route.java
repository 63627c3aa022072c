package dev.segswarm.core.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.ByteRange;
import dev.segswarm.core.HttpRequestSetup;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.OriginRequest;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes one request through its redirects, and decides which credentials each hop gets. */
final class Route {
  static final int MAX_REDIRECTS = 10;

  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

  /** The only headers that go on to another host. Any other might be a credential. */
  private static final Set<String> HARMLESS =
      Set.of("user-agent", "accept", "accept-language", "origin", "referer");

  /** Set here or by the client, whatever the caller asks for. */
  private static final Set<String> OURS =
      Set.of("range", "accept-encoding", "connection", "content-length", "expect", "upgrade");

  private final OriginRequest request;
  private final LoaderSettings settings;
  private final Clients clients;
  private final CookieJar cookies;
  private final AddressGuard guard;
  private final WatchedAttempt attempt;
  private @Nullable HttpRequest first;
  private @Nullable URI reached;

  Route(
      OriginRequest request,
      LoaderSettings settings,
      Clients clients,
      CookieJar cookies,
      AddressGuard guard,
      WatchedAttempt attempt) {
    this.request = request;
    this.settings = settings;
    this.clients = clients;
    this.cookies = cookies;
    this.guard = guard;
    this.attempt = attempt;
  }

  /** The URL that was asked last. */
  String url() {
    return reached == null ? request.url() : reached.toString();
  }

  /** The first response that is no redirect. The caller closes its body. */
  HttpResponse<Body> open(@Nullable ByteRange range) throws IOException, InterruptedException {
    HttpRequest start = first == null ? setUp() : first;
    first = start;
    URI url = start.uri();
    URI manifest = manifest();
    boolean guarded = !settings.allowPrivateAddresses();
    boolean onlyPublic = guarded && manifest != null && guard.isPublic(manifest);
    for (int redirects = 0; ; redirects++) {
      reached = url;
      attempt.awaitHead();
      if (onlyPublic && guard.isPrivate(url)) {
        throw refused(
            Redaction.url(url.toString())
                + " is a private address, named by a public host; allow that with"
                + " allowPrivateAddresses (--allow-private)");
      }
      onlyPublic |= guarded && guard.isPublic(url);
      HttpResponse<Body> response = send(hop(start, url, manifest, range));
      if (!clients.keepCookies()) {
        cookies.accept(url, response.headers().allValues("set-cookie"));
      }
      Optional<String> location = response.headers().firstValue("location");
      if (!REDIRECTS.contains(response.statusCode()) || location.isEmpty()) {
        return response;
      }
      response.body().finish();
      if (redirects == MAX_REDIRECTS) {
        String message = " passed the limit of " + MAX_REDIRECTS + " redirects";
        throw new LoadException(Code.LIMIT, request.url(), Redaction.url(request.url()) + message);
      }
      url = parse(Urls.resolve(url.toString(), asSent(location.get()).strip()));
    }
  }

  private HttpResponse<Body> send(HttpRequest hop) throws IOException, InterruptedException {
    Body body = new Body(attempt::heard);
    try {
      HttpResponse<Body> response = clients.forUrl(hop.uri()).send(hop, head -> body);
      attempt.heard();
      return response;
    } catch (IOException | InterruptedException | RuntimeException e) {
      body.close();
      throw e;
    }
  }

  /** The request as the caller and the application's hook want it. */
  private HttpRequest setUp() throws LoadException {
    URI url = parse(request.url());
    HttpRequest.Builder builder = HttpRequest.newBuilder(url);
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
    Optional<HttpRequestSetup> hook = settings.httpRequestSetup();
    try {
      hook.ifPresent(setup -> setup.setUp(builder, url, request.kind()));
      return builder.build();
    } catch (RuntimeException e) {
      String message =
          "httpRequestSetup threw " + e.getClass().getName() + " for " + Redaction.url(url());
      throw new LoadException(Code.REFUSED, request.url(), 0, message, e);
    }
  }

  private HttpRequest hop(
      HttpRequest start, URI url, @Nullable URI manifest, @Nullable ByteRange range) {
    boolean trusted = HttpUrls.sharesCredentials(start.uri(), url);
    HttpRequest.Builder hop = HttpRequest.newBuilder(HttpUrls.withoutUser(url));
    start.version().ifPresent(hop::version);
    start.timeout().ifPresent(hop::timeout);
    if (!HttpUrls.isSecure(url)) {
      // Some servers and proxies reject a request that offers an upgrade to h2c.
      hop.version(HttpClient.Version.HTTP_1_1);
    }
    hop.setHeader("User-Agent", start.headers().firstValue("user-agent").orElse("segswarm"));
    hop.setHeader("Accept", start.headers().firstValue("accept").orElse("*/*"));
    List<String> cookie = new ArrayList<>();
    for (Map.Entry<String, List<String>> header : start.headers().map().entrySet()) {
      String name = header.getKey().toLowerCase(Locale.ROOT);
      if (name.equals("cookie") && trusted) {
        cookie.addAll(header.getValue());
      } else if (HARMLESS.contains(name)) {
        hop.setHeader(header.getKey(), String.join(", ", header.getValue()));
      } else if (trusted && !OURS.contains(name)) {
        header.getValue().forEach(value -> hop.header(header.getKey(), value));
      }
    }
    cookie.addAll(cookies.forUrl(url));
    if (!cookie.isEmpty()) {
      hop.setHeader("Cookie", String.join("; ", cookie));
    }
    if (!trusted || start.headers().firstValue("authorization").isEmpty()) {
      basic(url, url)
          .or(() -> basic(start.uri(), url))
          .or(() -> basic(manifest, url))
          .ifPresent(value -> hop.setHeader("Authorization", value));
    }
    // Media does not shrink, and only an unencoded body has a known length and usable ranges.
    boolean text = request.kind() == RequestKind.MANIFEST || request.kind() == RequestKind.OTHER;
    hop.setHeader("Accept-Encoding", text && request.range() == null ? "gzip" : "identity");
    if (range != null) {
      hop.setHeader("Range", "bytes=" + range);
    }
    return hop.build();
  }

  /** The user and password in one URL, if they are meant for the server of another. */
  private static Optional<String> basic(@Nullable URI holder, URI url) {
    if (holder == null
        || holder.getRawUserInfo() == null
        || !HttpUrls.sharesCredentials(holder, url)) {
      return Optional.empty();
    }
    String user = holder.getRawUserInfo();
    byte[] pair = Urls.decodeBytes(user.contains(":") ? user : user + ":");
    return Optional.of("Basic " + Base64.getEncoder().encodeToString(pair));
  }

  private static URI parse(String url) throws LoadException {
    try {
      return HttpUrls.parse(url);
    } catch (IllegalArgumentException e) {
      throw new LoadException(Code.REFUSED, url, String.valueOf(e.getMessage()));
    }
  }

  private @Nullable URI manifest() {
    try {
      return request.namedBy() == null ? null : HttpUrls.parse(request.namedBy());
    } catch (IllegalArgumentException notFromTheWeb) {
      return null;
    }
  }

  /** The client reads headers as Latin-1, but servers write a raw location in UTF-8. */
  private static String asSent(String location) {
    String decoded = new String(location.getBytes(ISO_8859_1), UTF_8);
    return decoded.indexOf('\uFFFD') < 0 ? decoded : location;
  }

  private LoadException refused(String message) {
    return new LoadException(Code.REFUSED, request.url(), message);
  }
}
