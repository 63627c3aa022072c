package dev.segswarm.core.internal.http;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;

/**
 * The origin on the JDK's HTTP client, or the application's. Making one costs nothing: clients and
 * threads come with the first request.
 */
public final class JdkOrigin implements Origin {
  private final EventLoop loop;
  private final LoaderSettings settings;
  private final AddressGuard guard;
  private final Workers workers = new Workers();
  private final Clients clients;
  private final CookieJar cookies;

  /** Takes the client, the request hook and the rule on private addresses from the settings. */
  public JdkOrigin(EventLoop loop, LoaderSettings settings) {
    this(loop, settings, new AddressGuard(AddressGuard::isPrivate));
  }

  JdkOrigin(EventLoop loop, LoaderSettings settings, AddressGuard guard) {
    this.loop = loop;
    this.settings = settings;
    this.guard = guard;
    this.clients = new Clients(settings.httpClient().orElse(null), workers);
    this.cookies = new CookieJar(loop::now);
  }

  @Override
  public Cancellable fetch(OriginRequest request, OriginListener listener) {
    WatchedAttempt attempt = new WatchedAttempt(loop, request, listener);
    Route route = new Route(request, settings, clients, cookies, guard, attempt);
    attempt.start(workers, new RangeFetch(request, route, attempt));
    return attempt;
  }

  @Override
  public void close() {
    workers.interruptRequests();
    clients.close();
    workers.close();
  }
}
