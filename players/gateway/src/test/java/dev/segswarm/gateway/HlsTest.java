package dev.segswarm.gateway;

import static dev.segswarm.fixtures.Playlists.playlist;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Responses;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HlsTest extends GatewayFixture {
  private static final String MASTER =
      """
      #EXTM3U
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="en",URI="en.m3u8"
      #EXT-X-STREAM-INF:BANDWIDTH=300000,AUDIO="a"
      low.m3u8?token=1
      #EXT-X-STREAM-INF:BANDWIDTH=900000,AUDIO="a"
      high.m3u8?token=1
      """;
  private static final String LOW_LATENCY =
      "#EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES,PART-HOLD-BACK=3\n#EXT-X-PART-INF:PART-TARGET=1";

  @Test
  void eachRenditionOfAMasterPlaylistGivesItsOwnSegments() throws IOException {
    for (String name : List.of("en", "low", "high")) {
      origin.put("/" + name + ".m3u8", playlist(0, true, name + "0.ts", name + "1.ts"));
    }
    Got master = play(origin.put("/m.m3u8", MASTER));
    Map<String, URI> playlists =
        Map.of(
            "en", master.uris("#EXT-X-MEDIA").get(0),
            "low", master.entries().get(0),
            "high", master.entries().get(1));

    playlists.forEach(
        (name, url) -> {
          URI segment = get(url).entries().get(1);
          assertThat(segment.getPath()).endsWith(".ts");
          assertThat(get(segment).body()).isEqualTo(bytesOf("/" + name + "1.ts"));
        });
  }

  @Test
  void noSegmentIsFetchedUntilAPlayerAsksForOne() throws IOException {
    Gateway gateway = start(vod("a.ts", "b.ts"));

    await().until(() -> !origin.log().isEmpty());
    head(gateway.playUrl());
    get(gateway.playUrl());

    assertThat(origin.log()).allMatch(asked -> asked.url().getPath().equals("/v.m3u8"));
  }

  @Test
  void aPlaylistAsSomeoneSavedItPlaysAndKeepsItsTags() throws IOException {
    String text = playlist(0, true, "#X-HOUSE:A=\"b,c\"", "día 2.ts", "a|b.ts", "../up", "?n=3");
    byte[] saved = text.replace("\n", "\r\n\r\n").getBytes(UTF_16);

    Got got = play(origin.on("/in/list", exchange -> Responses.send(exchange, saved)));

    assertThat(got.text()).contains("#X-HOUSE:A=\"b,c\"");
    assertThat(got.entries().stream().map(url -> get(url).body()))
        .containsExactly(bytesOf("/in/día 2.ts"), bytesOf("/in/a|b.ts"), bytesOf("/up"), saved);
  }

  @Test
  void byteRangesAreServedAtTheirPlacesInTheFile() throws IOException {
    byte[] file = bytesOf("/all.mp4");
    Got got =
        play(
            vod(
                "#EXT-X-MAP:URI=\"all.mp4\",BYTERANGE=\"100@0\"",
                "#EXT-X-BYTERANGE:4000@100",
                "all.mp4",
                "#EXT-X-BYTERANGE:5900",
                "all.mp4"));
    URI second = got.entries().get(1);

    assertThat(get(got.uris("#EXT-X-MAP").get(0), 0, 99).body())
        .isEqualTo(Arrays.copyOf(file, 100));
    assertThat(get(second, 4100, 9999).body()).isEqualTo(Arrays.copyOfRange(file, 4100, 10_000));
    assertThat(get(second, 5000, 5009).header("content-range")).isEqualTo("bytes 5000-5009/10000");
    assertThat(origin.asked("/all.mp4").stream().map(asked -> asked.headers().getFirst("range")))
        .containsExactly("bytes=0-99", "bytes=4100-9999");
    // A player that decrypts wants the block before the range too.
    assertThat(get(second, 4084, 9999).body()).isEqualTo(Arrays.copyOfRange(file, 4084, 10_000));
    assertThat(get(second).body()).isEqualTo(file);
  }

  @Test
  void anOpenRangeOfALiveFileReachesAsFarAsTheFileHasGrown() throws IOException {
    AtomicInteger length = new AtomicInteger(100);
    origin.on("/all.ts", e -> Responses.send(e, Arrays.copyOf(bytesOf("/all.ts"), length.get())));
    String text = playlist(0, false, "#EXT-X-BYTERANGE:100@0", "all.ts");
    URI segment = play(origin.put("/v.m3u8", text)).entries().get(0);
    assertThat(get(segment, "Range", "bytes=0-").body()).hasSize(100);

    length.set(300);

    assertThat(get(segment, "Range", "bytes=0-").body())
        .isEqualTo(Arrays.copyOf(bytesOf("/all.ts"), 300));
  }

  @Test
  void keysAreAskedForEachTimeAndInitializationSegmentsOnce() throws IOException {
    origin.on("/k", e -> Responses.send(e, e.getRequestURI().getQuery().getBytes(UTF_8)));
    Got got =
        play(
            vod(
                "#EXT-X-MAP:URI=\"init.mp4\"",
                "#EXT-X-KEY:METHOD=AES-128,URI=\"k?id=1\"",
                "a.m4s",
                "#EXT-X-KEY:METHOD=AES-128,URI=\"k?id=2\"",
                "b.m4s"));

    for (int i = 0; i < 2; i++) {
      assertThat(got.uris("#EXT-X-KEY").stream().map(url -> get(url).text()))
          .containsExactly("id=1", "id=2");
      assertThat(get(got.uris("#EXT-X-MAP").get(0)).body()).isEqualTo(bytesOf("/init.mp4"));
    }

    assertThat(origin.asked("/k")).hasSize(4);
    assertThat(origin.asked("/init.mp4")).hasSize(1);
  }

  @Test
  void aSegmentKeepsItsUrlWhenTokensChangeAndAfterItLeavesTheWindow() throws IOException {
    Gateway gateway = start(origin.put("/v.m3u8", playlist(7, false, "7.ts?t=1", "8.ts?t=1")));
    List<URI> before = get(gateway.playUrl()).entries();

    origin.put("/v.m3u8", playlist(8, false, "8.ts?t=2", "9.ts?t=2"));
    await().until(() -> get(gateway.playUrl()).entries().get(0).equals(before.get(1)));

    assertThat(get(before.get(1)).body()).isEqualTo(bytesOf("/8.ts"));
    assertThat(origin.asked("/8.ts").get(0).url()).hasQuery("t=2");
    assertThat(get(before.get(0)).body()).isEqualTo(bytesOf("/7.ts"));
  }

  @Test
  void afterAnEncodersRestartEachPlaylistsUrlsGiveItsOwnFiles() throws IOException {
    Gateway gateway = start(origin.put("/v.m3u8", playlist(0, false, "old0.ts", "old1.ts")));
    URI first = get(gateway.playUrl()).entries().get(0);
    assertThat(get(first).body()).isEqualTo(bytesOf("/old0.ts"));

    origin.put("/v.m3u8", playlist(0, false, "new0.ts"));
    await().until(() -> get(gateway.playUrl()).entries().size() == 1);

    URI second = get(gateway.playUrl()).entries().get(0);
    assertThat(second).hasPath(first.getPath());
    assertThat(get(second).body()).isEqualTo(bytesOf("/new0.ts"));
    assertThat(get(first).body()).isEqualTo(bytesOf("/old0.ts"));
    assertThat(get(first).header("cache-control")).isEqualTo("no-store");
  }

  @ParameterizedTest
  @CsvSource({"403, 403", "404, 404", "410, 410", "503, 503", "304, 502"})
  void aSegmentsErrorReachesThePlayerAndTheNextStillPlays(int sent, int got) throws IOException {
    origin.refuse("/a.ts", sent);
    List<URI> segments = play(vod("a.ts", "b.ts")).entries();

    assertThat(get(segments.get(0)).status()).isEqualTo(got);
    assertThat(get(segments.get(1)).body()).isEqualTo(bytesOf("/b.ts"));
  }

  @Test
  void aLivePlaylistOutlivesOneUnreadableReadingButNotTwo() throws IOException {
    Gateway gateway = start(origin.put("/v.m3u8", playlist(0, false, "a.ts")));
    get(gateway.playUrl());
    AtomicInteger spoiled = new AtomicInteger();
    origin.on(
        "/v.m3u8",
        exchange -> {
          spoiled.incrementAndGet();
          Responses.send(exchange, "#EX".getBytes(StandardCharsets.UTF_8));
        });

    await().until(() -> get(gateway.playUrl()).status() == 502);

    assertThat(spoiled).hasValueGreaterThan(1);
  }

  @Test
  void aStreamThatIsNotThereYetPlaysOnceItIs() throws IOException {
    Gateway gateway = start(origin.refuse("/v.m3u8", 404));
    assertThat(get(gateway.playUrl()).status()).isEqualTo(404);

    origin.put("/v.m3u8", "<html><title>Off air</title></html>");
    Got page = get(gateway.playUrl());
    vod("a.ts");

    assertThat(page.status()).isEqualTo(502);
    assertThat(page.text()).contains("HTML");
    assertThat(get(get(gateway.playUrl()).entries().get(0)).body()).isEqualTo(bytesOf("/a.ts"));
  }

  @Test
  void variantsThatOnlyLookAlikeGiveTheirOwnSegments() throws IOException {
    origin.put("/a/v.m3u8", playlist(0, true, "0.ts"));
    origin.put("/b/v.m3u8", playlist(0, true, "0.ts"));
    origin.refuse("/c/v.m3u8", 404);
    String variant = "#EXT-X-STREAM-INF:BANDWIDTH=300000\n%s/v.m3u8\n";
    String master = "#EXTM3U\n" + variant.repeat(3).formatted("a", "b", "c");
    List<URI> variants = play(origin.put("/m.m3u8", master)).entries();

    assertThat(get(get(variants.get(0)).entries().get(0)).body()).isEqualTo(bytesOf("/a/0.ts"));
    assertThat(get(get(variants.get(1)).entries().get(0)).body()).isEqualTo(bytesOf("/b/0.ts"));
    assertThat(get(get(variants.get(2)).entries().get(0)).body())
        .as("the one that is down fails over")
        .isEqualTo(bytesOf("/a/0.ts"));
  }

  @Test
  void aRedundantCopyIsTheSameRenditionAndSteeringKeepsThePlayerHere() throws IOException {
    origin.refuse("/a/v.m3u8", 503);
    origin.put("/b/v.m3u8", playlist(0, true, "0.ts"));
    origin.put("/steer", "{\"VERSION\":1,\"TTL\":300,\"PATHWAY-PRIORITY\":[\"A\",\"B\"]}");
    String master =
        """
        #EXTM3U
        #EXT-X-CONTENT-STEERING:SERVER-URI="steer",PATHWAY-ID="A"
        #EXT-X-STREAM-INF:BANDWIDTH=300000,PATHWAY-ID="A"
        a/v.m3u8
        #EXT-X-STREAM-INF:BANDWIDTH=300000,PATHWAY-ID="B"
        b/v.m3u8
        """;
    Got got = play(origin.put("/m.m3u8", master));
    URI steering = URI.create(got.uris("#EXT-X-CONTENT-STEERING").get(0) + "?_HLS_pathway=%22B%22");

    for (URI variant : got.entries()) {
      assertThat(get(get(variant).entries().get(0)).body()).isEqualTo(bytesOf("/b/0.ts"));
    }
    assertThat(origin.asked("/b/0.ts")).hasSize(1);
    assertThat(get(steering).text()).contains("\"PATHWAY-PRIORITY\":[\"B\",\"A\"]");
  }

  @Test
  void interstitialsPlayAsStreamsOfTheirOwn() throws IOException {
    origin.put("/ads/one.m3u8", playlist(0, true, "one.ts"));
    origin.put("/ads/two", playlist(0, true, "two.ts"));
    origin.put("/ads/list", "{\"ASSETS\":[{\"URI\":\".\\/two\",\"DURATION\":2}]}");
    String range = "#EXT-X-DATERANGE:CLASS=\"com.apple.hls.interstitial\",ID=";
    Got got =
        play(
            vod(
                range + "\"1\",X-ASSET-URI=\"ads/one.m3u8\"",
                range + "\"2\",X-ASSET-LIST=\"ads/list\"",
                "a.ts"));
    List<URI> named = got.uris("#EXT-X-DATERANGE");

    Got list = get(URI.create(named.get(1) + "?_HLS_primary_id=7&other=1"));
    URI second = list.find("\"URI\":\"([^\"]*)").get(0);

    assertThat(get(get(named.get(0)).entries().get(0)).body()).isEqualTo(bytesOf("/ads/one.ts"));
    assertThat(get(get(second).entries().get(0)).body()).isEqualTo(bytesOf("/ads/two.ts"));
    assertThat(origin.asked("/ads/list").get(0).url()).hasQuery("_HLS_primary_id=7");
  }

  @Test
  void blockingReloadsOfManyPlayersShareOneRequest() throws IOException {
    CountDownLatch published = new CountDownLatch(1);
    String part = "#EXT-X-PART:DURATION=1,URI=\"p%d.m4s\"";
    String hint = "#EXT-X-PRELOAD-HINT:TYPE=PART,URI=\"p1.m4s\"";
    String now = playlist(0, false, LOW_LATENCY, "0.m4s", part.formatted(0), hint);
    String next = playlist(0, false, LOW_LATENCY, "0.m4s", part.formatted(0), part.formatted(1));
    origin.on(
        "/v.m3u8",
        exchange -> {
          String query = String.valueOf(exchange.getRequestURI().getQuery());
          pass(query.contains("_HLS_msn") ? published : new CountDownLatch(0));
          Responses.send(exchange, (published.getCount() == 0 ? next : now).getBytes(UTF_8));
        });
    Gateway gateway = start(origin.url("/v.m3u8"));
    URI hinted = get(gateway.playUrl()).uris("#EXT-X-PRELOAD-HINT").get(0);
    var reload = request(URI.create(gateway.playUrl() + "?_HLS_msn=1&_HLS_part=1"));
    Predicate<HttpOrigin.Asked> blocks = a -> "_HLS_msn=1&_HLS_part=1".equals(a.url().getQuery());

    var players = List.of(ask(reload), ask(reload), ask(reload));
    await().until(() -> origin.log().stream().anyMatch(blocks));
    assertThat(get(hinted).body()).isEqualTo(bytesOf("/p1.m4s"));
    assertThat(players).noneMatch(CompletableFuture::isDone);
    assertThat(get(URI.create(gateway.playUrl() + "?_HLS_msn=9")).status()).isEqualTo(400);
    published.countDown();

    assertThat(players).allMatch(answer -> answer.join().uris("#EXT-X-PART").contains(hinted));
    assertThat(origin.log().stream().filter(blocks)).hasSize(1);
  }

  @Test
  void aRenditionReportNamesTheSiblingAsTheMasterPlaylistDoes() throws IOException {
    String report = "#EXT-X-RENDITION-REPORT:URI=\"high.m3u8\",LAST-MSN=0";
    origin.put("/low.m3u8", playlist(0, false, LOW_LATENCY, "0.m4s", report));
    List<URI> variants = play(origin.put("/m.m3u8", MASTER)).entries();

    assertThat(get(variants.get(0)).uris("#EXT-X-RENDITION-REPORT"))
        .containsExactly(variants.get(1));
  }

  @Test
  void aHintWithAnOpenRangeIsPassedOnAsItGrows() throws Exception {
    CountDownLatch produced = new CountDownLatch(1);
    origin.on(
        "/1.m4s",
        exchange -> {
          exchange.getResponseHeaders().set("Content-Range", "bytes 100-9007199254740991/*");
          exchange.sendResponseHeaders(206, 0);
          exchange.getResponseBody().write(new byte[] {1, 2});
          exchange.getResponseBody().flush();
          pass(produced);
          exchange.getResponseBody().write(3);
        });
    String part = "#EXT-X-PART:DURATION=1,URI=\"1.m4s\",BYTERANGE=\"100@0\"";
    String hint = "#EXT-X-PRELOAD-HINT:TYPE=PART,URI=\"1.m4s\",BYTERANGE-START=100";
    Got got = play(origin.put("/v.m3u8", playlist(0, false, LOW_LATENCY, "0.m4s", part, hint)));
    var request = request(got.uris("#EXT-X-PRELOAD-HINT").get(0), "Range", "bytes=100-").build();

    var growing = CLIENT.send(request, BodyHandlers.ofInputStream());

    assertThat(growing.statusCode()).isEqualTo(206);
    assertThat(growing.body().readNBytes(2)).containsExactly(1, 2);
    produced.countDown();
    assertThat(growing.body().readAllBytes()).containsExactly(3);
  }
}
