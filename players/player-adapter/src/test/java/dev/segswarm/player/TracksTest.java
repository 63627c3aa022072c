package dev.segswarm.player;

import static dev.segswarm.player.MediaTrack.Kind.AUDIO;
import static dev.segswarm.player.MediaTrack.Kind.TEXT;
import static dev.segswarm.player.MediaTrack.Kind.VIDEO;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TracksTest extends StreamFixture {
  private static final String MASTER =
      """
      #EXTM3U
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="Deutsch",LANGUAGE="ger",URI="de.m3u8"
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="English",LANGUAGE="en",DEFAULT=YES,URI="en.m3u8"
      #EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="s",NAME="Fr",LANGUAGE="fr",FORCED=YES,URI="fr.m3u8"
      #EXT-X-STREAM-INF:BANDWIDTH=2000000,RESOLUTION=1280x720,FRAME-RATE=25,%1$s
      mid.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=500000,RESOLUTION=640x360,%1$s
      low.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=6000000,RESOLUTION=1920x1080,%1$s
      high.m3u8
      """
          .formatted("CODECS=\"avc1.64001f,mp4a.40.2\",AUDIO=\"a\",SUBTITLES=\"s\"");

  private static final String PERIOD =
      """
      <Period id="%1$s" duration="PT6S"><AdaptationSet mimeType="video/mp4">
        <SegmentTemplate duration="2" initialization="%1$s.mp4" media="%1$s$Number$.m4s"/>
        <Representation id="v" bandwidth="500000"/>
      </AdaptationSet></Period>
      """;

  @Test
  void listsEveryTrackAndBeginsWithTheManifestsOwnChoice() {
    SwarmStream stream = open(ladder());
    MediaTrack video = video(stream);

    assertThat(stream.tracks().stream().map(MediaTrack::kind))
        .containsExactly(AUDIO, AUDIO, TEXT, VIDEO, VIDEO, VIDEO);
    assertThat(List.of(video.width(), video.height(), video.bitrate(), video.frameRate()))
        .isEqualTo(List.of(1280, 720, 2_000_000L, 25.0));
    assertThat(stream.selected(AUDIO).map(t -> t.name() + " " + t.codecs()))
        .contains("English mp4a.40.2");
    assertThat(stream.selected(TEXT)).isEmpty();
    assertThat(stream.tracks().get(2).roles()).contains("forced");
  }

  @ParameterizedTest
  @CsvSource({"1080, 9000000, 1080", "1000, 9000000, 720", "1080, 1999999, 360", "100, 1, 360"})
  void takesTheBestVideoWithinTheLimitsOrElseTheSmallest(int lines, long bitrate, int chosen) {
    SwarmStream stream =
        open(ladder(), StreamOptions.builder().maxHeight(lines).maxBitrate(bitrate));

    assertThat(video(stream).height()).isEqualTo(chosen);
  }

  @Test
  void takesTheFirstPreferredLanguageThatThereIsHoweverItIsSpelt() {
    SwarmStream stream =
        open(
            ladder(),
            StreamOptions.builder().audioLanguages("sv", "de-AT", "en").textLanguages("fra"));

    assertThat(stream.selected(AUDIO).map(MediaTrack::name)).contains("Deutsch");
    assertThat(stream.selected(TEXT).map(MediaTrack::language)).contains("fr");
  }

  @Test
  void aSwitchMovesTheQueueAtOnceAndGoesOnWhereThePlayerIs() {
    origin.bitsPerSecond = 40_000;
    SwarmStream stream = open(ladder());
    play(stream, segments(stream).get(0), 3);

    MediaTrack low = await(stream.select(stream.tracks().get(4)));
    origin.log.removeIf(asked -> asked.path().startsWith("mid"));
    run(2);

    assertThat(video(stream)).isEqualTo(low);
    assertThat(origin.segments())
        .startsWith("low3.ts", "low4.ts")
        .allMatch(s -> s.startsWith("low"));
  }

  @Test
  void eachKindHasItsOwnQueueUntilItIsDeselected() {
    origin.bitsPerSecond = 40_000;
    SwarmStream stream = open(ladder());
    read(stream, stream.segments(stream.selected(AUDIO).orElseThrow()).get(0));
    read(stream, segments(stream).get(0));
    run(1);
    assertThat(origin.segments()).contains("en1.ts", "mid1.ts");

    stream.deselect(AUDIO);
    origin.log.clear();
    play(stream, segments(stream).get(1), 3);

    assertThat(stream.selected(AUDIO)).isEmpty();
    assertThat(origin.segments()).isNotEmpty().allMatch(path -> path.startsWith("mid"));
  }

  @Test
  void playsOnIntoTheNextPeriodWhoseSegmentsAreLoadedAhead() {
    SwarmStream stream = open(twoPeriods());
    StreamSegment first = segments(stream).get(0);
    segments(stream).forEach(segment -> read(stream, segment));
    run(1);
    assertThat(origin.segments()).contains("ad1.m4s");

    assertThat(play(stream, first, 5))
        .containsExactly("show1.m4s", "show2.m4s", "show3.m4s", "ad1.m4s", "ad2.m4s");
    assertThat(events).containsExactly(new StreamEvent.TracksChanged());
    assertThat(segments(stream).get(0).start()).isEqualTo(ofSeconds(6));
    assertThat(segments(stream).get(0).initialization().orElseThrow().url()).endsWith("ad.mp4");
    assertThat(origin.segments()).doesNotHaveDuplicates();
  }

  @Test
  void aSeekIntoAnotherPeriodSelectsItsTrack() {
    SwarmStream stream = open(twoPeriods());

    stream.seek(ofSeconds(9));
    run(0);

    assertThat(read(stream, stream.segmentAt(video(stream), ofSeconds(9)).orElseThrow()))
        .isEqualTo("ad2.m4s");
  }

  @Test
  void aRemotePeriodIsFetchedAndPlayed() {
    origin.put("ad.xml", PERIOD.formatted("ad"));
    String remote = "<Period xlink:href=\"ad.xml\" xlink:actuate=\"onLoad\"/>";
    SwarmStream stream =
        open(origin.put("v.mpd", "<MPD>" + PERIOD.formatted("show") + remote + "</MPD>"));

    assertThat(play(stream, segments(stream).get(2), 2)).containsExactly("show3.m4s", "ad1.m4s");
  }

  private String twoPeriods() {
    return origin.put(
        "v.mpd", "<MPD>" + PERIOD.formatted("show") + PERIOD.formatted("ad") + "</MPD>");
  }

  private String ladder() {
    for (String name : List.of("de", "en", "fr", "low", "mid", "high")) {
      origin.put(name + ".m3u8", playlist(name + "%d.ts", 0, 100, true));
    }
    return origin.put("m.m3u8", MASTER);
  }
}
