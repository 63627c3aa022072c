package dev.segswarm.player;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.player.QualityChooser.Conditions;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QualityTest extends ReaderFixture {
  private static final String MASTER =
      """
      #EXTM3U
      #EXT-X-STREAM-INF:BANDWIDTH=6000000,RESOLUTION=1920x1080,CODECS="avc1.640028"
      6000.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=500000,RESOLUTION=640x360,CODECS="avc1.4d401e"
      500.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=2000000,RESOLUTION=1280x720,CODECS="avc1.64001f"
      2000.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=2200000,RESOLUTION=1920x1080,CODECS="hvc1.2.4.L123"
      2200.m3u8
      """;

  private String ladder() {
    for (int kilobits : List.of(500, 2000, 2200, 6000)) {
      origin.put(kilobits + ".m3u8", playlist(kilobits + "/%d.ts", 0, 300, true));
    }
    origin.sizes = path -> Integer.parseInt(path.split("/")[0]) * 250;
    return origin.put("master.m3u8", MASTER);
  }

  private static long kilobits(MediaTrack track) {
    return track.bitrate() / 1000;
  }

  @ParameterizedTest(name = "at {0} with {1} ms buffered on {2} kbit/s, live {3}: {4}")
  @CsvSource({
    "500, 0, 3000, false, 500",
    "500, 4000, 3000, false, 2000",
    "500, 0, 50000, false, 6000",
    "500, 10000, 2300, false, 500",
    "2000, 10000, 2300, false, 2000",
    "2000, 1000, 3000, false, 500",
    "6000, 10000, 3000, false, 2000",
    "6000, 25000, 3000, false, 6000",
    "6000, 10000, 100, false, 500",
    "6000, 0, , false, 500",
    "500, 6000, , false, 500",
    "500, 10000, , false, 2000",
    "2000, 3000, , false, 2000",
    "2000, 3500, , true, 6000"
  })
  void theStandardChoice(long current, long buffered, Long link, boolean live, long expected) {
    List<MediaTrack> all = open(ladder()).tracks();
    List<MediaTrack> tracks = List.of(all.get(1), all.get(2), all.get(0));
    Conditions conditions =
        new Conditions(
            tracks,
            tracks.stream().filter(track -> kilobits(track) == current).findAny().orElseThrow(),
            ofMillis(buffered),
            ofSeconds(2),
            link == null ? OptionalLong.empty() : OptionalLong.of(link * 1000),
            live);

    assertThat(kilobits(QualityChooser.standard().choose(conditions))).isEqualTo(expected);
  }

  @Test
  void aPlayerThatReadsByItselfCanAsk() {
    origin.bitsPerSecond = 3_000_000;
    SwarmStream stream = open(ladder(), StreamOptions.builder().quality(QualityChooser.standard()));
    assertThat(kilobits(video(stream))).isEqualTo(500);

    play(stream, segments(stream).get(0), 3);

    assertThat(kilobits(stream.chooseQuality(ofSeconds(5)))).isEqualTo(2000);
  }

  @Test
  void aReaderSettlesOnWhatTheLinkCarriesAndFollowsItDownAndUp() {
    origin.bitsPerSecond = 3_000_000;
    Viewer viewer = new Viewer(ladder());

    assertThat(viewer.watch(60).subList(4, 30)).containsOnly(2000L);
    origin.bitsPerSecond = 900_000;
    assertThat(viewer.watch(160).subList(60, 80)).containsOnly(500L);
    origin.bitsPerSecond = 10_000_000;
    assertThat(viewer.watch(160).subList(60, 80)).containsOnly(6000L);
    assertThat(viewer.stalled).isZero();
  }

  @Test
  void aSegmentThatWouldOutlastTheBufferIsGivenUp() {
    origin.bitsPerSecond = 10_000_000;
    Viewer viewer = new Viewer(ladder());
    assertThat(viewer.watch(12)).endsWith(6000L);

    origin.bitsPerSecond = 700_000;

    assertThat(viewer.watch(60)).endsWith(500L);
    assertThat(viewer.stalled).isZero();
  }

  @Test
  void aSelectionHoldsUntilTheChoiceIsHandedBack() {
    Viewer viewer = new Viewer(ladder());
    viewer.watch(4);

    await(viewer.stream.select(viewer.stream.tracks().get(1)));
    assertThat(viewer.watch(60)).containsOnly(500L);
    viewer.stream.adaptQuality();
    assertThat(viewer.watch(60)).endsWith(6000L);
    assertThat(kilobits(video(viewer.stream))).isEqualTo(6000);
  }

  @Test
  void aQualityWhosePlaylistIsMissingIsPassedOver() {
    origin.faults = asked -> asked.path().equals("6000.m3u8") ? 404 : 0;
    Viewer viewer = new Viewer(ladder());

    assertThat(viewer.watch(60)).doesNotContain(6000L);
    assertThat(viewer.stalled).isZero();
  }

  /** A decoder with no buffer of its own: it asks for a piece when the last has been played. */
  private final class Viewer {
    final SwarmStream stream;
    final TrackReader reader;
    double stalled;

    Viewer(String url) {
      stream = open(url, StreamOptions.builder().quality(QualityChooser.standard()));
      reader = stream.reader(MediaTrack.Kind.VIDEO);
      take(reader);
    }

    /** The bitrate of each segment. */
    List<Long> watch(int seconds) {
      List<Long> seen = new ArrayList<>();
      while (seen.size() < seconds / 2) {
        run(2);
        double asked = seconds();
        seen.add(kilobits(take(reader).segment().track()));
        stalled += seconds() - asked;
      }
      return seen;
    }
  }

  @Test
  void aChooserIsOfferedOneCodecWithinTheLimits() {
    List<MediaTrack> offered = new ArrayList<>();
    QualityChooser highest =
        conditions -> {
          offered.addAll(conditions.tracks());
          return offered.get(offered.size() - 1);
        };

    SwarmStream stream = open(ladder(), StreamOptions.builder().maxHeight(720).quality(highest));

    assertThat(offered).extracting(QualityTest::kilobits).containsExactly(500L, 2000L);
    assertThat(kilobits(video(stream))).isEqualTo(2000);
  }

  @Test
  void theStandardChooserStandsInForOneThatFails() {
    QualityChooser broken = conditions -> conditions.tracks().get(99);

    assertThat(kilobits(video(open(ladder(), StreamOptions.builder().quality(broken)))))
        .isEqualTo(500);
  }
}
