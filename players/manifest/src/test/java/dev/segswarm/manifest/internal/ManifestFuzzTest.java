package dev.segswarm.manifest.internal;

import static dev.segswarm.manifest.internal.Samples.FOLDER;
import static dev.segswarm.manifest.internal.Samples.GATEWAY;
import static dev.segswarm.manifest.internal.Samples.URL;
import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.Samples.rewritten;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.ReadContext;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.SegmentList;
import dev.segswarm.manifest.internal.model.Span;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Any input is refused with a ManifestException, or gives a model that is safe to use in every way.
 * Tests replay the seeds and what has been found; {@code scripts/fuzz} searches for more.
 */
class ManifestFuzzTest {
  private static final Instant NOW = Instant.parse("2026-01-01T00:10:00Z");
  private static final String STEERED =
      "#EXTM3U\n#EXT-X-CONTENT-STEERING:SERVER-URI=\"s\"\n#EXT-X-STREAM-INF:BANDWIDTH=1,PATHWAY-ID=\"A\"\nv?a=1\n";

  static Stream<byte[]> playlists() {
    String media =
        """
        #EXTM3U
        #EXT-X-TARGETDURATION:2
        #EXT-X-DEFINE:QUERYPARAM="token"
        #EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES,CAN-SKIP-UNTIL=12
        #EXT-X-PART-INF:PART-TARGET=1
        #EXT-X-MEDIA-SEQUENCE:5
        #EXT-X-MAP:URI="i",BYTERANGE="9@0"
        #EXT-X-KEY:METHOD=AES-128,URI="k{$token}",IV=0x1
        #EXT-X-PROGRAM-DATE-TIME:2026-01-01T00:00:00.5+01:00
        #EXT-X-DATERANGE:ID="a",X-ASSET-URI="ad"
        #EXTINF:2.0,
        #EXT-X-BYTERANGE:10@9
        ../a.ts
        #EXT-X-DISCONTINUITY
        #EXT-X-PART:DURATION=1,URI="p",BYTERANGE="5"
        #EXT-X-PRELOAD-HINT:TYPE=PART,URI="q",BYTERANGE-START=5,BYTERANGE-LENGTH=1
        #EXT-X-RENDITION-REPORT:URI="r",LAST-MSN=5
        """;
    String delta =
        "#EXTM3U\n#EXT-X-MEDIA-SEQUENCE:5\n#EXT-X-SKIP:SKIPPED-SEGMENTS=1,RECENTLY-REMOVED-DATERANGES=\"b\"\n#EXTINF:1\nb\n";
    String master =
        STEERED
            + "#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID=\"a\",URI=\"a\"\n#EXT-X-I-FRAME-STREAM-INF:URI=\"i\"\n"
            + "#EXT-X-STREAM-INF:BANDWIDTH=1,AUDIO=\"a\",RESOLUTION=1x1,CODECS=\"avc1\"\n//b/v\n";
    return bytes(media, media + "~" + delta, master);
  }

  static Stream<byte[]> xml() {
    return bytes(
        """
        <MPD type="dynamic" availabilityStartTime="2026-01-01T00:00:00Z" timeShiftBufferDepth="PT9S" minimumUpdatePeriod="PT2S">
        <Location>l</Location><BaseURL availabilityTimeOffset="1">b/&amp;<![CDATA[c]]></BaseURL>
        <Period start="PT1S" duration="PT9S"><AdaptationSet><Label>x</Label>
        <SegmentTemplate media="$Time$-$Number%02d$" initialization="i" index="x$Number$" timescale="10" presentationTimeOffset="3">
        <SegmentTimeline><S t="1" d="20" r="2" n="4"/><S d="3" r="-1"/></SegmentTimeline></SegmentTemplate>
        <Representation id="a" frameRate="1/2"/></AdaptationSet></Period>
        <Period><AdaptationSet><Representation><SegmentTemplate media="$Number$" duration="2" startNumber="7" endNumber="900"/>
        </Representation></AdaptationSet></Period><UTCTiming schemeIdUri=":http-iso:" value="t"/></MPD>""",
        """
        <?xml version="1.0" encoding="UTF-8"?><MPD mediaPresentationDuration="PT9S"><!-- c --><Period><AdaptationSet mimeType="video/mp4">
        <Representation><SegmentList duration="2"><Initialization sourceURL="i" range="0-1"/>
        <SegmentURL media="a" mediaRange="2-3"/><SegmentURL/></SegmentList></Representation>
        <Representation><BaseURL>f</BaseURL><SegmentBase indexRange="5-9"/></Representation>
        </AdaptationSet></Period><Period xlink:href="p"/></MPD>""",
        """
        <SmoothStreamingMedia IsLive="true" TimeScale="10" Duration="9"><StreamIndex Type="video" Url="{bitrate},{CustomAttributes}/{start time}">
        <QualityLevel Bitrate="1" FourCC="H264"><CustomAttributes><Attribute Name="a" Value="b"/></CustomAttributes></QualityLevel>
        <c t="1" d="20" r="2"/><c/><c t="99"/></StreamIndex></SmoothStreamingMedia>""");
  }

