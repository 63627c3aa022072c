package dev.segswarm.player;

import static dev.segswarm.player.MediaTrack.Kind.AUDIO;
import static dev.segswarm.player.MediaTrack.Kind.VIDEO;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LiveReaderTest extends ReaderFixture {
  private String names = "%d.ts";
  private long offset = 100;

  /** A window of ten segments that moves on at every even second. */
  private String live(String tag) {
    return origin.put(
        "v.m3u8", () -> playlist(names, first(), 10, false).replace("#EXTM3U", "#EXTM3U\n" + tag));
  }

  private long first() {
    return offset + (long) seconds() / 2;
  }

  /** Its first period began 100 s before the test. */
  private String mpd(String attributes, int... periodStarts) {
    StringBuilder periods = new StringBuilder();
    for (int start : periodStarts) {
      periods.append(
          """
          <Period id="#" start="PT#S"><AdaptationSet mimeType="video/mp4">
            <SegmentTemplate duration="2" startNumber="0" media="#/$Number$"/>
            <Representation id="v" bandwidth="1"/>
          </AdaptationSet></Period>
          """
              .replace("#", String.valueOf(start)));
    }
    return """
        <MPD type="dynamic" availabilityStartTime="2025-12-31T23:58:20Z" minimumUpdatePeriod="PT2S"
             timeShiftBufferDepth="PT30S" %s>%s</MPD>
        """
        .formatted(attributes, periods);
  }

  @ParameterizedTest
  @CsvSource({
    "'', 107.ts",
    "#EXT-X-SERVER-CONTROL:HOLD-BACK=10, 105.ts",
    "#EXT-X-START:TIME-OFFSET=-13, 103.ts",
    "#EXT-X-START:TIME-OFFSET=4.5, 102.ts",
    "#EXT-X-START:TIME-OFFSET=-9999999999, 100.ts",
    "#EXT-X-START:TIME-OFFSET=500, 107.ts",
    "#EXT-X-START:TIME-OFFSET=soon, 107.ts"
  })
  void beginsWhereThePlaylistSuggests(String tag, String expected) {
    assertThat(paths(take(videoReader(live(tag))))).isEqualTo(expected);
  }

  @Test
  void waitsForEachNewSegmentAndKnowsItsDistanceFromTheEdge() {
    SwarmStream stream = open(live(""));

    List<MediaPiece> pieces = take(stream.reader(VIDEO), 23);

    assertThat(paths(pieces)).doesNotHaveDuplicates().endsWith("129.ts");
    assertThat(pieces.subList(1, 23)).noneMatch(MediaPiece::isDiscontinuous);
    assertThat(seconds()).isBetween(40.0, 41.0);
    assertThat(await(stream.distanceFromLiveEdge()).orElseThrow())
        .isBetween(ofSeconds(5), ofSeconds(7));
  }

  @Test
  void beginsAtTheSuggestedDelayOfAnMpdAndCrossesItsPeriods() {
    String url = origin.put("v.mpd", mpd("suggestedPresentationDelay=\"PT9S\"", 0, 96, 104));

    assertThat(paths(take(videoReader(url), 9)))
        .containsExactly("0/45", "0/46", "0/47", "96/0", "96/1", "96/2", "96/3", "104/0", "104/1");
    assertThat(seconds()).isBetween(8.0, 8.3);
  }

  @Test
  void returnsToAnMpdWhosePeriodHasGoneDuringAPause() {
    TrackReader reader = videoReader(origin.put("v.mpd", () -> mpd("", seconds() < 200 ? 0 : 250)));
    take(reader, 2);

    run(300.5 - seconds());

    assertThat(paths(take(reader, 2))).containsExactly("250/72", "250/73");
  }

  @Test
  void readsPartsFromTheStartOfTheSegmentThatThePartHoldBackLiesIn() {
    String url =
        origin.put(
            "v.m3u8",
            () -> {
              StringBuilder text =
                  new StringBuilder(
                      """
                      #EXTM3U
                      #EXT-X-TARGETDURATION:2
                      #EXT-X-SERVER-CONTROL:PART-HOLD-BACK=1.5
                      #EXT-X-PART-INF:PART-TARGET=0.5
                      """);
              for (int i = 0; i < 26 + (int) (seconds() * 2); i++) {
                text.append("#EXT-X-PART:DURATION=0.5,URI=\"%d.%d\"\n".formatted(i / 4, i % 4));
                text.append(i % 4 == 3 ? "#EXTINF:2,\n" + i / 4 + "\n" : "");
              }
              return text.toString();
            });

    assertThat(paths(take(videoReader(url), 7)))
        .containsExactly("5", "6.0", "6.1", "6.2", "6.3", "7.0", "7.1");
    assertThat(seconds()).isLessThan(2.6);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void returnsToTheLivePositionAfterAPauseThatOutlastedTheWindow(boolean reported) {
    SwarmStream stream = open(live(""));
    TrackReader reader = stream.reader(VIDEO);
    take(reader, 2);
    for (int second = 0; second < 600; second++) {
      run(1);
      if (reported) {
        stream.playhead(ofSeconds(15), 0);
      }
    }
    assertThat(origin.segments()).as("of the 300 that were published").hasSizeLessThan(50);

    long expected = first() + 7;
    List<MediaPiece> pieces = take(reader, 2);

    assertThat(pieces.get(0).segment().sequence()).isBetween(expected - 1, expected);
    assertThat(pieces).map(MediaPiece::isDiscontinuous).containsExactly(true, false);
  }

  @Test
  void aShorterPauseLosesNothing() {
    TrackReader reader = videoReader(live(""));
    take(reader, 2);
    run(35);

    assertThat(take(reader, 25)).noneMatch(MediaPiece::isDiscontinuous);
  }

  @Test
  void goesOnAfterAnEncodersRestart() {
    TrackReader reader = videoReader(live(""));
    take(reader, 5);

    names = "again%d.ts";
    offset = -(long) seconds() / 2;
    List<MediaPiece> pieces = take(reader, 6);

    assertThat(paths(pieces)).allMatch(path -> path.startsWith("again")).doesNotHaveDuplicates();
    assertThat(pieces).filteredOn(MediaPiece::formatChanged).containsExactly(pieces.get(0));
  }

  @Test
  void skipsASegmentThatTheOriginLacksButNotAllOfThem() {
    origin.faults = asked -> asked.path().matches("108.ts|1[2-9].\\.ts") ? 404 : 0;
    TrackReader reader = videoReader(live(""));

    List<MediaPiece> pieces = take(reader, 12);

    assertThat(paths(pieces)).startsWith("107.ts", "109.ts").endsWith("119.ts");
    assertThat(pieces.get(1).isDiscontinuous()).isTrue();
    assertThat(failureOf(reader.next()).status()).hasValue(404);
  }

  @Test
  void waitsOutAnOutageOfTheOrigin() {
    TrackReader reader = videoReader(live(""));
    take(reader, 3);

    origin.faults = asked -> seconds() < 45 ? 503 : 0;

    assertThat(take(reader).segment().sequence()).isGreaterThan(125);
  }

  @Test
  void aSeekBeforeTheWindowMeansItsStartAndOneBeyondItTheLivePosition() {
    SwarmStream stream = open(live(""));
    TrackReader reader = stream.reader(VIDEO);

    stream.seek(ofSeconds(-50));
    assertThat(paths(take(reader))).isEqualTo("100.ts");
    stream.seek(ofSeconds(500));
    assertThat(paths(take(reader))).isEqualTo("107.ts");
  }

  @Test
  void aSecondReaderBeginsWhereTheFirstIs() {
    live("");
    origin.put("a.m3u8", () -> playlist("a%d.ts", first(), 10, false));
    String master =
        """
        #EXTM3U
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="a",URI="a.m3u8"
        #EXT-X-STREAM-INF:BANDWIDTH=1,AUDIO="a"
        v.m3u8
        """;
    SwarmStream stream = open(origin.put("m.m3u8", master));
    take(stream.reader(VIDEO));
    run(3);

    // The picture has stalled at the end of segment 107.
    assertThat(paths(take(stream.reader(AUDIO)))).isEqualTo("a108.ts");
  }

  @Test
  void afterASilentPauseNextGivesNoExpiredSegmentAndTheDistanceIsTrue() {
    SwarmStream stream = open(live(""));
    StreamSegment paused = segments(stream).get(5);
    read(stream, paused);
    run(300);

    assertThat(stream.next(paused)).isEmpty();
    runUntil(() -> stream.next(paused).isPresent());
    assertThat(stream.next(paused).orElseThrow().sequence()).isEqualTo(first());
    run(300);
    assertThat(await(stream.distanceFromLiveEdge()).orElseThrow())
        .isBetween(ofSeconds(605), ofSeconds(611));
  }
}
