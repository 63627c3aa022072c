package dev.segswarm.acceptance.support;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Ports;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Headless Chromium, driven over WebDriver. One browser can hold many pages. */
public final class Chromium implements AutoCloseable {
  private final Server driver;
  private final String session;
  private HttpOrigin site;

  private Chromium() {
    int port = Ports.free();
    driver = Server.start(List.of("chromedriver", "--port=" + port), Ports.LOOPBACK, port);
    try {
      Map<String, ?> options = Map.of("goog:chromeOptions", Map.of("args", flags()));
      JsonNode created =
          call("POST", "/session", Map.of("capabilities", Map.of("alwaysMatch", options)));
      session = "/session/" + created.get("sessionId").asText();
    } catch (RuntimeException | AssertionError e) {
      driver.close();
      throw e;
    }
  }

  public static Chromium start() {
    return new Chromium();
  }

  /** The CPU time that the browser's running processes have used so far. */
  public Duration cpuTime() {
    return ProcessHandle.of(driver.program().pid()).stream()
        .flatMap(ProcessHandle::descendants)
        .flatMap(process -> process.info().totalCpuDuration().stream())
        .reduce(Duration.ZERO, Duration::plus);
  }

  /** Opens a URL in a window of its own, and waits for its load event. */
  public Page open(String url) {
    JsonNode window = call("POST", session + "/window/new", Map.of("type", "window"));
    Page page = new Page(window.get("handle").asText());
    page.command("POST", "/url", Map.of("url", url));
    return page;
  }

  /** Plays a stream in a player without P2P Media Loader. */
  public Viewer play(Player player, String streamUrl) {
    return play(player, streamUrl, Map.of());
  }

  /**
   * Plays a stream.
   *
   * @param options {@code tracker} (a URL, which a stock loader needs), {@code swarmId}, {@code
   *     level} and {@code wait} (hls.js; it then starts at {@code begin()}), {@code rate} (of
   *     playback; 0 only buffers), and as JSON {@code config} for the player and {@code loader} for
   *     P2P Media Loader
   */
  public Viewer play(Player player, String streamUrl, Map<String, String> options) {
    if (site == null) {
      site = HttpOrigin.serve(Project.nodeModules().getParent());
    }
    StringJoiner query = new StringJoiner("&");
    query.add("player=" + player).add("src=" + encode(streamUrl));
    options.forEach((name, value) -> query.add(name + "=" + encode(value)));
    return new Viewer(open(site.url("/src/test/web/viewer.html?" + query)));
  }

  @Override
  public void close() {
    try (driver) {
      call("DELETE", session, Map.of());
    } finally {
      if (site != null) {
        site.close();
      }
    }
  }

  /** One window. */
  public final class Page implements AutoCloseable {
    private final String handle;

    private Page(String handle) {
      this.handle = handle;
    }

    /** The value of a JavaScript expression. A promise is awaited. */
    public JsonNode eval(String expression) {
      return command(
          "POST", "/execute/sync", Map.of("script", "return " + expression, "args", List.of()));
    }

    public void resize(int width, int height) {
      command("POST", "/window/rect", Map.of("width", width, "height", height));
    }

    public void screenshot(Path png) throws IOException {
      Files.write(png, Base64.getDecoder().decode(command("GET", "/screenshot", null).asText()));
    }

    /** Any WebDriver command; the path is what follows the session's id. */
    public JsonNode command(String method, String path, Object body) {
      call("POST", session + "/window", Map.of("handle", handle));
      return call(method, session + path, body);
    }

    @Override
    public void close() {
      command("DELETE", "/window", null);
      // A new window can only be opened from one that exists.
      String other = call("GET", session + "/window/handles", null).get(0).asText();
      call("POST", session + "/window", Map.of("handle", other));
    }
  }

  private JsonNode call(String method, String path, Object body) {
    HttpRequest.BodyPublisher content =
        method.equals("POST")
            ? HttpRequest.BodyPublishers.ofString(Server.JSON.valueToTree(body).toString())
            : HttpRequest.BodyPublishers.noBody();
    var response =
        Server.send(HttpRequest.newBuilder(URI.create(driver.url(path))).method(method, content));
    JsonNode value = Server.parse(response).path("value");
    if (response.statusCode() != 200) {
      throw new AssertionError("WebDriver " + path + ": " + value.path("message").asText());
    }
    return value;
  }

  private static List<String> flags() {
    List<String> flags =
        new ArrayList<>(
            List.of(
                "--headless",
                "--window-size=400,300",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--disable-component-update",
                "--disable-background-networking",
                "--disable-background-timer-throttling",
                "--disable-renderer-backgrounding",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost,"
                    + " EXCLUDE 10.88.0.1, EXCLUDE *.local",
                "--mute-audio",
                "--autoplay-policy=no-user-gesture-required"));
    // Chromium refuses to run as root with its sandbox on.
    if (System.getProperty("user.name").equals("root")) {
      flags.add("--no-sandbox");
    }
    return flags;
  }

  private static String encode(String text) {
    return URLEncoder.encode(text, StandardCharsets.UTF_8);
  }
}