  static Stream<byte[]> indexes() {
    return Stream.of(
            "0000002c736964780000000000000001000003e80000000000000000000000018000012c000007d000000000",
            "1853806701ffffffffffffff1549a9668e2ad7b1830f4240448984453b80001c53bb6b8abb88b38100b783f18113")
        .map(HexFormat.of()::parseHex);
  }

  static Stream<byte[]> steeringAnswers() {
    return bytes(
        """
        {"TTL":5,"RELOAD-URI":"\\u0061","PATHWAY-PRIORITY":["B"],"PATHWAY-CLONES":[{"BASE-ID":"A","ID":"B",
        "URI-REPLACEMENT":{"HOST":"h","PARAMS":{"a":"2"},"PER-VARIANT-URIS":{"x":"y"}}}]}""");
  }

  @MethodSource("playlists")
  @FuzzTest(maxDuration = "60s")
  void hls(byte[] input) {
    readInTurn(input);
  }

  @MethodSource("xml")
  @FuzzTest(maxDuration = "60s")
  void dashAndSmooth(byte[] input) {
    readInTurn(input);
  }

  @MethodSource("indexes")
  @FuzzTest(maxDuration = "20s")
  void index(byte[] input) throws ManifestException {
    for (String type : List.of("mp4", "webm")) {
      Rendition rendition =
          read("<MPD><Period><AdaptationSet><Representation mimeType='video/"
                  + type
                  + "'><BaseURL>f</BaseURL><SegmentBase indexRange='500-543'/></Representation></AdaptationSet></Period></MPD>")
              .renditions()
              .get(0);
      try {
        rendition = rendition.withIndex(input);
        if (rendition.pendingIndex() != null) {
          rendition =
              rendition.withIndex(
                  Arrays.copyOfRange(input, Math.min(31, input.length), input.length));
        }
      } catch (ManifestException refused) {
        continue;
      }
      check(rendition.segments(NOW));
    }
  }

  @MethodSource("steeringAnswers")
  @FuzzTest(maxDuration = "20s")
  void steering(byte[] input) throws ManifestException {
    Manifest master = read(STEERED);
    try {
      master = master.steered(input);
    } catch (ManifestException refused) {
      return;
    }
    assertThat(master.renditions().get(0).playlist().urls()).contains(FOLDER + "v?a=1");
  }

  /** A tilde parts the input into a manifest and its refreshes. */
  private static void readInTurn(byte[] input) {
    Manifest previous = null;
    for (String piece : new String(input, StandardCharsets.ISO_8859_1).split("~")) {
      try {
        ReadContext context = ReadContext.of(URL).withPrevious(previous);
        previous = ManifestReader.read(piece.getBytes(StandardCharsets.ISO_8859_1), context);
        use(previous);
      } catch (ManifestException refused) {
        assertThat(refused.getMessage()).doesNotContain("\n");
      }
    }
  }

  private static void use(Manifest manifest) throws ManifestException {
    assertThat(manifest.renditions()).extracting(Rendition::id).doesNotHaveDuplicates();
    assertThat(manifest.refresh().targetDuration().isNegative()).isFalse();
    for (Rendition rendition : manifest.renditions()) {
      check(rendition.segments(NOW));
      check(rendition.parts());
      manifest.successor(rendition);
      manifest.keep(Set.of(rendition.id()));
      Stream.of("n1", "t1", "n2305843009213693952", "t2305843009213693952", "xn5", "init", "file")
          .forEach(name -> manifest.locate(rendition.id() + "/" + name));
    }
    for (Rendition seen : read(rewritten(manifest)).renditions()) {
      SegmentList segments = seen.segments(NOW);
      if (!segments.isEmpty() && segments.get(0).url().startsWith(GATEWAY)) {
        manifest.locate(segments.get(0).url().substring(GATEWAY.length()));
      }
    }
  }

  private static void check(SegmentList segments) {
    int step = Math.max(1, segments.size() / 8);
    for (int i = 0; i < segments.size(); i += step) {
      MediaSegment segment = segments.get(i);
      assertThat(segment.number()).isBetween(0L, (1L << 53) - 1);
      assertThat(segment.duration().isNegative()).isFalse();
      assertThat(segments.indexAt(segment.start())).isBetween(0, segments.size());
      assertThat(segments.indexOfNumber(segment.number())).isLessThan(segments.size());
      Span range = segment.range();
      assertThat(range == null || (range.offset() >= 0 && range.length() != 0)).isTrue();
    }
  }

  private static Stream<byte[]> bytes(String... texts) {
    return Stream.of(texts).map(text -> text.getBytes(UTF_8));
  }
}
