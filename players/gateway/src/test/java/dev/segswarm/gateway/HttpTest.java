package dev.segswarm.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.segswarm.core.SwarmNode;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The gateway as an HTTP server. */
class HttpTest extends GatewayFixture {
  @Test
  void headGivesTheHeadersOfGet() throws IOException {
    Gateway gateway = start(vod("a.ts"));

    for (URI url : List.of(gateway.playUrl(), get(gateway.playUrl()).entries().get(0))) {
      Got head = head(url);
      Got whole = get(url);

      assertThat(head.status()).isEqualTo(200);
      assertThat(head.header("content-length")).isEqualTo("" + whole.body().length);
      assertThat(head.header("content-type")).isEqualTo(whole.header("content-type"));
    }
  }

  @Test
  void everyEntranceGivesAPlaylistWhoseUrlsWork() throws IOException {
    Gateway gateway = start(vod("a.ts"));

    for (String path : List.of("/play", "/play.m3u8", "/play.mpd", "/play.ism/Manifest")) {
      Got playlist = get(gateway.url().resolve(path));

      assertThat(playlist.header("content-type")).isEqualTo("application/vnd.apple.mpegurl");
      assertThat(get(playlist.entries().get(0)).body()).isEqualTo(bytesOf("/a.ts"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "bytes=0-, 206, 0, 10000",
    "bytes=100-199, 206, 100, 200",
    "bytes=9990-20000, 206, 9990, 10000",
    "bytes=-16, 206, 9984, 10000",
    "bytes=-99999, 206, 0, 10000",
    "bytes=5-1, 200, 0, 10000",
    "'bytes=0-1,5-6', 200, 0, 10000",
    "bytes=10000-, 416, 0, 0"
  })
  void servesRangesOfASegment(String range, int status, int from, int to) throws IOException {
    Got got = get(play(vod("a.ts")).entries().get(0), "Range", range);

    assertThat(got.status()).isEqualTo(status);
    assertThat(got.body()).isEqualTo(Arrays.copyOfRange(bytesOf("/a.ts"), from, to));
    String span = status == 416 ? "*" : from + "-" + (to - 1);
    assertThat(got.header("content-range"))
        .isEqualTo(status == 200 ? "" : "bytes " + span + "/10000");
  }

  @Test
  void pagesMayReadMediaAndErrors() throws IOException {
    origin.refuse("/b.ts", 404);
    List<URI> segments = play(vod("a.ts", "b.ts")).entries();
    Got preflight =
        ask(request(segments.get(0), "Access-Control-Request-Headers", "cmcd-request,range")
                .method("OPTIONS", BodyPublishers.noBody()))
            .join();

    assertThat(preflight.status()).isEqualTo(204);
    assertThat(preflight.header("access-control-allow-headers")).isEqualTo("cmcd-request,range");
    assertThat(List.of(preflight, get(segments.get(0)), get(segments.get(1))))
        .allMatch(got -> got.header("access-control-allow-origin").equals("*"));
  }

  @Test
  void answersPipelinedRequestsInOrderOnOneConnection() throws IOException {
    Gateway gateway = start(vod("a.ts", "b.ts"));
    List<URI> segments = get(gateway.playUrl()).entries();

    String answers =
        raw(
            gateway,
            "GET %s HTTP/1.1\r\nHost: localhost\r\n\r\nGET %s HTTP/1.0\r\n\r\n"
                .formatted(segments.get(1).getPath(), segments.get(0).getPath()));

    assertThat(answers)
        .containsSubsequence(
            "connection: keep-alive",
            new String(bytesOf("/b.ts"), ISO_8859_1),
            "connection: close",
            new String(bytesOf("/a.ts"), ISO_8859_1));
  }

  @Test
  void severalPlayersShareOneCopyOfEachSegment() throws IOException {
    String[] names = IntStream.range(0, 12).mapToObj(n -> n + ".ts").toArray(String[]::new);
    List<URI> segments = play(vod(names)).entries();

    for (int n = 0; n < names.length; n++) {
      var request = request(segments.get(n));
      for (var answer : List.of(ask(request), ask(request), ask(request))) {
        assertThat(answer.join().body()).isEqualTo(bytesOf("/" + names[n]));
      }
      assertThat(origin.asked("/" + names[n])).hasSize(1);
    }
  }

  @Test
  void bytesGoOnWhileTheOriginIsStillProducingThem() throws Exception {
    CountDownLatch produced = new CountDownLatch(1);
    byte[] bytes = bytesOf("/a.m4s");
    origin.on(
        "/a.m4s",
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write(bytes, 0, 300);
          exchange.getResponseBody().flush();
          pass(produced);
          exchange.getResponseBody().write(bytes, 300, bytes.length - 300);
        });
    URI segment = play(vod("a.m4s")).entries().get(0);

    var growing = CLIENT.send(request(segment).build(), BodyHandlers.ofInputStream()).body();
    var ranged = ask(request(segment, "Range", "bytes=5000-5009"));

    assertThat(growing.readNBytes(300)).isEqualTo(Arrays.copyOf(bytes, 300));
    produced.countDown();
    assertThat(growing.readAllBytes()).isEqualTo(Arrays.copyOfRange(bytes, 300, bytes.length));
    assertThat(ranged.join().body()).isEqualTo(Arrays.copyOfRange(bytes, 5000, 5010));
  }

  @Test
  void aSegmentThatBreaksOffDoesNotLookComplete() throws IOException {
    origin.on(
        "/a.ts",
        exchange -> {
          origin.refuse("/a.ts", 404);
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write(new byte[500]);
          exchange.getResponseBody().flush();
          throw new IOException("the origin drops the connection");
        });
    URI segment = play(vod("a.ts")).entries().get(0);

    int status = ask(request(segment)).thenApply(Got::status).exceptionally(broken -> 0).join();

    assertThat(status).isIn(0, 404);
  }

  @Test
  void aPlayerThatLeavesEndsItsRequestToTheOrigin() throws Exception {
    CountDownLatch dropped = new CountDownLatch(1);
    origin.on(
        "/k",
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          try {
            while (!dropped.await(20, TimeUnit.MILLISECONDS)) {
              exchange.getResponseBody().write(new byte[400]);
              exchange.getResponseBody().flush();
            }
          } catch (IOException | InterruptedException e) {
            dropped.countDown();
          }
        });
    Gateway gateway = start(vod("#EXT-X-KEY:METHOD=AES-128,URI=\"k\"", "a.ts"));
    String path = get(gateway.playUrl()).uris("#EXT-X-KEY").get(0).getPath();

    try (Socket player = connect(gateway)) {
      player.getOutputStream().write(("GET " + path + " HTTP/1.1\r\n\r\n").getBytes(ISO_8859_1));
      await().until(() -> !origin.asked("/k").isEmpty());
    }

    assertThat(dropped.await(20, TimeUnit.SECONDS)).isTrue();
  }

