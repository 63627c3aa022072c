package dev.segswarm.manifest.internal.dash;

import static dev.segswarm.manifest.internal.Samples.FOLDER;
import static dev.segswarm.manifest.internal.Samples.names;
import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.Samples.refresh;
import static dev.segswarm.manifest.internal.Samples.segments;
import static dev.segswarm.manifest.internal.Samples.text;
import static dev.segswarm.manifest.internal.dash.Mpds.LIVE;
import static dev.segswarm.manifest.internal.dash.Mpds.ZERO;
import static dev.segswarm.manifest.internal.dash.Mpds.timeline;
import static dev.segswarm.manifest.internal.dash.Mpds.video;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.Limits;
import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.Span;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DashSegmentsTest {
  private static final String TEN_SECONDS = "mediaPresentationDuration='PT10S'";

  @Test
  void aTemplateByNumberFillsThePeriod() throws Exception {
    String template =
        "<SegmentTemplate media='$RepresentationID$/$Bandwidth$-$Number%03d$$$.m4s?a&amp;b&c'"
            + " initialization='$RepresentationID$.mp4' timescale='10' duration='40' startNumber='0'/>";

    SegmentList segments = segments(read(video(TEN_SECONDS, template)));

    assertThat(names(segments))
        .containsExactly("v/500-000$.m4s?a&b&c", "v/500-001$.m4s?a&b&c", "v/500-002$.m4s?a&b&c");
    assertThat(segments)
        .extracting(MediaSegment::number, s -> s.duration().toSeconds())
        .containsExactly(tuple(0L, 4L), tuple(8L, 4L), tuple(16L, 2L));
    assertThat(segments.get(0).init().url()).isEqualTo(FOLDER + "v.mp4");
  }

  @Test
  void aPlayerMayAddTheOffsetToATimeFromAFixedDuration() throws Exception {
    Manifest mpd =
        read(
            video(
                TEN_SECONDS,
                "<SegmentTemplate media='$Time$' duration='2' presentationTimeOffset='101'/>"));
    Rendition video = mpd.renditions().get(0);

    assertThat(mpd.locate(video.id() + "/t103"))
        .isEqualTo(new Located.Header(video, Resource.of(FOLDER + "103", null)));
    assertThat(mpd.locate(video.id() + "/t999")).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "media='$Time$'|<S t='1' d='2' r='1'/><S d='3'/>|1 3 5",
        "media='$Time$'|<S d='2' r='-1'/><S t='5' d='3' r='-1'/>|0 2 4 5 8",
        "media='$Time$' presentationTimeOffset='100'|<S t='90' d='6' r='9'/>|96 102 108",
        "media='$Number$' startNumber='5' endNumber='6'|<S d='1' r='9'/>|5 6",
        "media='$Number%x$'|<S d='2'/><S n='15' d='2' r='1'/>|1 f 10",
        "media='$Time$'|<S t='4' d='2'/><S t='2' d='2'/><S d='0'/><S d='2'/>|4 6"
      })
  void timelinesGiveTheSegmentsOfThePeriod(String attributes, String entries, String expected)
      throws Exception {
    assertThat(names(segments(read(video(TEN_SECONDS, timeline(attributes, entries))))))
        .containsExactly(expected.split(" "));
  }

  @Test
  void segmentsOutsideThePeriodAreWrittenButNotPlayed() throws Exception {
    Rendition video =
        read(video(
                TEN_SECONDS,
                timeline("media='$Time$' presentationTimeOffset='10'", "<S d='10' r='2'/>")))
            .renditions()
            .get(0);

    assertThat(names(video.segments(ZERO))).containsExactly("10");
    assertThat(names(video.writtenSegments(ZERO))).containsExactly("0", "10", "20");
  }

  @Test
  void templatesAndBaseUrlsAreInheritedAtEveryLevel() throws Exception {
    Manifest mpd =
        read(
            """
            <MPD mediaPresentationDuration="PT2S">
              <BaseURL dvb:priority="2" serviceLocation="b">https://b.test/x/</BaseURL>
              <BaseURL dvb:priority="1" serviceLocation="a"><![CDATA[https://a.test/x/]]></BaseURL>
              <ContentSteering>steer</ContentSteering>
              <Period>
                <BaseURL> p/ </BaseURL>
                <SegmentTemplate duration="2" media="wrong"/>
                <AdaptationSet>
                  <BaseURL>../set/</BaseURL>
                  <EssentialProperty><up:UrlQueryInfo queryTemplate="t=$query:token$" useMPDUrlQuery="true"/></EssentialProperty>
                  <SegmentTemplate media="$Number$.m4s"/>
                  <Representation><BaseURL>r/</BaseURL><SegmentTemplate startNumber="7"/></Representation>
                </AdaptationSet>
              </Period>
            </MPD>
            """);
    Manifest steered = mpd.steered("{\"PATHWAY-PRIORITY\":[\"b\",\"a\"]}".getBytes(UTF_8));

    assertThat(segments(mpd).get(0).resource().urls())
        .containsExactly(
            "https://a.test/x/set/r/7.m4s?t=a%2Fb", "https://b.test/x/set/r/7.m4s?t=a%2Fb");
    assertThat(segments(refresh(text(mpd), steered)).get(0).url()).startsWith("https://b.test/");
  }

  @Test
  void aListNamesFilesAndRanges() throws Exception {
    String list =
        "<BaseURL>all.mp4</BaseURL><SegmentList duration='5'><Initialization range='0-9'/>"
            + "<SegmentURL mediaRange='10-99'/><SegmentURL mediaRange='100-'/></SegmentList>";

    SegmentList segments = segments(read(video(TEN_SECONDS, list)));

    assertThat(segments)
        .extracting(MediaSegment::range)
        .containsExactly(new Span(10, 90), new Span(100, -1));
    assertThat(segments.get(1).init()).isEqualTo(Resource.of(FOLDER + "all.mp4", new Span(0, 10)));
    assertThat(LongStream.of(9, 10, 99, 5000).map(segments::indexOfByte))
        .containsExactly(-1L, 0L, 0L, 1L);
  }

  @Test
  void aDynamicTemplateFollowsTheClock() throws Exception {
    String template =
        "<SegmentTemplate media='$Number$' duration='2' availabilityTimeOffset='1.5'/>";
    Rendition live =
        read(video(LIVE + "timeShiftBufferDepth='PT5S'", template)).renditions().get(0);

    assertThat(live.segments(ZERO.minusSeconds(9))).isEmpty();
    assertThat(names(live.segments(ZERO.plusMillis(100_499)))).containsExactly("48", "49", "50");
    assertThat(names(live.segments(ZERO.plusMillis(100_500)))).endsWith("51");
    assertThat(live.segments(ZERO.plusSeconds(101)).byNumber(200).availableAt())
        .isEqualTo(ZERO.plusMillis(100_500));
  }

  @Test
  void aStreamThatHasRunForDecadesListsOnlyItsLatestSegments() throws Exception {
    Rendition live =
        read(video(LIVE, "<SegmentTemplate media='$Number$' duration='1'/>")).renditions().get(0);

    SegmentList segments = live.segments(ZERO.plusSeconds(3_000_000_000L));

    assertThat(segments.size()).isEqualTo(Limits.DEFAULT.maxSegments());
    assertThat(segments.get(segments.size() - 1).url()).endsWith("/3000000000");
  }

  @Test
  void segmentsThatShareAHalfSecondGetNumbersOfTheirOwn() throws Exception {
    String entries = "<S d='2000'/><S d='100' r='1'/><S d='1800'/><S d='100'/>";

    SegmentList segments =
        segments(read(video("", timeline("timescale='1000' media='$Time$'", entries))));

    assertThat(segments).extracting(MediaSegment::number).doesNotHaveDuplicates();
    assertThat(segments)
        .extracting(s -> s.number() < MediaSegment.FINE_NUMBERS ? s.number() : -1)
        .containsExactly(0L, -1L, -1L, 4L, 8L);
  }

  @Test
  void periodsFollowEachOtherAndRenditionsHaveSuccessors() throws Exception {
    String set =
        """
        <AdaptationSet mimeType="audio/mp4" lang="%s">
          <SegmentTemplate media="$Number$" duration="2"/><Representation id="a" bandwidth="%d"/>
        </AdaptationSet>""";
    Manifest mpd =
        read(
            "<MPD mediaPresentationDuration='PT7S'><Period duration='PT2.2S'>"
                + set.formatted("fr", 64)
                + "</Period><Period>"
                + set.formatted("en", 64)
                + set.formatted("fr", 96)
                + "</Period></MPD>");
    Rendition first = mpd.renditions().get(0);

    Rendition next = mpd.successor(first);

    assertThat(next).isSameAs(mpd.renditions().get(2));
    assertThat(mpd.successor(next)).isNull();
    assertThat(next.segments(ZERO)).extracting(MediaSegment::number).containsExactly(4L, 8L, 12L);
    assertThat(first.segments(ZERO).get(1).number()).isGreaterThan(MediaSegment.FINE_NUMBERS);
  }

  @ParameterizedTest
  @CsvSource({"102, 00, CONTINUES", "98, 00, STALE", "0, 00, RESTARTED", "102, 09, RESTARTED"})
  void aRefreshIsPlacedAgainstTheOneBefore(int start, String minute, Continuity expected)
      throws Exception {
    String text = video(LIVE, timeline("media='$Time$'", "<S t='100' d='2' r='4'/>"));

    Manifest refreshed =
        refresh(
            text.replace("'100'", "'" + start + "'").replace("T00:00", "T00:" + minute),
            read(text));

    assertThat(refreshed.continuity()).isEqualTo(expected);
  }
}
