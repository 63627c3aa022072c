package dev.segswarm.player.seed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.SeedOptions;
import dev.segswarm.player.Seeder;
import dev.segswarm.storage.MemoryStorage;
import dev.segswarm.storage.SegmentStorage;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SeederTest {
  private static final SeedOptions ALL = SeedOptions.builder().build();

  private final Site site = new Site();

  @Test
  void fetchesEachSegmentOfManyStreamsOnce() {
    SwarmNode node = site.node();
    Seeder.start(node, List.of(site.vod("a", 300), site.vod("b", 5), site.vod("c", 40)));

    site.run(20);

    assertThat(site.sent).hasSize(345).doesNotHaveDuplicates();
    assertThat(Site.held(node)).containsEntry("stream", 345);
  }

  @Test
  void segmentsOutlastTheCachesExpiry() {
    SwarmNode node = site.node();
    Seeder.start(node, List.of(site.vod("a", 100)));

    site.run(1200);

    assertThat(site.sent).hasSize(100);
    assertThat(Site.held(node)).containsEntry("stream", 100);
  }

  @Test
  void streamsLargerThanTheCacheShareItFromTheirStartsAndThenRest() {
    SwarmNode node = site.node(LoaderSettings.builder().cachedSegmentsBytes(100_000));
    Seeder.start(node, List.of(site.vod("a", 1000), site.vod("b", 1000)));

    site.run(600);

    assertThat(site.sent).hasSize(100).contains("a-0.ts", "a-45.ts", "b-0.ts", "b-45.ts");
  }

  @Test
  void aLimitOnTheCountIsKeptToo() {
    Seeder.start(site.node(LoaderSettings.builder()), List.of(site.vod("a", 1000)));

    site.run(60);

    assertThat(site.sent).hasSize(30);
  }

  @Test
  void followsALivePlaylistAndDropsWhatLeftIt() {
    SwarmNode node = site.node();
    Seeder.start(node, List.of(site.live("a")));

    site.run(120.5);

    assertThat(site.sent).hasSize(66).startsWith("a-105.ts").endsWith("a-165.ts");
    assertThat(Site.held(node).get("stream")).isBetween(6, 8);
  }

  @Test
  void followsALiveMpdByTheClock() {
    site.manifests.put(
        "a.mpd",
        () ->
            """
            <MPD type="dynamic" availabilityStartTime="2025-12-31T23:00:00Z"
                 timeShiftBufferDepth="PT10S">
              <Period id="1" start="PT0S"><AdaptationSet mimeType="video/mp4">
                <SegmentTemplate media="v$Number$.m4s" duration="2" startNumber="1"/>
                <Representation id="v" bandwidth="4000" height="90"/>
              </AdaptationSet></Period>
            </MPD>""");
    SwarmNode node = site.node();
    Seeder.start(node, List.of(Site.ROOT + "a.mpd"));

    site.run(60.1);

    assertThat(site.sent).doesNotHaveDuplicates().endsWith("v1829.m4s", "v1830.m4s");
    assertThat(Site.held(node).get("video 90p 4 kbit/s")).isBetween(5, 9);
  }

  @Test
  void catchesUpWithALiveStreamAfterAnOutage() {
    Seeder.start(site.node(), List.of(site.live("a")));
    site.faults = path -> site.seconds() >= 10 && site.seconds() < 100 ? 503 : 0;

    site.run(106.5);

    assertThat(site.sent).contains("a-153.ts", "a-154.ts", "a-156.ts", "a-158.ts");
  }

  @Test
  void finishesAStreamAfterAnOutageWithoutHammeringTheOrigin() {
    Seeder.start(site.node(), List.of(site.vod("a", 500)));
    site.faults = path -> site.seconds() >= 1 && site.seconds() < 121 ? 503 : 0;

    site.run(1);
    int before = site.requests;
    site.run(120);
    assertThat(site.requests - before).isLessThan(120 * 5);
    site.run(30);

    assertThat(site.sent).hasSize(500).doesNotHaveDuplicates();
  }

  @Test
  void aMissingSegmentHoldsUpNoOther() {
    Seeder.start(site.node(), List.of(site.vod("a", 100)));
    site.faults = path -> path.matches("a-(0|1|50|51|52)\\.ts") ? 404 : 0;

    site.run(10);

    assertThat(site.sent).hasSize(95);
  }

  @Test
  void waitsForAStreamThatHasNotBegun() {
    CompletableFuture<Void> added =
        Seeder.start(site.node(), List.of()).add(Site.ROOT + "a.m3u8", ALL);
    site.run(300);
    assertThat(added).isNotDone();

    site.vod("a", 3);
    site.run(6);

    assertThat(added).isCompleted();
    assertThat(site.sent).hasSize(3);
  }

  @Test
  void anEncoderThatRestartsReplacesAllSegments() {
    site.manifests.put(
        "a.m3u8",
        () ->
            site.seconds() < 20
                ? Site.playlist("old", 500 + site.seconds() / 2, 6, false)
                : Site.playlist("new", (site.seconds() - 20) / 2, 6, false));
    SwarmNode node = site.node();
    Seeder.start(node, List.of(Site.ROOT + "a.m3u8"));

    site.run(40.5);

    assertThat(site.sent).contains("new10.ts", "new15.ts");
    assertThat(Site.held(node).get("stream")).isBetween(6, 8);
  }

  @Test
  void aFinishedStreamThatGoesLiveAgainIsFollowed() {
    Seeder.start(site.node(), List.of(site.vod("a", 3)));
    site.run(10);

    site.live("a");
    site.run(390.5);

    assertThat(site.sent).endsWith("a-304.ts", "a-305.ts");
  }

  @Test
  void keepsWhatTheStoreHasUnlessTheStreamWasEncodedAnew() {
    SegmentStorage store = MemoryStorage.builder().build();
    SwarmNode node = site.node(LoaderSettings.builder().segmentsStorage(store));
    String url = site.vod("a", 100);
    Seeder seeder = Seeder.start(node, List.of(url));
    site.run(10);
    seeder.remove(url);
    site.run(20);
    assertThat(Site.held(node)).isEmpty();

    seeder.add(url, ALL);
    site.run(10);
    assertThat(site.sent).hasSize(100);

    site.manifests.put("a.m3u8", () -> Site.playlist("new", 0, 90, true));
    site.run(310);
    assertThat(site.sent).hasSize(190);
    assertThat(Site.held(node)).containsEntry("stream", 90);
  }

  @Test
  void aStoreThatCouldNotBeListedIsAskedAgain() {
    SegmentStorage store = MemoryStorage.builder().build();
    String url = site.vod("a", 100);
    Seeder first =
        Seeder.start(site.node(LoaderSettings.builder().segmentsStorage(store)), List.of(url));
    site.run(10);
    first.close();
    SegmentStorage away =
        (SegmentStorage)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {SegmentStorage.class},
                (proxy, method, arguments) ->
                    method.getName().equals("list") && site.seconds() < 20
                        ? CompletableFuture.failedFuture(new IOException("it is away"))
                        : method.invoke(store, arguments));
    site.faults = path -> path.endsWith(".ts") ? 503 : 0;

    SwarmNode node = site.node(LoaderSettings.builder().segmentsStorage(away));
    Seeder.start(node, List.of(url));
    site.run(5);
    assertThat(Site.held(node)).containsEntry("stream", 0);

    site.run(30);
    assertThat(Site.held(node)).containsEntry("stream", 100);
  }

  @Test
  void choosesByHeightBitrateAndLanguage() {
    assertThat(seeded(ALL)).containsExactly("de", "en", "hifi", "high", "low", "mid", "subs");
    assertThat(seeded(SeedOptions.builder().maxHeight(720).build()))
        .containsExactly("de", "en", "low", "mid", "subs");
    assertThat(seeded(SeedOptions.builder().minHeight(720).maxBitrate(2_000_000).build()))
        .containsExactly("de", "en", "mid", "subs");
    assertThat(seeded(SeedOptions.builder().minBitrate(3_000_000).build()))
        .containsExactly("hifi", "high");
    assertThat(seeded(SeedOptions.builder().maxHeight(360).languages("ger").build()))
        .containsExactly("de", "low");
  }

  @Test
  void subtitlesCanBeLeftOut() {
    assertThat(seeded(SeedOptions.builder().subtitles(false).maxHeight(360).build()))
        .containsExactly("de", "en", "low");
  }

  @Test
  void audioThatNamesNoLanguagePassesBesideSubtitlesThatDo() {
    site.vod("sound", 1);
    site.vod("picture", 1);
    site.manifests.put(
        "film.m3u8",
        () ->
            """
            #EXTM3U
            #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="Audio",URI="sound.m3u8"
            #EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="s",NAME="fr",LANGUAGE="fr",URI="subs.m3u8"
            #EXT-X-STREAM-INF:BANDWIDTH=500000,RESOLUTION=640x360,AUDIO="a",SUBTITLES="s"
            picture.m3u8
            """);

    Seeder.start(site.node(), List.of())
        .add(Site.ROOT + "film.m3u8", SeedOptions.builder().languages("en").build());
    site.run(2);

    assertThat(site.sent).containsExactlyInAnyOrder("sound-0.ts", "picture-0.ts");
  }

  @Test
  void aChoiceThatMatchesNothingSaysWhatThereIs() {
    Seeder seeder = Seeder.start(site.node(), List.of());
    var tooSmall = seeder.add(ladder(site), SeedOptions.builder().maxHeight(100).build());
    site.run(1);
    var unspoken = seeder.add(ladder(site), SeedOptions.builder().languages("fr").build());
    site.run(1);

    for (CompletableFuture<Void> added : List.of(tooSmall, unspoken)) {
      assertThat(added)
          .failsWithin(Duration.ZERO)
          .withThrowableThat()
          .withMessageContainingAll("no rendition", "video 360p 500 kbit/s", "audio de");
    }
    assertThat(site.sent).isEmpty();
  }

  @Test
  void refusesBadArgumentsAtOnce() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Seeder.start(site.node(), List.of("show.m3u8")));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SeedOptions.builder().minHeight(720).maxHeight(360).build())
        .withMessageContaining("minHeight");
  }

  @Test
  void leavesNothingBehindWhenItsNodeCloses() {
    SwarmNode node = site.node();
    Seeder seeder = Seeder.start(node, List.of(site.live("a"), site.vod("b", 1000)));
    CompletableFuture<Void> absent = seeder.add(Site.ROOT + "c.m3u8", ALL);
    site.run(3);

    node.close();
    site.run(0);

    assertThat(site.loop.pending()).isZero();
    assertThat(absent).isCompletedExceptionally();
    assertThat(seeder.add(site.vod("d", 1), ALL)).isCompletedExceptionally();
  }

  private static List<String> seeded(SeedOptions options) {
    Site site = new Site();
    Seeder.start(site.node(), List.of()).add(ladder(site), options);
    site.run(5);
    return site.sent.stream().map(path -> path.replace("-0.ts", "")).sorted().toList();
  }

  private static String ladder(Site site) {
    List.of("de", "en", "hifi", "subs", "low", "mid", "high", "trick").forEach(n -> site.vod(n, 1));
    site.manifests.put(
        "master.m3u8",
        () ->
            """
            #EXTM3U
            #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="de",LANGUAGE="de",URI="de.m3u8"
            #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="en",LANGUAGE="en",URI="en.m3u8"
            #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="b",NAME="hifi",LANGUAGE="en",URI="hifi.m3u8"
            #EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="s",NAME="en",LANGUAGE="en",URI="subs.m3u8"
            #EXT-X-STREAM-INF:BANDWIDTH=5000000,RESOLUTION=1920x1080,AUDIO="b"
            high.m3u8
            #EXT-X-STREAM-INF:BANDWIDTH=500000,RESOLUTION=640x360,AUDIO="a",SUBTITLES="s"
            low.m3u8
            #EXT-X-STREAM-INF:BANDWIDTH=2000000,RESOLUTION=1280x720,AUDIO="a",SUBTITLES="s"
            mid.m3u8
            #EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=50000,URI="trick.m3u8"
            """);
    return Site.ROOT + "master.m3u8";
  }
}
