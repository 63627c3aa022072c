package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.OriginLoader;
import dev.segswarm.core.RequestKind;
import java.net.http.HttpClient;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One exchange on a request's way.
 *
 * @param version what the application's hook asked of the application's own client
 * @param cancellation takes the actions that end the exchange early
 */
record Hop(
    String url,
    Map<String, List<String>> headers,
    RequestKind kind,
    Optional<HttpClient.Version> version,
    Consumer<Runnable> cancellation)
    implements OriginLoader.Request {
  @Override
  public void onCancel(Runnable action) {
    cancellation.accept(Objects.requireNonNull(action, "action"));
  }

  /** Leaves out the query and the headers, which may hold tokens. */
  @Override
  public String toString() {
    return "GET " + Redaction.url(url);
  }
}
