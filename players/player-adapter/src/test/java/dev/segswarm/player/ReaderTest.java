package dev.segswarm.player;

import static dev.segswarm.player.MediaTrack.Kind.AUDIO;
import static dev.segswarm.player.MediaTrack.Kind.TEXT;
import static dev.segswarm.player.MediaTrack.Kind.VIDEO;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.segswarm.core.LoadException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Readers of streams on demand. */
class ReaderTest extends ReaderFixture {
  private static final String PERIOD =
      """
      <Period duration="PT4S">
        <AdaptationSet mimeType="video/mp4">
          <SegmentTemplate duration="2" initialization="#/v.mp4" media="#/v$Number$"/>
          <Representation id="v" bandwidth="1000"/>
        </AdaptationSet>
        %s
      </Period>
      """;
  private static final String SOUND =
      """
      <AdaptationSet mimeType="audio/mp4" lang="@">
        <SegmentTemplate duration="2" media="#/@$Number$"/><Representation id="@" bandwidth="10"/>
      </AdaptationSet>
      """;

  /** A film in English and German, with an advertisement in English alone. */
  private String periods() {
    String english = SOUND.replace("@", "en");
    String film = PERIOD.formatted(english + SOUND.replace("@", "de"));
    return origin.put(
        "v.mpd",
        "<MPD mediaPresentationDuration=\"PT12S\">"
            + film.replace("#", "one")
            + PERIOD.formatted(english).replace("#", "ad")
            + film.replace("#", "two")
            + "</MPD>");
  }

  private String twoQualities() {
    origin.put("low.m3u8", playlist("low%d.ts", 0, 50, true));
    origin.put("high.m3u8", playlist("high%d.ts", 0, 50, true));
    return origin.put(
        "m.m3u8",
        "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\nlow.m3u8\n#EXT-X-STREAM-INF:BANDWIDTH=2\nhigh.m3u8");
  }

  @Test
  void givesInitializationWhereItChangesAndMarksGapsAndDiscontinuities() {
    String url =
        origin.put(
            "v.m3u8",
            """
            #EXTM3U
            #EXT-X-TARGETDURATION:2
            #EXT-X-MAP:URI="a.mp4"
            #EXTINF:2,
            0
            #EXTINF:0.04,
            1
            #EXT-X-GAP
            #EXTINF:2,
            2
            #EXTINF:2,
            3
            #EXT-X-DISCONTINUITY
            #EXT-X-MAP:URI="b.mp4"
            #EXTINF:2,
            4
            #EXT-X-MAP:URI="b.mp4?token=new"
            #EXTINF:2,
            5
            #EXT-X-ENDLIST
            """);

    List<MediaPiece> pieces = takeAll(videoReader(url));

    assertThat(paths(pieces)).containsExactly("a.mp4 0", "1", "3", "b.mp4 4", "5");
    assertThat(pieces)
        .map(MediaPiece::formatChanged)
        .containsExactly(true, false, false, true, false);
    assertThat(pieces)
        .map(MediaPiece::isDiscontinuous)
        .containsExactly(true, false, true, true, false);
    assertThat(name(pieces.get(2).initialization())).isEqualTo("a.mp4");
    assertThat(origin.segments()).doesNotContain("2");
  }

  @Test
  void crossesPeriodsAndReturnsToTheChosenLanguage() {
    SwarmStream stream = open(periods(), StreamOptions.builder().audioLanguages("de"));
    TrackReader sound = stream.reader(AUDIO);

    assertThat(paths(takeAll(stream.reader(VIDEO))))
        .containsExactly(
            "one/v.mp4 one/v1", "one/v2", "ad/v.mp4 ad/v1", "ad/v2", "two/v.mp4 two/v1", "two/v2");
    assertThat(paths(takeAll(sound)))
        .containsExactly("one/de1", "one/de2", "ad/en1", "ad/en2", "two/de1", "two/de2");
  }

