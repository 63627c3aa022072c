package dev.segswarm.gateway;

import static dev.segswarm.fixtures.Playlists.playlist;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.storage.DiskStorage;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An origin changes what it lists or serves, and local URLs go on meaning what they meant. */
class ChangesTest extends GatewayFixture {
  private static final String PARTS =
      """
      #EXTM3U
      #EXT-X-TARGETDURATION:2
      #EXT-X-PART-INF:PART-TARGET=0.5
      #EXTINF:2,
      0.ts
      #EXT-X-PART:DURATION=0.5,URI="first.ts"
      """;
  private static final String LIVE_MPD =
      """
      <MPD type="dynamic" availabilityStartTime="2020-01-01T00:00:00Z" minimumUpdatePeriod="PT2S">
        <Period id="p" start="PT0S"><AdaptationSet mimeType="video/mp4">
          <SegmentTemplate media="%s$Number$.m4s"><SegmentTimeline><S t="0" d="2" r="3"/>
          </SegmentTimeline></SegmentTemplate><Representation id="v" bandwidth="1"/>
        </AdaptationSet></Period><!-- %1$s -->
      </MPD>""";

  @TempDir Path folder;

  @Test
  void aLateSegmentMovesTheOthersOnlyInTheNewerPlaylist() throws IOException {
    Gateway gateway = start(origin.put("/v.m3u8", playlist(0, false, "0.ts", "2.ts")));
    List<URI> before = get(gateway.playUrl()).entries();
    assertGives(before, "/0.ts", "/2.ts");

    origin.put("/v.m3u8", playlist(0, false, "0.ts", "1.ts", "2.ts"));

    assertGives(
        reload(gateway, got -> got.entries().size() == 3).entries(), "/0.ts", "/1.ts", "/2.ts");
    assertGives(before, "/0.ts", "/2.ts");
    assertThat(origin.asked("/0.ts")).hasSize(1);
  }

  @Test
  void aWithdrawnHintIsNotThePartThatTakesItsPlace() throws IOException {
    Gateway gateway =
        start(origin.put("/v.m3u8", PARTS + "#EXT-X-PRELOAD-HINT:TYPE=PART,URI=\"break.ts\"\n"));
    Got hinted = get(gateway.playUrl());
    assertGives(hinted.uris("#EXT-X-PRELOAD-HINT"), "/break.ts");

    origin.put("/v.m3u8", PARTS + "#EXT-X-PART:DURATION=0.5,URI=\"show.ts\"\n");
    Got listed = reload(gateway, got -> got.uris("#EXT-X-PART").size() == 2);

    assertGives(listed.uris("#EXT-X-PART"), "/first.ts", "/show.ts");
    assertThat(listed.uris("#EXT-X-PART"))
        .doesNotContainAnyElementsOf(hinted.uris("#EXT-X-PRELOAD-HINT"));
    assertThat(listed.entries()).isEqualTo(hinted.entries());
  }

  @Test
  void anOverwrittenInitializationSegmentIsFetchedAgain() throws IOException {
    String map = "#EXT-X-MAP:URI=\"init.mp4\"\n#EXTINF";
    Gateway gateway =
        start(origin.put("/v.m3u8", playlist(0, false, "0.m4s").replace("#EXTINF", map)));
    assertGives(get(gateway.playUrl()).uris("#EXT-X-MAP"), "/init.mp4");

    origin.otherwise(x -> Responses.send(x, bytesOf("new")));
    origin.put("/v.m3u8", playlist(1, false, "1.m4s").replace("#EXTINF", map));

    assertGives(
        reload(gateway, got -> got.text().contains("SEQUENCE:1")).uris("#EXT-X-MAP"), "new");
  }

