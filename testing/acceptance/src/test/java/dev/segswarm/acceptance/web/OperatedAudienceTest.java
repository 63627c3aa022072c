package dev.segswarm.acceptance.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Player;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.acceptance.support.Viewer;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Playlists;
import dev.segswarm.fixtures.Ports;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Date;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A page and a gateway on each of two trackers watch a live event, with tokens. */
@Isolated
class OperatedAudienceTest {
  private static final String SECRET = "0123456789abcdef0123456789abcdef";
  private static final int MOST_SEGMENTS = 150;
  private static final long SEGMENT_MILLIS = 2000;

  /** So many segments are there at the start, which puts the players 16 s behind the edge. */
  private static final int HEAD_START = 8;

  private static final Map<String, ?> FROM_THE_START = Map.of("startPosition", 0);

  private final Path clip =
      Clips.make(
          "event",
          "-f lavfi -i testsrc2=size=128x72:rate=10 -map 1 -t 300 -c:v libx264 -preset ultrafast"
              + " -pix_fmt yuv420p -g 20 -sc_threshold 0 -b:v 200k -f hls -hls_time 2"
              + " -hls_list_size 0 -hls_segment_filename s%d.ts unused.m3u8");
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private final List<Server> trackers = new ArrayList<>();
  private final List<Server> gateways = new ArrayList<>();
  private final List<Visit> pages = new ArrayList<>();
  private final List<Viewer> behindGateways = new ArrayList<>();
  private volatile long begunAt;
  private volatile int finalCount = MOST_SEGMENTS;

  @TempDir Path folder;

  @AfterEach
  void closeAll() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  @Test
  void theConsoleAgreesWithTheOriginAndTheSwitchStopsAllSharingWithoutAStall() throws Exception {
    HttpOrigin origin = keep(HttpOrigin.serve(clip).generate("/event.m3u8", this::playlist));
    gather(origin.url("/event.m3u8"));
    begunAt = System.nanoTime();
    pages.forEach(page -> page.run("load('" + origin.url("/event.m3u8") + "')"));
    behindGateways.forEach(viewer -> viewer.page().eval("begin()"));
    Patience.await("sharing")
        .until(
            () ->
                stats().allMatch(node -> node.get("peers").asInt() > 0)
                    && sum("p2pBytes") > 300_000);
    assertThat(sum("peers")).as("links also between the trackers").isGreaterThan(4);

    List<Integer> stallsBefore = stalls();
    long switchedAt = System.nanoTime();
    console(0, "PATCH", "policy?stream=event", "{\"p2p\":false}");
    Patience.await("the last link's end").until(() -> sum("peers") == 0);
    Duration untilApart = Duration.ofNanos(System.nanoTime() - switchedAt);
    long shared = sum("p2pBytes") + sum("uploadedBytes");
    int last = Math.min(MOST_SEGMENTS, published() + 3);
    finalCount = last;
    double end = last * SEGMENT_MILLIS / 1000.0 - 0.5;
    pages.forEach(page -> page.await("r.bufferedUntil > " + end));
    behindGateways.forEach(viewer -> viewer.await("the end", seen -> seen.bufferedUntil() > end));

    assertThat(untilApart).isLessThan(Duration.ofSeconds(10));
    assertThat(sum("p2pBytes") + sum("uploadedBytes")).isEqualTo(shared);
    long sent = origin.bytesSent(".ts");
    long watched =
        4
            * IntStream.range(0, last)
                .mapToLong(n -> clip.resolve("s" + n + ".ts").toFile().length())
                .sum();
    for (int node = 0; node < trackers.size(); node++) {
      awaitConsole(node, sent, watched - sent);
    }
    System.out.printf(
        "Apart after %d ms. The origin sent %d bytes and was spared %d; the console has %s%n",
        untilApart.toMillis(),
        sent,
        watched - sent,
        console(0, "GET", "audience", "").get("total"));
    assertThat(stalls()).as("stalls of each player, as before the switch").isEqualTo(stallsBefore);
  }

  private List<Integer> stalls() {
    return Stream.concat(
            pages.stream().map(page -> page.run("return stalls").asInt()),
            behindGateways.stream().map(viewer -> viewer.report().stalls()))
        .toList();
  }

