package dev.segswarm.manifest.internal.hls;

import static dev.segswarm.manifest.internal.Samples.FOLDER;
import static dev.segswarm.manifest.internal.Samples.URL;
import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.Samples.refresh;
import static dev.segswarm.manifest.internal.Samples.rewritten;
import static dev.segswarm.manifest.internal.Samples.segments;
import static dev.segswarm.manifest.internal.Samples.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.Key;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.manifest.internal.model.UrlMapper;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MediaPlaylistTest {
  private static final String FULL =
      """
      #EXTM3U
      #EXT-X-TARGETDURATION:4
      #EXT-X-MEDIA-SEQUENCE:9000000000
      #EXT-X-DISCONTINUITY-SEQUENCE:7
      #X-HOUSE:URI="leave,me"
      #EXT-X-MAP:URI="all.mp4",BYTERANGE="100@0"
      #EXT-X-KEY:METHOD=AES-128,URI="../k.key?t=1",IV=0x01
      #EXT-X-KEY:METHOD=SAMPLE-AES,URI="skd://drm",KEYFORMAT="com.apple.streamingkeydelivery"
      #EXT-X-PROGRAM-DATE-TIME:2026-01-01T01:00:00+0100
      #EXTINF:3.5,first, with a comma
      #EXT-X-BYTERANGE:1000@100
      all.mp4
      #EXTINF:4,
      #EXT-X-BYTERANGE:500
      all.mp4
      #EXT-X-DISCONTINUITY
      #EXT-X-KEY:METHOD=NONE
      #EXT-X-GAP
      #EXTINF:.25
      //cdn.test/a b.ts?x=1
      #EXT-X-ENDLIST
      """;

  @Test
  void segmentsCarryWhatTheTagsBeforeThemSay() throws Exception {
    Manifest playlist = read(FULL);
    SegmentList segments = segments(playlist);

    assertThat(segments.get(1))
        .isEqualTo(
            new MediaSegment(
                9_000_000_001L,
                Resource.of(FOLDER + "all.mp4", new Span(1100, 500)),
                Duration.ofMillis(3500),
                Duration.ofSeconds(4),
                false,
                7,
                Resource.of(FOLDER + "all.mp4", new Span(0, 100)),
                List.of(),
                List.of(
                    new Key("AES-128", "https://origin.test/k.key?t=1", "0x01", "identity"),
                    new Key("SAMPLE-AES", "skd://drm", null, "com.apple.streamingkeydelivery")),
                Instant.parse("2026-01-01T00:00:03.500Z"),
                null));
    assertThat(segments.get(2))
        .extracting(
            MediaSegment::url, MediaSegment::gap, MediaSegment::discontinuity, MediaSegment::keys)
        .containsExactly("https://cdn.test/a b.ts?x=1", true, 8L, List.of());
    assertThat(playlist.duration()).isEqualTo(Duration.ofMillis(7750));
    assertThat(playlist.refresh().interval()).isNull();
    assertThat(playlist.warnings()).isEmpty();
  }

  @Test
  void segmentsAreFoundByNumberAndTime() throws Exception {
    SegmentList segments = segments(read(FULL));

    assertThat(LongStream.of(0, 9_000_000_002L, 9_000_000_003L).map(segments::indexOfNumber))
        .containsExactly(-1L, 2L, -1L);
    assertThat(LongStream.of(0, 3499, 3500, 7750).map(t -> segments.indexAt(Duration.ofMillis(t))))
        .containsExactly(0L, 0L, 1L, 3L);
  }

  @Test
  void rewritingChangesNothingButHttpUrlsAndOmittedOffsets() throws Exception {
    String expected =
        FULL.replace("URI=\"all.mp4", "URI=\"/init9000000000.mp4")
            .replace("../k.key?t=1", "/key9000000000.key")
            .replace("100\nall.mp4", "100\n/segment9000000000.mp4")
            .replace("500\nall.mp4", "500@1100\n/segment9000000001.mp4")
            .replace("//cdn.test/a b.ts?x=1", "/segment9000000002.ts");

    assertThat(rewritten(read(FULL))).isEqualTo(expected);
    assertThat(rewritten(read(FULL.replace("\n", "\r\n\r\n"))))
        .isEqualTo(expected.replace("\n", "\r\n\r\n"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a.ts",
        "a/b.m4s?c=/d.e",
        "../a",
        "a.b/..",
        "/a.ts",
        "//h.test",
        "?a.ts",
        "a.ts#b.c",
        ".ts",
        "a.",
        "a.abcdefgh",
        "a.abcdefghi",
        "é.ts",
        "a.{$v}",
        "a.b{$v}c",
        "data:a.ts",
        "http://h.test"
      })
  void aPrefixGivesWhatMappingEachSegmentGives(String uri) throws Exception {
    String segment = "#EXTINF:2,\n" + uri + "\n";
    Manifest playlist =
        read(
            "#EXTM3U\n#EXT-X-DEFINE:NAME=v,VALUE=w\n#EXT-X-MEDIA-SEQUENCE:97\n"
                + segment.repeat(15));
    UrlMapper numbering = UrlMapper.numbering("a/long/prefix/", Reference::url);

    assertThat(playlist.rewrite(numbering)).isEqualTo(playlist.rewrite(numbering::map));
  }

  @Test
  void variablesComeFromThePlaylistTheMasterAndTheQuery() throws Exception {
    Manifest master =
        read("#EXTM3U\n#EXT-X-DEFINE:NAME=\"cdn\",VALUE=\"//cdn.test\"\n#EXT-X-STREAM-INF:\nv");
    String text =
        """
        #EXTM3U
        #EXT-X-DEFINE:IMPORT="cdn"
        #EXT-X-DEFINE:QUERYPARAM="token"
        #EXT-X-DEFINE:NAME="ext",VALUE="ts"
        #EXTINF:2,
        {$cdn}/s.{$ext}?t={$token}
        """;

    Manifest playlist = read(text, ReadContext.of(URL).withMaster(master));

    assertThat(segments(playlist).get(0).url()).isEqualTo("https://cdn.test/s.ts?t=a/b");
    assertThat(rewritten(playlist))
        .contains("#EXT-X-DEFINE:NAME=\"token\",VALUE=\"a/b\"\n")
        .endsWith("\n/segment0.ts\n");
    assertThat(read(text).warnings()).singleElement().asString().contains("line 6", "variable cdn");
  }

  @Test
  void anEmptyOffsetGoesOnFromTheRangeBefore() throws Exception {
    assertThat(segments(read(FULL.replace(":500", ":500@"))).get(1).range())
        .isEqualTo(new Span(1100, 500));
  }

  @Test
  void faultsThatPlayersForgiveAreWarnings() throws Exception {
    Manifest playlist =
        read(
            "#EXT-X-TARGETDURATION:6\n#EXT-X-MEDIA-SEQUENCE:x\na.ts\n#EXTINF:soon\nb.ts\n#EXTINF:1");

    assertThat(segments(playlist))
        .extracting(s -> s.duration().toSeconds())
        .containsExactly(6L, 6L);
    assertThat(playlist.warnings()).hasSize(4);
    assertThat(text(playlist)).startsWith("#EXTM3U\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "#EXT-X-STREAM-INF:BANDWIDTH=1|both variants",
        "#EXT-X-MEDIA-SEQUENCE:18446744073709551615|media sequence is over the limit"
      })
  void faultsThatHideTheSegmentsAreRefused(String line, String message) {
    assertThatThrownBy(() -> read("#EXTM3U\n#EXTINF:2,\n" + line + "\na.ts\n"))
        .isInstanceOf(ManifestException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({
    "11, s, CONTINUES, 2",
    "12, s-newtoken-, CONTINUES, 4",
    "10, s, CONTINUES, 0",
    "20, s, CONTINUES, 20",
    "9, s, STALE, -2",
    "7, s, STALE, -6",
    "9, other, RESTARTED, 8",
    "0, s, RESTARTED, 8",
    "10, s-newtoken-, CONTINUES, 0"
  })
  void aRefreshIsPlacedAgainstTheOneBefore(int first, String name, Continuity expected, int start)
      throws Exception {
    Manifest refreshed = refresh(window(first, name), read(window(10, "s")));

    assertThat(refreshed.continuity()).isEqualTo(expected);
    assertThat(segments(refreshed).get(0).start()).isEqualTo(Duration.ofSeconds(start));
    assertThat(refreshed.refresh().interval()).isEqualTo(Duration.ofSeconds(2));
  }

  @Test
  void datesShowARestartThatNamesAndNumbersHide() throws Exception {
    String dated = window(0, "s").replaceFirst("#EXTINF", "#EXT-X-PROGRAM-DATE-TIME:DATE\n#EXTINF");
    Manifest before = read(dated.replace(":DATE", ":2026-01-01T00:00:00Z"));

    assertThat(refresh(dated.replace(":DATE", ":2026-01-01T00:01:00Z"), before).continuity())
        .isEqualTo(Continuity.RESTARTED);
  }

  @ParameterizedTest
  @CsvSource({"11, 0", "12, 1", "13, 1", "14, 1", "20, 2"})
  void discontinuitiesAreCountedOnWhenThePlaylistDoesNot(int first, long expected)
      throws Exception {
    String entry = "#EXTINF:2,\ns12.ts";
    UnaryOperator<String> spliced = text -> text.replace(entry, "#EXT-X-DISCONTINUITY\n" + entry);
    Manifest before = read(spliced.apply(window(10, "s")));

    Manifest refreshed = refresh(spliced.apply(window(first, "s")), before);

    assertThat(segments(refreshed).get(0).discontinuity()).isEqualTo(expected);
  }

  private static String window(int first, String name) {
    return IntStream.range(first, first + 4)
        .mapToObj(n -> "#EXTINF:2,\n" + name + n + ".ts?token=" + first + "\n")
        .collect(
            Collectors.joining(
                "", "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:" + first + "\n", ""));
  }
}
