package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.OriginLoader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.hc.client5.http.HttpRoute;
import org.apache.hc.client5.http.auth.AuthScope;
import org.apache.hc.client5.http.auth.UsernamePasswordCredentials;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.DefaultHttpRequestRetryStrategy;
import org.apache.hc.client5.http.impl.auth.BasicCredentialsProvider;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.CloseableHttpResponse;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.LenientHttpResponseParser;
import org.apache.hc.client5.http.impl.io.ManagedHttpClientConnectionFactory;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManager;
import org.apache.hc.client5.http.protocol.HttpClientContext;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ContentLengthStrategy;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpMessage;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.io.DefaultClassicHttpResponseFactory;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.apache.hc.core5.http.message.BasicHeader;
import org.apache.hc.core5.http.message.BasicLineParser;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.pool.PoolConcurrencyPolicy;
import org.apache.hc.core5.pool.PoolReusePolicy;
import org.apache.hc.core5.util.CharArrayBuffer;
import org.apache.hc.core5.util.TimeValue;
import org.jspecify.annotations.Nullable;

/**
 * Our own client. Unlike the JDK's, Apache's sends a URL as it is given, and has no threads. It
 * speaks HTTP/1.1, so a second attempt never shares the connection that has gone silent.
 */
final class ApacheLoader implements OriginLoader {
  /** Routers drop the state of a connection that has been idle for long, and tell nobody. */
  private static final TimeValue MAX_IDLE = TimeValue.ofSeconds(30);

  /** Longer than the pause between two segments, since the check takes a millisecond. */
  private static final TimeValue CHECK_AFTER_IDLE = TimeValue.ofSeconds(3);

  private static final Http1Config HEAD_LIMITS =
      Http1Config.custom().setMaxLineLength(64 << 10).setMaxHeaderCount(256).build();

  private static final String PROXY = "segswarm.proxy";

  private record Client(CloseableHttpClient http, PoolingHttpClientConnectionManager pool) {}

  private final Proxies proxies;
  private @Nullable Client client;
  private boolean closed;

  ApacheLoader(Proxies proxies) {
    this.proxies = proxies;
  }

  @Override
  public Response load(Request request) throws IOException {
    URI url = HttpUrls.parse(request.url());
    HttpHost server = serverOf(url);
    String target = request.url().substring(Urls.pathStart(request.url()));
    ClassicHttpRequest get = new BasicClassicHttpRequest("GET", server, target);
    request.headers().forEach((name, values) -> values.forEach(one -> get.addHeader(name, one)));
    HttpClientContext context = HttpClientContext.create();
    URI proxy = proxies.forUrl(url);
    if (proxy != null) {
      context.setAttribute(PROXY, serverOf(proxy));
      logIn(proxy, context, HttpUrls.isSecure(url) ? null : get);
    }
    Client open = client();
    open.pool.closeIdle(MAX_IDLE);
    return adapt(CloseableHttpResponse.adapt(open.http.executeOpen(server, get, context)));
  }

  synchronized void close() {
    closed = true;
    if (client != null) {
      client.http.close(CloseMode.IMMEDIATE);
    }
  }

  private static Response adapt(CloseableHttpResponse response) throws IOException {
    Map<String, List<String>> headers = new LinkedHashMap<>();
    for (Header header : response.getHeaders()) {
      headers.computeIfAbsent(header.getName(), name -> new ArrayList<>()).add(header.getValue());
    }
    HttpEntity entity = response.getEntity();
    InputStream body =
        new FilterInputStream(
            entity == null ? InputStream.nullInputStream() : entity.getContent()) {
          /** A body that was read to its end has given its connection back. Others hang up. */
          @Override
          public void close() {
            response.close(CloseMode.IMMEDIATE);
          }
        };
    return Response.of(response.getCode(), headers, body);
  }

  /**
   * A request that the proxy itself reads carries the password at once, which saves a round trip.
   */
  private static void logIn(
      URI proxy, HttpClientContext context, @Nullable ClassicHttpRequest plain) {
    String user = HttpUrls.user(proxy);
    if (user == null) {
      return;
    }
    String[] parts = user.split(":", 2);
    char[] password = Urls.decode(parts.length < 2 ? "" : parts[1]).toCharArray();
    BasicCredentialsProvider known = new BasicCredentialsProvider();
    known.setCredentials(
        new AuthScope(HttpUrls.host(proxy), HttpUrls.port(proxy)),
        new UsernamePasswordCredentials(Urls.decode(parts[0]), password));
    context.setCredentialsProvider(known);
    if (plain != null) {
      plain.setHeader("Proxy-Authorization", Route.basic(user));
    }
  }