  @Test
  void anMpdWithAnotherTemplateGetsAnotherFolder() throws IOException {
    Gateway gateway = start(origin.put("/v.mpd", LIVE_MPD.formatted("old")));
    URI before = get(gateway.playUrl()).find("<BaseURL>([^<]*)").get(0).resolve("n2.m4s");
    assertGives(List.of(before), "/old2.m4s");

    origin.put("/v.mpd", LIVE_MPD.formatted("fresh"));
    URI after =
        reload(gateway, got -> got.text().contains("fresh"))
            .find("<BaseURL>([^<]*)")
            .get(0)
            .resolve("n2.m4s");

    assertGives(List.of(after, before), "/fresh2.m4s", "/old2.m4s");
  }

  @ParameterizedTest
  @CsvSource({"'', 0, 200", "'#EXT-X-KEY:METHOD=AES-128,URI=\"k\"', 0, 503", "'', 1, 503"})
  void aBackupStandsInUnlessItHasItsOwnKeyOrNumbers(String key, int backupFrom, int status)
      throws IOException {
    String variant = "#EXT-X-STREAM-INF:BANDWIDTH=1\n";
    origin.put(
        "/a/v.m3u8", playlist(0, true, "0.ts", "1.ts").replaceFirst("#EXTINF", key + "\n#EXTINF"));
    origin.put(
        "/b/v.m3u8",
        playlist(backupFrom, true, "0.ts", "1.ts").replaceFirst("#EXTINF", key + "\n#EXTINF"));
    origin.otherwise(
        x -> {
          String path = x.getRequestURI().getPath();
          if (path.startsWith("/a/")) {
            x.sendResponseHeaders(503, -1);
          } else {
            Responses.send(x, bytesOf(path));
          }
        });
    Got master =
        play(origin.put("/m.m3u8", "#EXTM3U\n" + variant + "a/v.m3u8\n" + variant + "b/v.m3u8\n"));

    assertThat(get(get(master.entries().get(0)).entries().get(1)).status()).isEqualTo(status);
    assertGives(get(master.entries().get(1)).entries(), "/b/0.ts", "/b/1.ts");
  }

  @Test
  void theDiskServesAFilmUnderANewTokenButNotOneThatWasReplaced() throws IOException {
    String url = vod("0.ts", "1.ts");

    visit(url + "?token=1", "/0.ts", "/1.ts");
    visit(url + "?token=2", "/0.ts", "/1.ts");
    assertThat(origin.asked("/1.ts"))
        .filteredOn(asked -> !asked.headers().containsKey("range"))
        .hasSize(1);

    origin.otherwise(x -> Responses.send(x, bytesOf("new")));
    visit(url, "new", "new");
  }

  @Test
  void twoFilmsThatAQueryTellsApartShareANode() throws IOException {
    String url = vod("0.ts");
    SwarmNode node = node();
    Gateway first = Gateway.builder(node).stream(url + "?id=1").start();
    List<URI> entries = get(first.playUrl()).entries();
    origin.put("/v.m3u8", playlist(0, true, "other/0.ts"));
    Gateway second = Gateway.builder(node).stream(url + "?id=2").start();

    assertGives(get(second.playUrl()).entries(), "/other/0.ts");
    assertGives(entries, "/0.ts");
  }

  private void visit(String url, String... paths) throws IOException {
    try (DiskStorage disk = DiskStorage.builder(folder).open();
        SwarmNode node = settings.segmentsStorage(disk).build();
        Gateway gateway = Gateway.builder(node).stream(url).start()) {
      assertGives(get(gateway.playUrl()).entries(), paths);
    }
  }

  private static Got reload(Gateway gateway, Predicate<Got> until) {
    return await().until(() -> get(gateway.playUrl()), until);
  }

  private static void assertGives(List<URI> urls, String... paths) {
    assertThat(urls).hasSize(paths.length);
    for (int i = 0; i < paths.length; i++) {
      assertThat(get(urls.get(i)).body()).as(paths[i]).isEqualTo(bytesOf(paths[i]));
    }
  }
}
