package dev.segswarm.acceptance.stock;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Player;
import dev.segswarm.acceptance.support.Viewer;
import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.player.Seeder;
import dev.segswarm.player.internal.identity.StreamIdentity;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Unchanged P2P Media Loader in Chromium, against segswarm's loader, seeder and tracker. */
@Isolated
class StockExchangeTest {
  private static final String SHORT_BUFFER =
      "{\"maxBufferLength\":4,\"maxMaxBufferLength\":4,\"startPosition\":0}";

  /** The page takes from the origin only what it is about to play, in either generation's terms. */
  private static final String NO_PREFETCH =
      "{\"httpDownloadProbability\":0,\"highDemandTimeWindow\":3,\"httpDownloadTimeWindow\":3}";

  @AutoClose private static Chromium chromium;
  @AutoClose private static TrackerServer tracker;

  @BeforeAll
  static void start() throws IOException {
    chromium = Chromium.start();
    tracker = TrackerServer.builder().port(0).start();
  }

  @ParameterizedTest
  @CsvSource({"STOCK_0_6, V0_6", "STOCK_2_2, V2_2", "STOCK_2_3, V2_3"})
  void aPageAndALoaderGiveEachOtherWhatTheyLack(Player player, Dialect dialect) throws Exception {
    try (var origin = HttpOrigin.serve(Clips.hls());
        var loader = loader(dialect)) {
      loader.load(segments(origin, 2, 16), rendition(origin));
      long held = size(2, 16);
      Patience.await("the loader's part").until(() -> loader.node().traffic().httpBytes() == held);
      loader.node().setP2pOnly(true);

      try (Viewer page = open(player, origin.url("/master.m3u8"))) {
        page.await(
            "the loader's segments",
            report -> report.httpBytes() + report.p2pBytes() >= size(0, 16));
        loader.load(segments(origin, 0, 2), rendition(origin));
        for (int i = 0; i < 2; i++) {
          String id = "s" + i;
          var loaded = Patience.await(id).until(() -> loader.getSegment(id), it -> it.isPresent());
          assertThat(loaded.orElseThrow().data().toArray())
              .isEqualTo(Files.readAllBytes(Clips.hls().resolve(id + ".ts")));
        }

        playFrom(22.5, page);
      }
      assertThat(fetchedByPages(origin)).contains("/s0.ts").doesNotContain("/s11.ts", "/s12.ts");
      assertThat(loader.node().traffic().p2pBytes()).isGreaterThanOrEqualTo(size(0, 2));
    }
  }

  /** The master playlist lists the larger variant first, and players sort it last. */
  @Test
  void oneSeederServesALadderToEveryDialectFromOneCopy() {
    try (var origin = HttpOrigin.serve(Clips.hlsLadder());
        var seeder = seeder(origin.url("/master.m3u8"))) {
      for (Player player : List.of(Player.STOCK_0_6, Player.STOCK_2_2, Player.STOCK_2_3)) {
        // Dialect 0.6 does not share alternative audio.
        List<String> shared = player == Player.STOCK_0_6 ? List.of("low") : List.of("low", "en");
        long enough = shared.stream().mapToLong(StockExchangeTest::firstHalfOf).sum();
        origin.refuse(
            request ->
                request.getRequestHeaders().containsKey("Origin")
                    && shared.stream()
                        .anyMatch(
                            n -> request.getRequestURI().getPath().equals("/" + n + "-12.m4s")));
        try (Viewer page = open(player, origin.url("/master.m3u8"))) {
          page.await("segments from the seeder", report -> report.p2pBytes() > enough);
          playFrom(24.5, page);
        }
      }
      assertThat(origin.log())
          .filteredOn(asked -> asked.path().matches("/(low|en)-12.m4s"))
          .filteredOn(asked -> !asked.headers().containsKey("Origin"))
          .hasSize(2);
      assertThat(seeder.traffic().p2pBytes()).isZero();
    }
  }

