package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.HttpUrls;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.OriginLoader;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Loads with the application's {@link HttpClient}. Any thread may use it. */
final class JdkLoader implements OriginLoader {
  private final HttpClient given;
  private final Workers workers;
  private @Nullable HttpClient copy;
  private boolean closed;

  JdkLoader(HttpClient given, Workers workers) {
    this.given = given;
    this.workers = workers;
  }

  @Override
  public Response load(Request request) throws IOException, InterruptedException {
    URI url = HttpUrls.parse(request.url());
    if (url.getHost() == null) {
      String message =
          "the httpClient that was set cannot reach "
              + HttpUrls.host(url)
              + ", as the JDK refuses such a name";
      throw new LoadException(LoadException.Code.REFUSED, request.url(), message);
    }
    HttpRequest.Builder builder = HttpRequest.newBuilder(url);
    request.headers().forEach((name, values) -> values.forEach(one -> builder.header(name, one)));
    if (!HttpUrls.isSecure(url)) {
      // Servers and proxies stumble over the offer to upgrade to h2c.
      builder.version(HttpClient.Version.HTTP_1_1);
    } else if (request instanceof Hop hop) {
      hop.version().ifPresent(builder::version);
    }
    HttpResponse<InputStream> response =
        client().send(builder.build(), HttpResponse.BodyHandlers.ofInputStream());
    // On Java 17 an interrupt does not end a read of this body.
    request.onCancel(() -> Answer.closeQuietly(response.body()));
    return Response.of(response.statusCode(), response.headers().map(), response.body());
  }

  /** Ends the threads of the copy, if one was made. The application's client stays open. */
  synchronized void close() {
    closed = true;
    if (copy != null) {
      end(copy);
    }
  }

  /** A client that follows no redirect, since each hop has to be checked. */
  private synchronized HttpClient client() throws IOException {
    if (closed) {
      throw new IOException("the loader is closed");
    }
    if (given.followRedirects() == HttpClient.Redirect.NEVER) {
      return given;
    }
    if (copy == null) {
      HttpClient.Builder builder =
          HttpClient.newBuilder()
              .version(given.version())
              .sslContext(given.sslContext())
              .sslParameters(given.sslParameters())
              .executor(workers.forClients());
      given.proxy().ifPresent(builder::proxy);
      given.authenticator().ifPresent(builder::authenticator);
      given.cookieHandler().ifPresent(builder::cookieHandler);
      given.connectTimeout().ifPresent(builder::connectTimeout);
      copy = builder.build();
    }
    return copy;
  }

  /**
   * Java 17 has no method for this, but a client shuts down when its selector thread is
   * interrupted. That thread bears the number with which the client's own name ends.
   */
  private static void end(HttpClient client) {
    String number = client.toString().replaceFirst(".*\\((\\d+)\\)$", "$1");
    String name = "HttpClient-" + number + "-SelectorManager";
    List<Thread> selectors =
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().equals(name))
            .toList();
    try {
      HttpClient.class.getMethod("shutdownNow").invoke(client);
    } catch (ReflectiveOperationException beforeJava21) {
      selectors.forEach(Thread::interrupt);
    }
    selectors.forEach(thread -> Workers.join(thread, Workers.PATIENCE.toNanos()));
  }
}