  private static HttpHost serverOf(URI url) {
    String host = HttpUrls.host(url).replaceAll("[\\[\\]]", "");
    boolean secure = HttpUrls.isSecure(url);
    int port = HttpUrls.port(url);
    return new HttpHost(secure ? "https" : "http", host, port == (secure ? 443 : 80) ? -1 : port);
  }

  private synchronized Client client() throws IOException {
    if (closed) {
      throw new IOException("the loader is closed");
    }
    if (client == null) {
      PoolingHttpClientConnectionManager pool = pool();
      CloseableHttpClient http =
          HttpClients.custom()
              .setConnectionManager(pool)
              .setRoutePlanner(ApacheLoader::route)
              .setRetryStrategy(new StaleConnections())
              .setDefaultRequestConfig(
                  RequestConfig.custom().setProtocolUpgradeEnabled(false).build())
              .disableRedirectHandling()
              .disableCookieManagement()
              .disableContentCompression()
              .disableDefaultUserAgent()
              .disableConnectionState()
              .disableAuthCaching()
              .build();
      client = new Client(http, pool);
    }
    return client;
  }

  private static PoolingHttpClientConnectionManager pool() {
    PoolingHttpClientConnectionManager pool =
        new PoolingHttpClientConnectionManager(
            new Dialer(),
            PoolConcurrencyPolicy.STRICT,
            PoolReusePolicy.LIFO,
            TimeValue.NEG_ONE_MILLISECOND,
            ManagedHttpClientConnectionFactory.builder()
                .http1Config(HEAD_LIMITS)
                .responseParserFactory(
                    unused ->
                        new LenientHttpResponseParser(
                            new LenientLines(),
                            DefaultClassicHttpResponseFactory.INSTANCE,
                            HEAD_LIMITS))
                .incomingContentLengthStrategy(ApacheLoader::framing)
                .build());
    // The engine decides how many requests run at once.
    pool.setMaxTotal(Integer.MAX_VALUE);
    pool.setDefaultMaxPerRoute(Integer.MAX_VALUE);
    pool.setDefaultConnectionConfig(
        ConnectionConfig.custom().setValidateAfterInactivity(CHECK_AFTER_IDLE).build());
    return pool;
  }

  private static HttpRoute route(HttpHost target, HttpContext context) {
    HttpHost server = withPort(target);
    boolean secure = Dialer.isSecure(server);
    return context.getAttribute(PROXY) instanceof HttpHost proxy
        ? new HttpRoute(server, null, withPort(proxy), secure)
        : new HttpRoute(server, null, secure);
  }

  private static HttpHost withPort(HttpHost host) {
    return host.getPort() >= 0
        ? host
        : new HttpHost(host.getSchemeName(), host.getHostName(), Dialer.isSecure(host) ? 443 : 80);
  }

  /** As in browsers: chunks go before a length, and a length may be stated twice. */
  private static long framing(HttpMessage message) {
    Function<String, List<String>> values =
        name -> Arrays.stream(message.getHeaders(name)).map(Header::getValue).toList();
    if (Answer.isChunked(values)) {
      return ContentLengthStrategy.CHUNKED;
    }
    long length = Answer.length(values);
    return length < 0 ? ContentLengthStrategy.UNDEFINED : length;
  }

  /** Browsers pass over a header line that is not well formed. */
  private static final class LenientLines extends BasicLineParser {
    @Override
    public Header parseHeader(CharArrayBuffer line) {
      String[] parts = line.toString().split(":", 2);
      return new BasicHeader(parts[0].strip(), parts.length < 2 ? "" : parts[1].strip());
    }
  }

  /** Asks once more if the server had closed the connection. All other retries are the engine's. */
  private static final class StaleConnections extends DefaultHttpRequestRetryStrategy {
    StaleConnections() {
      super(1, TimeValue.ZERO_MILLISECONDS, List.of(), List.of());
    }

    @Override
    public boolean retryRequest(
        HttpRequest request, IOException failure, int count, HttpContext context) {
      boolean closedByServer =
          failure instanceof NoHttpResponseException || failure.getClass() == SocketException.class;
      return count == 1 && closedByServer && !Thread.currentThread().isInterrupted();
    }
  }
}
