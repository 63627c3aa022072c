package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.HttpUrls;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** Makes HTTP clients when they are first needed, and ends their threads. */
final class Clients {
  private final @Nullable HttpClient users;
  private final Workers workers;
  private final List<HttpClient> made = new ArrayList<>();
  private @Nullable HttpClient plain;
  private @Nullable HttpClient secure;
  private boolean closed;

  Clients(@Nullable HttpClient users, Workers workers) {
    this.users = users;
    this.workers = workers;
  }

  /** Whether the application's client has a cookie store of its own. */
  boolean keepCookies() {
    return users != null && users.cookieHandler().isPresent();
  }

  /** A client that follows no redirect, since each hop has to be checked. */
  synchronized HttpClient forUrl(URI url) throws IOException {
    if (closed) {
      throw new IOException("the loader is closed");
    }
    if (users != null && users.followRedirects() == HttpClient.Redirect.NEVER) {
      return users;
    }
    if (users != null || HttpUrls.isSecure(url)) {
      secure = secure != null ? secure : make(users == null ? own() : copyOf(users));
      return secure;
    }
    // Loading the default TLS context takes longer than all the rest of a first request.
    plain =
        plain != null
            ? plain
            : make(own().sslContext(new NoTls()).sslParameters(new SSLParameters()));
    return plain;
  }

  synchronized void close() {
    closed = true;
    made.forEach(Clients::end);
    made.clear();
  }

  /** With HTTP/2, a retry would reuse the very connection that has gone silent. */
  private static HttpClient.Builder own() {
    return HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
  }

  private static HttpClient.Builder copyOf(HttpClient model) {
    HttpClient.Builder copy =
        HttpClient.newBuilder()
            .version(model.version())
            .sslContext(model.sslContext())
            .sslParameters(model.sslParameters());
    model.proxy().ifPresent(copy::proxy);
    model.authenticator().ifPresent(copy::authenticator);
    model.cookieHandler().ifPresent(copy::cookieHandler);
    model.connectTimeout().ifPresent(copy::connectTimeout);
    return copy;
  }

  private HttpClient make(HttpClient.Builder builder) {
    HttpClient client = builder.executor(workers.forClients()).build();
    made.add(client);
    return client;
  }

  /**
   * Java 17 cannot close a client, but a client shuts down when its selector thread is interrupted.
   * That thread's name holds the number at the end of the client's own name.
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

  /** For the client that is only ever given http URLs. */
  private static final class NoTls extends SSLContext {
    NoTls() {
      super(null, null, "none");
    }
  }
}