  @Test
  void saysWhatIsWrongWithARequest() throws IOException {
    Gateway gateway = start(vod("a.ts"));

    assertThat(rawGet(gateway, "/nothing", "localhost")).startsWith("HTTP/1.1 404");
    assertThat(raw(gateway, "hello\r\n\r\n")).contains(" 400 ", "not an HTTP request");
    assertThat(raw(gateway, "DELETE /play HTTP/1.0\r\n\r\n")).contains(" 405 ", "allow: GET");
    assertThat(rawGet(gateway, "/" + "a".repeat(17_000), "localhost")).contains(" 414 ", "16384");
    assertThat(rawGet(gateway, "/play", "a".repeat(33_000))).contains(" 431 ", "32768");
  }

  @Test
  void connectionsPastTheLimitAreToldSoUntilOneCloses() throws IOException {
    Gateway gateway = Gateway.builder(node()).maxConnections(2).start();

    try (Socket first = connect(gateway);
        Socket second = connect(gateway)) {
      assertThat(first.isConnected() && second.isConnected()).isTrue();
      assertThat(rawGet(gateway, "/health", "localhost"))
          .contains(" 503 ", "limit of 2 connections");
    }

    await().until(() -> !rawGet(gateway, "/health", "localhost").contains("limit of 2"));
  }

  @Test
  void aPortInUseIsNamed() throws IOException {
    int port = Gateway.builder(node()).start().url().getPort();

    assertThatThrownBy(() -> Gateway.builder(node()).port(port).start())
        .isInstanceOf(IOException.class)
        .hasMessageContaining("port " + port);
  }

  @Test
  void theBuilderRefusesBadValuesByName() {
    Gateway.Builder builder = Gateway.builder(node());

    assertThatThrownBy(() -> builder.port(70_000)).hasMessageContaining("port");
    assertThatThrownBy(() -> builder.maxConnections(0)).hasMessageContaining("maxConnections");
    assertThatThrownBy(() -> builder.allow("https://cdn.test/")).hasMessageContaining("host");
    assertThatThrownBy(() -> builder.swarmId("show").start()).hasMessageContaining("stream");
    assertThatThrownBy(() -> builder.stream("v.m3u8").start()).hasMessageContaining("http://");
  }

  @Test
  void closingEitherTheGatewayOrItsNodeClosesThePort() throws IOException {
    SwarmNode node = node();
    Gateway first = Gateway.builder(node).stream(vod("a.ts")).start();
    Gateway second = Gateway.builder(node).stream(vod("a.ts")).start();

    first.close();
    assertThatThrownBy(() -> connect(first)).isInstanceOf(ConnectException.class);
    assertThat(get(get(second.playUrl()).entries().get(0)).body()).isEqualTo(bytesOf("/a.ts"));

    node.close();
    assertThatThrownBy(() -> connect(second)).isInstanceOf(ConnectException.class);
    second.close();
  }
}
