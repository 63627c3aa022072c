package dev.segswarm.acceptance.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.fixtures.Patience;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The dashboard in a browser. With {@code -Dscreenshots=FOLDER} it leaves pictures there. */
final class DashboardPage implements AutoCloseable {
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
    page = browser.open("about:blank");
    devTools("Page.addScriptToEvaluateOnNewDocument", Map.of("source", WITNESS));
    screen(1200, 900);
    prefer("light");
    page.command("POST", "/url", Map.of("url", url));
    await("!document.querySelector('main').hidden");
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

  void assertNoFaultAndNoOutsideRequest() {
    assertThat(eval("faults")).isEmpty();
    assertThat(eval("performance.getEntriesByType('resource').map((r) => new URL(r.name).origin)"))
        .isNotEmpty()
        .containsOnly(eval("location.origin"));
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
