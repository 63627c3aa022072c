package dev.segswarm.core.internal.http;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.OriginLoader;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import java.util.Map;

/**
 * The origin over HTTP, through our own client or the application's. Making one costs nothing:
 * clients and threads come with the first request.
 */
public final class WebOrigin implements Origin {
  private final EventLoop loop;
  private final LoaderSettings settings;
  private final AddressGuard guard;
  private final Workers workers = new Workers();
  private final OriginLoader loader;
  private final Runnable closeLoader;
  private final CookieJar cookies;

  /** Takes the loader, the request hook and the rule on private addresses from the settings. */
  public WebOrigin(EventLoop loop, LoaderSettings settings) {
    this(loop, settings, new AddressGuard(AddressGuard::isPrivate), System.getenv());
  }

  WebOrigin(
      EventLoop loop,
      LoaderSettings settings,
      AddressGuard guard,
      Map<String, String> environment) {
    this.loop = loop;
    this.settings = settings;
    this.guard = guard;
    boolean clientKeepsCookies = false;
    if (settings.originLoader().isPresent()) {
      loader = settings.originLoader().get();
      closeLoader = () -> {};
    } else if (settings.httpClient().isPresent()) {
      JdkLoader jdk = new JdkLoader(settings.httpClient().get(), workers);
      loader = jdk;
      closeLoader = jdk::close;
      clientKeepsCookies = settings.httpClient().get().cookieHandler().isPresent();
    } else {
      ApacheLoader own = new ApacheLoader(new Proxies(environment));
      loader = own;
      closeLoader = own::close;
    }
    cookies = clientKeepsCookies ? CookieJar.keepingNothing() : new CookieJar(loop::now);
  }

  @Override
  public Cancellable fetch(OriginRequest request, OriginListener listener) {
    WatchedAttempt attempt = new WatchedAttempt(loop, workers, request, listener);
    Route route = new Route(request, settings, loader, cookies, guard, attempt);
    attempt.start(new RangeFetch(request, route, attempt, loop::now));
    return attempt;
  }

  @Override
  public void close() {
    workers.interruptRequests();
    closeLoader.run();
    workers.close();
  }
}
