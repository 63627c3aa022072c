package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.gateway.internal.http.Exchange;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The page's files, by path. They are read from the jar each time, and so take no memory. */
final class Assets {
  /** The browser itself then keeps the page from reaching other hosts, and from being framed. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'%s; style-src 'self'; img-src 'self' data:;"
          + " connect-src 'self' data:%s; media-src 'self' blob:; worker-src blob:;"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  private static final String WEBJARS = "/META-INF/resources/webjars/";

  private static final String FOLDER = "/dashboard/";
  private static final Set<String> OWN =
      Set.of(
          "icon.svg",
          "style.css",
          "main.js",
          "draw.js",
          "charts.js",
          "lanes.js",
          "swarm.js",
          "tab.js",
          "player.js");
  private static final Map<String, String> OTHERS =
      Map.of(
          "/",
          "index.html",
          FOLDER + "hls.min.js",
          WEBJARS + "hls.js/1.4.12/dist/hls.min.js",
          FOLDER + "video.min.js",
          WEBJARS + "video.js/7.21.7/dist/video.min.js");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "svg", "image/svg+xml");

  private Assets() {}

  /** The file that a path names, or null. */
  static @Nullable String find(String path) {
    String name = path.startsWith(FOLDER) ? path.substring(FOLDER.length()) : "";
    return OWN.contains(name) ? name : OTHERS.get(path);
  }

  /** The demo's page also reaches the demo's own tracker and origin. */
  private static String policyFor(@Nullable Crowd demo) {
    return demo == null
        ? POLICY.formatted("", "")
        : POLICY.formatted(
            site(demo.libraryUrl()), site(demo.trackerUrl()) + site(demo.streamUrl()));
  }

  private static String site(String url) {
    return " " + URI.create(url).resolve("/");
  }

  static void send(String file, @Nullable Crowd demo, Exchange exchange) {
    try (InputStream in = Assets.class.getResourceAsStream(file)) {
      if (in == null) {
        exchange.fail(404, "this build lacks " + file);
        return;
      }
      String type = TYPES.getOrDefault(file.substring(file.lastIndexOf('.') + 1), "text/plain");
      exchange
          .set("content-security-policy", policyFor(demo))
          .set("referrer-policy", "same-origin")
          .set("cache-control", "no-cache")
          .reply(200, type, in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