  @Test
  void aSeekMovesEveryReaderAlsoIntoAnotherPeriodAndAfterTheEnd() {
    SwarmStream stream = open(periods());
    TrackReader video = stream.reader(VIDEO);
    TrackReader sound = stream.reader(AUDIO);
    take(video);

    stream.seek(ofSeconds(11));
    assertThat(paths(takeAll(video))).containsExactly("two/v.mp4 two/v2");
    assertThat(paths(take(sound))).isEqualTo("two/en2");

    stream.seek(ofSeconds(5));
    assertThat(paths(take(video))).isEqualTo("ad/v.mp4 ad/v1");
    stream.seek(ofSeconds(99));
    assertThat(takeAll(video)).isEmpty();
  }

  @Test
  void aReadThatIsWaitingGetsTheNewPosition() {
    SwarmStream stream = open(vod(50));
    TrackReader reader = stream.reader(VIDEO);
    take(reader);
    run(1);

    CompletableFuture<Optional<MediaPiece>> waiting = reader.next();
    stream.seek(ofSeconds(61));

    assertThat(await(waiting).map(ReaderFixture::paths)).contains("30.ts");
  }

  @Test
  void aNewReaderBeginsAtThePlayheadAndClosesTheOld() {
    SwarmStream stream = open(vod(50));
    TrackReader old = stream.reader(VIDEO);
    stream.playhead(ofSeconds(21), 1);

    assertThat(paths(take(stream.reader(VIDEO)))).isEqualTo("10.ts");
    assertThat(failureOf(old.next()).code()).isEqualTo(LoadException.Code.ABORTED);
  }

  @Test
  void aSelectionTakesEffectWithTheNextPiece() {
    SwarmStream stream = open(twoQualities());
    TrackReader reader = stream.reader(VIDEO);
    take(reader, 2);
    run(1);

    await(stream.select(stream.tracks().get(1)));
    List<MediaPiece> pieces = take(reader, 2);

    assertThat(paths(pieces)).containsExactly("high2.ts", "high3.ts");
    assertThat(pieces).map(MediaPiece::formatChanged).containsExactly(true, false);
    assertThat(pieces).noneMatch(MediaPiece::isDiscontinuous);
  }

  @Test
  void aCancelledWaitLosesNoPiece() {
    TrackReader reader = videoReader(vod(3));

    reader.next().cancel(false);
    run(1);

    assertThat(paths(takeAll(reader))).containsExactly("0.ts", "1.ts", "2.ts");
  }

  @Test
  void aFailureComesInItsTurnAndAskingAgainRetries() {
    origin.faults = asked -> asked.path().equals("2.ts") ? 404 : 0;
    TrackReader reader = videoReader(vod(4));
    take(reader);
    run(5);

    assertThat(paths(take(reader))).isEqualTo("1.ts");
    assertThat(failureOf(reader.next()).status()).hasValue(404);
    origin.faults = asked -> 0;
    assertThat(paths(takeAll(reader))).containsExactly("2.ts", "3.ts");
  }

  @Test
  void loadsNothingUntilAskedAndOnlySoFarAhead() {
    TrackReader reader = videoReader(vod(500));
    run(10);
    assertThat(origin.segments()).isEmpty();

    take(reader);
    run(600);

    assertThat(origin.segments()).hasSizeBetween(15, 40).doesNotHaveDuplicates();
  }

  @Test
  void closingTheNodeFailsAWaitingRead() {
    origin.texts.put("0.ts", asked -> null);
    CompletableFuture<Optional<MediaPiece>> waiting = videoReader(vod(3)).next();
    run(1);

    node.close();

    assertThat(failureOf(waiting).code()).isEqualTo(LoadException.Code.ABORTED);
  }

  @Test
  void saysWhyAKindCannotBeRead() {
    SwarmStream stream = open(vod(3));

    assertThatIllegalStateException()
        .isThrownBy(() -> stream.reader(TEXT))
        .withMessageContaining("has no TEXT track");
  }

  @Test
  void aTrackThatWasNeverSelectedDoesNotLookEnded() {
    SwarmStream stream = open(twoQualities());
    MediaTrack high = stream.tracks().get(1);

    assertThat(stream.segments(high)).isEmpty();
    assertThat(stream.isComplete(high)).isFalse();
    runUntil(() -> events.contains(new StreamEvent.SegmentsAdded(high)));

    assertThat(stream.segments(high)).hasSize(50);
    assertThat(stream.isComplete(high)).isTrue();
    assertThat(video(stream)).isNotEqualTo(high);
  }
}
