package dev.segswarm.player.seed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.fixtures.Playlists;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.Seeder;
import dev.segswarm.player.StreamSegment;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.storage.MemoryStorage;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A seeder of many titles, with a tracker and viewers, on virtual time. */
class CatalogueTest {
  private static final String ROOT = "http://origin.invalid/";
  private static final int SEGMENTS = 60;
  private static final int SIZE = 50_000;
  private static final double FAST = 100_000_000;
  private static final SegmentBytes SEGMENT = SegmentBytes.wrap(Responses.noise("segment", SIZE));

  /** Each declares a tenth of the size that its segments have. */
  private static final String MASTER =
      """
      #EXTM3U
      #EXT-X-STREAM-INF:BANDWIDTH=20000,RESOLUTION=640x360
      low.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=20001,RESOLUTION=1280x720
      mid.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=20002,RESOLUTION=1920x1080
      high.m3u8
      """;

  private final SimulatedNetwork network = new SimulatedNetwork(1, NetworkConditions.EVEN);
  private final Host host = network.host(FAST, FAST);
  private final List<String> asked = new ArrayList<>();
  private final Set<String> announced = new HashSet<>();
  private final List<Long> announceTimes = new ArrayList<>();
  private Function<String, OriginServer.@Nullable Answer> faults = url -> null;

  CatalogueTest() {
    network.serve(this::answer);
    network.tracker.observe(
        request -> {
          if (request instanceof TrackerRequest.Announce announce && announce.seeder()) {
            announced.add(announce.infoHash());
            announceTimes.add(network.loop.nanoTime());
          }
        });
  }

  @Test
  void sixThousandSwarmsAreAnnouncedInTwoMinutesWithinTheTrackersLimit() {
    seed(2000, cache(1_000_000));

    run(ofMinutes(2));
    assertThat(announced).hasSize(6000);

    announced.clear();
    run(ofSeconds(150));
    assertThat(announced).as("each is renewed").hasSize(6000);
    // The tracker's own rule: 100 messages a second, of which ten seconds' worth may be saved up.
    double allowance = 1000;
    long before = 0;
    for (long at : announceTimes) {
      allowance = Math.min(1000, allowance + 100 * (at - before) / 1e9) - 1;
      before = at;
      assertThat(allowance).isPositive();
    }
  }

  @Test
  void manyTitlesKeepToTheCacheAndTheRequestsAndThenRest() {
    SwarmNode node = seed(200, cache(40 * SIZE).maxSeederRequests(8));
    int[] mostOpen = {0};

    network.loop.runUntil(
        () -> {
          mostOpen[0] = Math.max(mostOpen[0], host.openResources());
          return false;
        },
        ofMinutes(1));

    assertThat(announced).hasSize(600);
    assertThat(mostOpen[0]).isBetween(4, 8);
    assertThat(node.traffic().httpBytes()).isBetween(36L * SIZE, 44L * SIZE);
    asked.clear();
    run(ofMinutes(4));
    assertThat(asked).isEmpty();
  }

  @Test
  void spareRoomIsSharedAmongAllTitlesFromTheirStarts() {
    seed(50, cache(50 * 12 * SIZE));

    run(ofMinutes(2));

    assertThat(asked)
        .filteredOn(url -> url.endsWith(".ts"))
        .doesNotHaveDuplicates()
        .hasSizeBetween(560, 610);
    assertThat(asked).filteredOn(url -> url.endsWith("-0.ts")).hasSizeGreaterThan(140);
  }

  @Test
  void aViewerWakesItsRenditionAloneWhichSleepsAgainLater() {
    seed(100, cache(100 * SIZE));
    run(ofMinutes(1));
    asked.clear();

    assertThat(watch(99)).isEqualTo(SEGMENTS * SIZE);

    assertThat(asked).allMatch(url -> url.startsWith(ROOT + "99/"));
    assertThat(asked.stream().filter(url -> url.endsWith(".m3u8")).distinct()).hasSize(2);
    run(ofMinutes(2));
    asked.clear();
    assertThat(watch(99)).isEqualTo(SEGMENTS * SIZE);
    assertThat(asked)
        .as("the seeder reads it anew, as does the viewer")
        .filteredOn(url -> url.endsWith("master.m3u8"))
        .hasSizeGreaterThan(1);
    assertThat(asked).noneMatch(url -> url.endsWith(".ts"));
  }

  @Test
  void aDormantTitleThatWasEncodedAnewLosesItsOldSegments() {
    SwarmNode node = seed(40, cache(40L * 3 * SEGMENTS * SIZE * 2));
    run(ofMinutes(3));
    assertThat(held(node)).isEqualTo(40 * 3 * SEGMENTS);

    faults =
        url ->
            url.equals(ROOT + "7/low.m3u8")
                ? text(Playlists.playlist("new%d.ts", 0, 10, true))
                : null;
    run(ofMinutes(6));

    assertThat(held(node)).isEqualTo(40 * 3 * SEGMENTS - SEGMENTS + 10);
  }

