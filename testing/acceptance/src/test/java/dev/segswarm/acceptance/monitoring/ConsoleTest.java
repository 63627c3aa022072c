package dev.segswarm.acceptance.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.common.internal.SharingPolicy;
import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Kind;
import dev.segswarm.common.internal.ViewerReport.Obstacle;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import dev.segswarm.trackerclient.internal.WebSocketTrackers;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tracker's console, used with a keyboard in a real browser. */
@Isolated
class ConsoleTest {
  private static final String TOKEN = "open-sesame-0123456789";
  private static final String MARKUP = "<img src=x onerror=alert(1)>";
  private static final long GB = 1_000_000_000;
  private static final long HOUR = 3_600_000;

  private final BlockingQueue<TrackerMessage> heard = new LinkedBlockingQueue<>();
  private final CompletableFuture<Void> connected = new CompletableFuture<>();

  @Test
  void anOperatorSeesTheSavingAndSetsAPolicy(@TempDir Path folder) throws Exception {
    try (Server tracker =
            Segswarm.serve(
                ("tracker --console-token %s --policy-file %s/policy.json --price 0.05 --currency eur"
                        + " --trust-reports 127.0.0.1")
                    .formatted(TOKEN, folder)
                    .split(" "));
        WebSocketTrackers connector = new WebSocketTrackers();
        Chromium browser = Chromium.start();
        DashboardPage page = new DashboardPage(browser, tracker.url("/console"), "#login")) {
      TrackerSocket viewer = connect(connector, tracker);
      report(
          viewer,
          "news",
          true,
          Obstacle.NONE,
          10 * GB,
          80 * GB,
          0,
          100 * HOUR,
          10,
          9000,
          50,
          25_000);
      report(
          viewer,
          MARKUP,
          false,
          Obstacle.OUTSIDE_SHARE,
          10 * GB,
          0,
          0,
          10 * HOUR - 4000,
          3,
          4000,
          5,
          3000);

      type(page, "#login input", "not-the-token");
      page.awaitText("#problem", "not the token");
      assertThat(page.shows("main")).isFalse();
      type(page, "#login input", TOKEN);

      page.awaitText("#streams", MARKUP);
      assertThat(page.text("#headline")).contains("80.0%", "80.0 GB", "\u20ac4.00");
      assertThat(page.text("#cohorts"))
          .containsPattern("Sharing.*100.0 MB\\s+10\\s+0.10.*0.50 s")
          .containsPattern("HTTP only.*1.0 GB\\s+3\\s+0.30.*0.60 s");
      assertThat(page.text("#reasons")).containsPattern("Outside the share.*50.0%");
      assertThat(page.eval("document.images.length").asInt()).isZero();
      page.awaitCount("#bytes-chart rect", ">= 2");
      page.screenshot("console");
      page.assertFitsAPhone("console-phone");

      page.tabTo("[name=stream]");
      page.press("n");
      page.awaitText("#switch-title", "on for news");
      assertThat(page.text("#streams")).doesNotContain(MARKUP);
      type(page, "[name=trustedKey]", "nonsense");
      page.awaitText("#outcome", "Not applied: trustedKey must be");
      page.press("\uE003".repeat("nonsense".length()));
      type(page, "[name=share]", "10");
      assertThat(nextTerms().policy()).isEqualTo(new SharingPolicy(null, 10.0, null, null, null));
      page.click("#switch");
      assertThat(nextTerms().policy()).isEqualTo(new SharingPolicy(false, 10.0, null, null, null));
      page.awaitText("#switch-title", "off for news");
      page.assertNoFaultAndNoOutsideRequest();

      tracker.close();
      page.awaitText("#problem", "does not answer");
    }
  }

  private static void type(DashboardPage page, String field, String text) {
    page.click(field);
    page.press(text + DashboardPage.ENTER);
  }

  private void report(
      TrackerSocket viewer, String stream, boolean inShare, Obstacle why, long... figures) {
    viewer.send(new TrackerRequest.Watch(stream, null, null, false));
    nextTerms();
    List<Long> counts = LongStream.of(figures).boxed().toList();
    viewer.send(
        new TrackerRequest.Report(new ViewerReport(stream, Kind.BROWSER, inShare, why, counts)));
  }

  private TrackerMessage.Terms nextTerms() {
    Patience.await("terms").until(() -> !heard.isEmpty());
    return (TrackerMessage.Terms) heard.remove();
  }

  private TrackerSocket connect(WebSocketTrackers connector, Server tracker) {
    TrackerSocket socket =
        connector.connect(
            URI.create(tracker.webSocketUrl()),
            new TrackerListener() {
              @Override
              public void onConnected() {
                connected.complete(null);
              }

              @Override
              public void onDisconnected(String reason) {}

              @Override
              public void onMessage(TrackerMessage message) {
                heard.add(message);
              }
            });
    Patience.await("the socket").until(connected::isDone);
    return socket;
  }
}
