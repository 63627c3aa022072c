package dev.segswarm.gateway.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.gateway.internal.http.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DashboardRoutesTest {
  private static final String ADD = "/dashboard/viewers/add";

  private final HttpClient client = HttpClient.newHttpClient();
  private final SwarmNode node = SwarmNode.builder().useP2P(false).build();
  private final Set<Thread> threadsBefore = Thread.getAllStackTraces().keySet();
  private final Dashboard dashboard = new Dashboard(node, List::of, Dashboard.Role.RELAY);
  private final AtomicInteger added = new AtomicInteger();
  private final Crowd crowd =
      new Crowd(
          "http://127.0.0.1:1/",
          "ws://127.0.0.1:2",
          Map::of,
          List::of,
          () -> added.incrementAndGet() > 0,
          () -> false);
  private HttpServer server;

  @BeforeEach
  void start() throws IOException {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    server = new HttpServer(address, List.of(), 16, List.of(dashboard));
  }

  @AfterEach
  void stop() {
    server.close();
    node.close();
  }

  @ParameterizedTest
  @CsvSource({
    "origin, https://other.test",
    "origin, http://127.0.0.1:1",
    "origin, null",
    "sec-fetch-site, cross-site",
    "sec-fetch-site, same-site"
  })
  void pagesOfOtherSitesCannotChangeTheSwarm(String header, String value) throws Exception {
    dashboard.show(crowd);

    assertThat(send(post(ADD).header(header, value)).statusCode()).isEqualTo(403);
    assertThat(added).hasValue(0);
  }

  @Test
  void ownPageAndScriptsCanButOnlyByPost() throws Exception {
    dashboard.show(crowd);
    String own = "http://" + server.uri().getAuthority();

    assertThat(send(post(ADD).header("origin", own)).statusCode()).isEqualTo(200);
    assertThat(send(post(ADD)).statusCode()).isEqualTo(200);
    assertThat(send(get(ADD)).statusCode()).isEqualTo(404);
    assertThat(added).hasValue(2);
    HttpResponse<String> refused = send(post("/dashboard/viewers/remove"));
    assertThat(refused.statusCode()).isEqualTo(409);
    assertThat(refused.body()).isEqualTo("no viewer is left\n");
  }

  @Test
  void outsideTheDemoNothingTakesAPost() throws Exception {
    assertThat(send(post(ADD)).statusCode()).isEqualTo(405);
    assertThat(send(post("/")).statusCode()).isEqualTo(405);
  }

  @Test
  void otherSitesCanNeitherReadNorFrameIt() throws Exception {
    for (String path : List.of("/", "/dashboard/state.json", "/metrics")) {
      HttpResponse<String> response = send(get(path).header("origin", "https://other.test"));
      assertThat(response.statusCode()).isEqualTo(200);
      assertThat(response.headers().firstValue("access-control-allow-origin")).isEmpty();
    }
    assertThat(send(get("/")).headers().firstValue("content-security-policy").orElseThrow())
        .contains("default-src 'none'", "frame-ancestors 'none'");
  }

  @Test
  void playersComeFromTheJarAndNothingElseDoes() throws Exception {
    assertThat(send(get("/dashboard/hls.min.js")).body()).hasSizeGreaterThan(100_000);
    assertThat(send(get("/dashboard/video.min.js")).body()).hasSizeGreaterThan(100_000);
    assertThat(send(get("/dashboard/Assets.class")).statusCode()).isEqualTo(404);
  }

  @Test
  void metricsAreInPrometheusFormat() throws Exception {
    HttpResponse<String> response = send(get("/metrics"));

    assertThat(response.headers().firstValue("content-type").orElseThrow()).contains("0.0.4");
    assertThat(response.body())
        .contains(
            "# TYPE segswarm_downloaded_bytes_total counter\n",
            "\nsegswarm_downloaded_bytes_total{source=\"peers\"} 0.0\n",
            "\nsegswarm_peers{dialect=\"2.3\"} 0.0\n",
            "\nsegswarm_webrtc_up 0.0\n",
            "\nsegswarm_reserve_bytes_total 0.0\n",
            "\nsegswarm_hash_list_errors_total 0.0\n",
            "\nsegswarm_trust_fallbacks_total 0.0\n",
            "\njvm_memory_used_bytes{");
  }

  @Test
  void pageGetsOnlyTheSamplesThatItLacksUnlessTheNodeHasRestarted() throws Exception {
    String first = "{\"at\":0,";
    String whole = send(get("/dashboard/state.json")).body();
    String run = whole.replaceFirst("^\\{\"run\":\"(\\w+)\".*", "$1");

    assertThat(whole).contains(first);
    assertThat(send(get("/dashboard/state.json?after=0&run=" + run)).body()).doesNotContain(first);
    assertThat(send(get("/dashboard/state.json?after=0&run=older")).body()).contains(first);
    assertThat(send(get("/dashboard/state.json?after=x&run=" + run)).body()).contains(first);
  }

  @Test
  void historyKeepsTenMinutes() {
    History history = new History();
    for (int second = 1; second <= 1000; second++) {
      history.add(1000L * second, List.of(node.traffic()));
    }

    assertThat(history.after(-1)).hasSize(600);
    assertThat(history.after(-1).get(0).at()).isEqualTo(401_000);
  }

  @Test
  void itsThreadEndsWithTheServer() {
    List<Thread> own =
        Thread.getAllStackTraces().keySet().stream()
            .filter(t -> t.getName().equals("segswarm-dashboard") && !threadsBefore.contains(t))
            .toList();
    assertThat(own).hasSize(1);

    server.close();

    await().atMost(Duration.ofMinutes(1)).until(() -> !own.get(0).isAlive());
  }

  private HttpRequest.Builder get(String path) {
    return HttpRequest.newBuilder(server.uri().resolve(path));
  }

  private HttpRequest.Builder post(String path) {
    return get(path).POST(HttpRequest.BodyPublishers.noBody());
  }

  private HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return client.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }
}