  private void awaitConsole(int node, long sent, long saved) {
    Patience.await("the last reports")
        .untilAsserted(
            () -> {
              JsonNode audience = console(node, "GET", "audience?stream=event", "");
              JsonNode total = audience.get("total");
              assertThat(total.get("httpBytes").asLong()).isCloseTo(sent, withinPercentage(2));
              assertThat(total.get("savedBytes").asLong()).isCloseTo(saved, withinPercentage(2));
              assertThat(total.get("starts").asInt()).isEqualTo(4);
              assertThat(audience.get("kinds").findValuesAsText("name"))
                  .containsExactly("browser", "gateway");
              assertThat(audience.get("reasons").findValuesAsText("name")).contains("switched_off");
            });
  }

  /** Starts the cluster, and makes the four players ready. */
  private void gather(String url) throws IOException, JOSEException {
    int port = Ports.free();
    List<String> redis =
        List.of("redis-server", "--bind", Ports.LOOPBACK, "--port", "" + port, "--save", "");
    keep(Server.start(redis, Ports.LOOPBACK, port));
    String token = token();
    Path tokenFile = Files.writeString(folder.resolve("token"), token + "\r\n");
    Path key = Files.writeString(folder.resolve("key"), SECRET);
    Site site = keep(new Site());
    for (int node = 0; node < 2; node++) {
      String flags =
          "tracker --redis redis://127.0.0.1:%d --console-token %s --policy-file %s/%d.json --token-key %s --report-interval 1s";
      Server tracker =
          keep(Segswarm.serve(flags.formatted(port, SECRET, folder, node, key).split(" ")));
      trackers.add(tracker);
      String proxy =
          "proxy %s --stun none --operator-tracker %s --stream-name event --tracker-token %s";
      gateways.add(
          keep(Segswarm.serve(proxy.formatted(url, tracker.webSocketUrl(), tokenFile).split(" "))));
      Map<String, String> waiting = Map.of("wait", "", "config", Site.json(FROM_THE_START));
      behindGateways.add(
          site.chromium.play(Player.HLS_JS, gateways.get(node).url("/play"), waiting));
      pages.add(site.open());
      pages
          .get(node)
          .run(
              """
              await join('%s', {operatorTracker: '%s', streamName: 'event', trackerToken: async () => '%s'})
              await make('hls.js', {config: %s})
              await swarm.attach(player)
              window.stalls = 0
              video.addEventListener('waiting', () => { if (video.played.length && !video.seeking) stalls++ })
              """
                  .formatted(
                      tracker.url("/segswarm.js"),
                      tracker.webSocketUrl(),
                      token,
                      Site.json(FROM_THE_START)));
    }
  }

  private int published() {
    long millis = begunAt == 0 ? 0 : (System.nanoTime() - begunAt) / 1_000_000;
    return (int) Math.min(MOST_SEGMENTS, HEAD_START + millis / SEGMENT_MILLIS);
  }

  private String playlist() {
    int count = Math.min(finalCount, published());
    return Playlists.playlist("s%d.ts", 0, count, count == finalCount);
  }

  private Stream<JsonNode> stats() {
    return Stream.concat(
        pages.stream().map(Visit::report), gateways.stream().map(each -> each.json("/stats.json")));
  }

  private long sum(String figure) {
    return stats().mapToLong(node -> node.get(figure).asLong()).sum();
  }

  private JsonNode console(int node, String method, String path, String body) {
    return Server.parse(
        Server.send(
            HttpRequest.newBuilder(URI.create(trackers.get(node).url("/console/" + path)))
                .header("Authorization", "Bearer " + SECRET)
                .method(method, HttpRequest.BodyPublishers.ofString(body))));
  }

  private static String token() throws JOSEException {
    Date expiry = Date.from(Instant.now().plusSeconds(3600));
    JWTClaimsSet claims =
        new JWTClaimsSet.Builder().claim("stream", "event").expirationTime(expiry).build();
    SignedJWT token = new SignedJWT(new JWSHeader(JWSAlgorithm.HS256), claims);
    token.sign(new MACSigner(SECRET));
    return token.serialize();
  }

  private <T extends AutoCloseable> T keep(T resource) {
    opened.push(resource);
    return resource;
  }
}
