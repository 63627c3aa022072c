package dev.segswarm.gateway.internal.play;

import dev.segswarm.common.internal.AllowedOrigins;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.gateway.internal.http.Exchange;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which web pages may play. With no site named, any page may, within what browsers allow by
 * themselves. Named sites alone may also send credentials, and reach us from the public web.
 */
final class PageAccess {
  private final AllowedOrigins sites;

  PageAccess(AllowedOrigins sites) {
    this.sites = sites;
  }

  /** Gives the response its CORS headers, or refuses the request and says false. */
  boolean admit(Exchange exchange) {
    if (!sites.areNamed()) {
      allow(exchange, "*");
      return true;
    }
    exchange.set("vary", "Origin");
    String site = siteOf(exchange);
    if (site == null || site.equalsIgnoreCase(exchange.ownOrigin())) {
      return true;
    }
    if (!sites.admit(site)) {
      exchange.fail(403, "pages of this site may not play here; see --allow-origin");
      return false;
    }
    allow(exchange, site).set("access-control-allow-credentials", "true");
    return true;
  }

  void answerPreflight(Exchange exchange) {
    if (!admit(exchange)) {
      return;
    }
    if (sites.areNamed()) {
      exchange.set("access-control-allow-private-network", "true");
    }
    String wanted = exchange.header("access-control-request-headers");
    exchange
        .set("access-control-allow-methods", "GET, HEAD, OPTIONS")
        .set("access-control-allow-headers", Objects.requireNonNullElse(wanted, "*"))
        .set("access-control-max-age", "7200")
        .reply(204, "text/plain", new byte[0]);
  }

  private static Exchange allow(Exchange exchange, String site) {
    return exchange
        .set("access-control-allow-origin", site)
        .set("timing-allow-origin", site)
        .exposeHeaders();
  }

  /** Null if no other site's page asks. A plain video element sends no Origin, but a Referer. */
  private static @Nullable String siteOf(Exchange exchange) {
    String origin = exchange.header("origin");
    String relation = exchange.header("sec-fetch-site");
    if (origin != null || !("cross-site".equals(relation) || "same-site".equals(relation))) {
      return origin;
    }
    String page = Objects.requireNonNullElse(exchange.header("referer"), "");
    return page.substring(0, Urls.pathStart(page));
  }
}
