package dev.segswarm.acceptance.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.fixtures.Patience;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The dashboard in a browser. With {@code -Dscreenshots=FOLDER} it leaves pictures there. */
final class DashboardPage implements AutoCloseable {
  static final String ENTER = "\uE007";
  static final String HOME = "\uE011";
  static final String RIGHT = "\uE014";

  private static final String TAB = "\uE004";
  private static final int MOST_TAB_STOPS = 40;

  /** Notes every script error, and every request that the page's policy had to stop. */
  private static final String WITNESS =
      """
      window.faults = [];
      addEventListener("error", (e) => faults.push(e.message));
      addEventListener("unhandledrejection", (e) => faults.push(String(e.reason)));
      addEventListener("securitypolicyviolation",
          (e) => faults.push(e.violatedDirective + " " + e.blockedURI));
      """;

  private final Chromium.Page page;

  DashboardPage(Chromium browser, String url) {
    this(browser, url, "main");
  }

  /** Opens any of our pages, and waits until an element of it shows. */
  DashboardPage(Chromium browser, String url, String first) {
    page = browser.open("about:blank");
    devTools("Page.addScriptToEvaluateOnNewDocument", Map.of("source", WITNESS));
    screen(1200, 900);
    prefer("light");
    page.command("POST", "/url", Map.of("url", url));
    await("!document.querySelector('" + first + "').hidden");
  }

  JsonNode eval(String expression) {
    return page.eval(expression);
  }

  void await(String condition) {
    try {
      Patience.await(condition).until(() -> eval("Boolean(" + condition + ")").asBoolean());
    } catch (RuntimeException e) {
      throw new AssertionError(condition + "\n" + eval("faults") + "\n" + text("body"), e);
    }
  }

  void awaitCount(String selector, String comparison) {
    await("document.querySelectorAll(`" + selector + "`).length " + comparison);
  }

  void awaitText(String selector, String text) {
    await("document.querySelector(`" + selector + "`).innerText.includes(`" + text + "`)");
  }

  void awaitPicture() {
    await("document.querySelector('video').getVideoPlaybackQuality().totalVideoFrames > 20");
  }

  String text(String selector) {
    return eval("document.querySelector(`" + selector + "`).innerText").asText();
  }

  boolean shows(String selector) {
    return eval("document.querySelector(`" + selector + "`).checkVisibility()").asBoolean();
  }

  /** As a user would: it fails if the element is hidden or covered. */
  void click(String selector) {
    JsonNode found =
        page.command("POST", "/element", Map.of("using", "css selector", "value", selector));
    page.command("POST", "/element/" + found.elements().next().asText() + "/click", Map.of());
  }

  /** Presses and releases each key, which are characters or WebDriver's codes. */
  void press(String keys) {
    List<Map<String, String>> strokes = new ArrayList<>();
    for (String key : keys.split("")) {
      strokes.add(Map.of("type", "keyDown", "value", key));
      strokes.add(Map.of("type", "keyUp", "value", key));
    }
    var keyboard = Map.of("type", "key", "id", "keyboard", "actions", strokes);
    page.command("POST", "/actions", Map.of("actions", List.of(keyboard)));
  }

  /** Moves the focus on with the Tab key until the element has it. */
  void tabTo(String selector) {
    for (int presses = 0; presses < MOST_TAB_STOPS; presses++) {
      press(TAB);
      if (eval("document.activeElement.matches(`" + selector + "`)").asBoolean()) {
        return;
      }
    }
    throw new AssertionError("the Tab key does not reach " + selector);
  }

  /** Taps the middle of an element with a finger, which hovers over nothing. */
  void tap(String selector) {
    String element = "document.querySelector(`" + selector + "`)";
    eval(element + ".scrollIntoView()");
    JsonNode box = eval(element + ".getBoundingClientRect().toJSON()");
    var point =
        Map.of(
            "x", box.get("x").asDouble() + box.get("width").asDouble() / 2,
            "y", box.get("y").asDouble() + box.get("height").asDouble() / 2);
    devTools(
        "Input.dispatchTouchEvent", Map.of("type", "touchStart", "touchPoints", List.of(point)));
    devTools("Input.dispatchTouchEvent", Map.of("type", "touchEnd", "touchPoints", List.of()));
  }

  void screen(int width, int height) {
    devTools(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", width < 600));
  }

  void prefer(String scheme) {
    Map<String, String> feature = Map.of("name", "prefers-color-scheme", "value", scheme);
    devTools("Emulation.setEmulatedMedia", Map.of("features", List.of(feature)));
  }

  boolean isDark() {
    return eval("getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0] < 128")
        .asBoolean();
  }

  void assertFitsAPhone(String picture) throws IOException {
    screen(360, 740);
    assertThat(eval("document.documentElement.scrollWidth").asInt()).isEqualTo(360);
    String spilling =
        "[...document.querySelectorAll('section')].filter((s) => s.scrollWidth > s.clientWidth)";
    assertThat(eval(spilling + ".map((s) => s.innerText)")).isEmpty();
    screenshot(picture);
    screen(1200, 900);
  }

  void assertNoFaultAndNoOutsideRequest(String... urlsOnOwnServers) {
    assertThat(eval("faults")).isEmpty();
    assertThat(eval("document.querySelectorAll('main [title], main title').length").asInt())
        .as("figures that need a hover")
        .isZero();
    assertThat(eval("performance.getEntriesByType('resource').map((r) => new URL(r.name).origin)"))
        .isNotEmpty()
        .allMatch(
            site ->
                site.equals(eval("location.origin"))
                    || Stream.of(urlsOnOwnServers)
                        .anyMatch(url -> url.startsWith(site.asText() + "/")));
  }

  void screenshot(String name) throws IOException {
    String folder = System.getProperty("screenshots");
    if (folder != null) {
      screen(eval("innerWidth").asInt(), eval("document.body.scrollHeight").asInt());
      eval("new Promise((resolve) => setTimeout(resolve, 1500))");
      page.screenshot(Files.createDirectories(Path.of(folder)).resolve(name + ".png"));
    }
  }

  @Override
  public void close() {
    page.close();
  }

  private void devTools(String command, Map<String, ?> parameters) {
    page.command("POST", "/goog/cdp/execute", Map.of("cmd", command, "params", parameters));
  }
}