  /** Dialects 2.x number a finished playlist from zero, and a live one by its media sequence. */
  @ParameterizedTest
  @CsvSource({"STOCK_0_6, false", "STOCK_2_2, true", "STOCK_2_3, false", "STOCK_2_3, true"})
  void aLonePlaylistOfOver256SegmentsThatStartFarFromZeroIsShared(Player player, boolean live) {
    try (var origin = HttpOrigin.serve(Clips.hls())) {
      StringBuilder playlist =
          new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:5000000000\n");
      for (int i = 0; i < 300; i++) {
        playlist.append("#EXTINF:2,\ns").append(i).append(".ts\n");
        if (i >= 16) {
          origin.generate("/s" + i + ".ts", () -> "never played");
        }
      }
      origin.generate("/long.m3u8", () -> playlist + (live ? "" : "#EXT-X-ENDLIST\n"));
      long total = size(0, 16) + 284L * "never played".length();
      // Dialect 0.6 looks only twenty segments ahead.
      long enough = player == Player.STOCK_0_6 ? size(0, 16) : total;

      try (var seeder = seeder(origin.url("/long.m3u8"))) {
        Patience.await("the seeder").until(() -> seeder.traffic().httpBytes() == total);
        try (Viewer page = open(player, origin.url("/long.m3u8"))) {
          page.await("the segments", report -> report.httpBytes() + report.p2pBytes() >= enough);
          playFrom(22.5, page);
        }
        assertThat(fetchedByPages(origin))
            .doesNotContain("/s11.ts", "/s255.ts", "/s256.ts", "/s299.ts");
      }
    }
  }

  private static void playFrom(double seconds, Viewer page) {
    page.page().eval("void (video.currentTime = " + seconds + ", video.play())");
    page.await("playing what came from Java", report -> report.playedSeconds() > 0.5);
  }

  private static Viewer open(Player player, String url) {
    return chromium.play(
        player,
        url,
        Map.of(
            "tracker",
            tracker.url().toString(),
            "rate",
            "0",
            "level",
            "0",
            "config",
            SHORT_BUFFER,
            "loader",
            NO_PREFETCH));
  }

  private static HybridLoader loader(Dialect dialect) {
    return HybridLoader.builder()
        .trackerAnnounce(List.of(tracker.url().toString()))
        .rtcConfig(RtcConfig.withoutServers())
        .dialects(Set.of(dialect))
        .p2pOnlyTimeout(Patience.LIMIT)
        .build();
  }

  private static SwarmNode seeder(String url) {
    SwarmNode node =
        SwarmNode.builder()
            .trackerAnnounce(List.of(tracker.url().toString()))
            .rtcConfig(RtcConfig.withoutServers())
            .dialects(Set.of(Dialect.values()))
            .cachedSegmentsBytes(50_000_000)
            .build();
    Seeder.start(node, List.of(url));
    return node;
  }

  private static long firstHalfOf(String rendition) {
    return IntStream.range(0, 16)
        .mapToLong(i -> Clips.hlsLadder().resolve(rendition + "-" + i + ".m4s").toFile().length())
        .sum();
  }

  private static RenditionId rendition(HttpOrigin origin) throws Exception {
    String url = origin.url("/master.m3u8");
    var master = ManifestReader.read(Files.readAllBytes(Clips.hls().resolve("master.m3u8")), url);
    byte[] media = Files.readAllBytes(Clips.hls().resolve("media.m3u8"));
    return StreamIdentity.of(master, url, null)
        .rendition(
            master.renditions().get(0), ManifestReader.read(media, origin.url("/media.m3u8")));
  }

  private static List<Segment> segments(HttpOrigin origin, int first, int end) {
    return IntStream.range(first, end)
        .mapToObj(i -> Segment.builder("s" + i, origin.url("/s" + i + ".ts")).sequence(i).build())
        .toList();
  }

  private static long size(int first, int end) {
    return IntStream.range(first, end)
        .mapToLong(i -> Clips.hls().resolve("s" + i + ".ts").toFile().length())
        .sum();
  }

  private static List<String> fetchedByPages(HttpOrigin origin) {
    return origin.log().stream()
        .filter(asked -> asked.headers().containsKey("Origin"))
        .map(HttpOrigin.Asked::path)
        .toList();
  }
}