  @Test
  void aPlaylistThatFailedAtFirstIsJoinedSoonAfterItWorks() {
    faults = url -> url.equals(ROOT + "7/low.m3u8") ? OriginServer.Answer.status(404) : null;
    seed(100, cache(SIZE));
    run(ofSeconds(20));
    assertThat(announced).hasSize(299);

    faults = url -> null;
    run(ofSeconds(40));

    assertThat(announced).hasSize(300);
  }

  @ParameterizedTest
  @CsvSource({"1, NONE", "1, HANGS", "40, HANGS"})
  void aSeederThatStartsDuringAnOutageServesWhatItsStoreHas(int titles, OriginServer.Flaw flaw) {
    SegmentStorage store = MemoryStorage.builder().build();
    SwarmNode first = network.start(host, cache(1L << 40).segmentsStorage(store).build());
    Seeder before = Seeder.start(first, urls(titles));
    run(ofMinutes(2));
    before.close();
    run(ofSeconds(20));
    announced.clear();

    faults = url -> OriginServer.Answer.status(503).with(flaw);
    Host restarted = network.host(FAST, FAST);
    Seeder.start(
        network.start(restarted, cache(1L << 40).segmentsStorage(store).build()), urls(titles));
    run(ofSeconds(10));
    assertThat(announced).hasSize(3 * titles);
    assertThat(watch(titles - 1)).isEqualTo(SEGMENTS * SIZE);

    faults = url -> null;
    asked.clear();
    run(ofMinutes(3));
    assertThat(asked)
        .anyMatch(url -> url.endsWith("master.m3u8"))
        .noneMatch(url -> url.endsWith(".ts"));
  }

  @Test
  void twoSeedersOfOneCatalogueMakeEachOtherNoOffers() {
    seed(50, cache(SIZE));
    Seeder.start(network.start(network.host(FAST, FAST), cache(SIZE).build()), urls(50));

    run(ofMinutes(3));

    assertThat(announced).hasSize(150);
    assertThat(network.tracker.offers).isZero();
  }

  private SwarmNode seed(int titles, SettingsBuilder<LoaderSettings> settings) {
    SwarmNode node = network.start(host, settings.build());
    Seeder.start(node, urls(titles));
    return node;
  }

  /** Reads all of one rendition of a title from peers alone, and gives the bytes that came. */
  private long watch(int title) {
    SwarmNode viewer =
        network.start(network.host(FAST, FAST), LoaderSettings.builder().p2pOnly(true).build());
    SwarmStream stream = await(SwarmStream.open(viewer, ROOT + title + "/master.m3u8?viewer"));
    long bytes = 0;
    for (StreamSegment segment :
        stream.segments(stream.selected(MediaTrack.Kind.VIDEO).orElseThrow())) {
      bytes += await(stream.read(segment)).size();
    }
    viewer.close();
    return bytes;
  }

  private <T> T await(CompletableFuture<T> future) {
    assertThat(network.loop.runUntil(future::isDone, ofMinutes(1))).isTrue();
    return future.join();
  }

  private void run(Duration time) {
    network.loop.runFor(time);
  }

  private static SettingsBuilder<LoaderSettings> cache(long bytes) {
    return LoaderSettings.builder().cachedSegmentsBytes(bytes);
  }

  private static List<String> urls(int titles) {
    return IntStream.range(0, titles).mapToObj(n -> ROOT + n + "/master.m3u8").toList();
  }

  private static int held(SwarmNode node) {
    return Site.held(node).values().stream().mapToInt(count -> count).sum();
  }

  /** A viewer's manifests carry its mark in their query, and so never meet a fault. */
  private OriginServer.Answer answer(OriginRequest request) {
    String mark = request.url().endsWith("?viewer") ? "?viewer" : "";
    String url = request.url().replace("?viewer", "");
    // A range is a sample, with which the seeder checks what its store has.
    if (request.range() == null) {
      asked.add(url);
    }
    OriginServer.Answer fault = mark.isEmpty() ? faults.apply(url) : null;
    if (fault != null) {
      return fault;
    }
    if (url.endsWith("master.m3u8")) {
      return text(MASTER.replace(".m3u8", ".m3u8" + mark));
    }
    String rendition = url.replaceAll(".*/|\\.m3u8", "");
    return url.endsWith(".ts")
        ? OriginServer.Answer.of(SEGMENT)
        : text(Playlists.playlist(rendition + "-%d.ts", 0, SEGMENTS, true));
  }

  private static OriginServer.Answer text(String text) {
    return OriginServer.Answer.of(SegmentBytes.wrap(text.getBytes(UTF_8)));
  }
}
