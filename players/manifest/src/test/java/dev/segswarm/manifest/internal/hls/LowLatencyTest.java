package dev.segswarm.manifest.internal.hls;

import static dev.segswarm.manifest.internal.Samples.FOLDER;
import static dev.segswarm.manifest.internal.Samples.names;
import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.Samples.references;
import static dev.segswarm.manifest.internal.Samples.refresh;
import static dev.segswarm.manifest.internal.Samples.rewritten;
import static dev.segswarm.manifest.internal.Samples.segments;
import static dev.segswarm.manifest.internal.Samples.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.segswarm.manifest.internal.model.Continuity;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.ServerControl;
import dev.segswarm.manifest.internal.model.Span;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class LowLatencyTest {
  private static final String HEAD =
      """
      #EXTM3U
      #EXT-X-TARGETDURATION:2
      #EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES,PART-HOLD-BACK=3,CAN-SKIP-UNTIL=12,HOLD-BACK=6
      #EXT-X-PART-INF:PART-TARGET=1
      """;
  private static final String EDGE =
      HEAD
          + """
          #EXT-X-MEDIA-SEQUENCE:5
          #EXT-X-PART:DURATION=1,URI="5.0.m4s"
          #EXT-X-PART:DURATION=1,URI="5.1.m4s"
          #EXTINF:2,
          5.m4s
          #EXT-X-PART:DURATION=1,URI="6.0.m4s"
          #EXT-X-PRELOAD-HINT:TYPE=PART,URI="6.1.m4s"
          #EXT-X-RENDITION-REPORT:URI="other.m3u8",LAST-MSN=6,LAST-PART=0
          """;

  @Test
  void partsAndTheHintAreNumberedByTime() throws Exception {
    Manifest playlist = read(EDGE);

    assertThat(playlist.renditions().get(0).parts())
        .extracting(MediaSegment::number, part -> part.start().toSeconds())
        .containsExactly(tuple(5000L, 0L), tuple(5001L, 1L), tuple(6000L, 2L), tuple(6001L, 3L));
    assertThat(rewritten(playlist))
        .contains("URI=\"/part6000.m4s\"", "TYPE=PART,URI=\"/part6001.m4s\"", "\"/report.m3u8\"");
  }

  @Test
  void faultyPartsLeaveTheSegmentsPlayable() throws Exception {
    Manifest playlist =
        read(EDGE.replace("DURATION=1,URI=\"5.1", "URI=\"5.1").replace(",URI=\"6.0.m4s\"", ""));

    assertThat(names(segments(playlist))).containsExactly("5.m4s");
    assertThat(playlist.renditions().get(0).parts().get(1).duration()).hasSeconds(1);
    assertThat(playlist.warnings())
        .containsExactly(
            "line 7: a part has no valid DURATION; taking the part target",
            "line 10: an EXT-X-PART without a URI is ignored");
  }

  @Test
  void rangesThatGetUrlsOfTheirOwnStateTheirOffsets() throws Exception {
    String ranges =
        """
        #EXT-X-PART:DURATION=1,URI="all",BYTERANGE="10@5"
        #EXT-X-PART:DURATION=1,BYTERANGE="20",URI="all"
        #EXTINF:2,
        #EXT-X-BYTERANGE:30@5
        all
        #EXT-X-PART:DURATION=1,URI="all",BYTERANGE=7
        #EXTINF:1,
        #EXT-X-BYTERANGE:7
        all
        """;

    assertThat(rewritten(read(HEAD + ranges)))
        .contains(
            "BYTERANGE=\"20@15\",URI=\"/part1\"",
            "URI=\"/part1000\",BYTERANGE=7@35\n",
            "#EXT-X-BYTERANGE:7@35\n/segment1");
  }

  @Test
  void serverControlSaysWhatABlockingReloadWaitsFor() throws Exception {
    ServerControl control = read(EDGE).serverControl();

    assertThat(control)
        .isEqualTo(
            new ServerControl(
                true,
                Duration.ofSeconds(1),
                Duration.ofSeconds(3),
                Duration.ofSeconds(12),
                6,
                1,
                true,
                List.of(new ServerControl.Report(FOLDER + "other.m3u8", 6, 0))));
    assertThat(List.of(control.lists(5, -1), control.lists(6, 0))).containsOnly(true);
    assertThat(List.of(control.lists(6, 1), control.lists(6, -1))).containsOnly(false);
  }

  @Test
  void partsWhoseElderSiblingsAreGoneGetNoNumber() throws Exception {
    Manifest playlist = read(EDGE.replace("#EXT-X-PART:DURATION=1,URI=\"5.0.m4s\"\n", ""));

    assertThat(names(playlist.renditions().get(0).parts())).containsExactly("6.0.m4s", "6.1.m4s");
    assertThat(references(playlist).get(0).kind()).isEqualTo(Reference.Kind.OTHER);
  }

  @Test
  void aHintWithAnOpenRangeIsNoPart() throws Exception {
    Manifest playlist =
        read(
            HEAD
                + """
                #EXT-X-PART:DURATION=1,URI="0.m4s",BYTERANGE="10@0"
                #EXT-X-PART:DURATION=1,URI="0.m4s",BYTERANGE=20
                #EXT-X-PRELOAD-HINT:TYPE=PART,URI="0.m4s",BYTERANGE-START=30
                """);

    assertThat(references(playlist))
        .extracting(Reference::kind, Reference::range)
        .containsExactly(
            tuple(Reference.Kind.PART, new Span(0, 10)),
            tuple(Reference.Kind.PART, new Span(10, 20)),
            tuple(Reference.Kind.OTHER, new Span(30, -1)));
    assertThat(playlist.serverControl().hinted()).isFalse();
  }

  @Test
  void aCopyWithFewerPartsIsStale() throws Exception {
    String older = EDGE.substring(0, EDGE.indexOf("#EXT-X-PART:DURATION=1,URI=\"6.0"));

    assertThat(refresh(older, read(EDGE)).continuity()).isEqualTo(Continuity.STALE);
  }

  @Test
  void aDeltaUpdateGetsBackWhatItSkips() throws Exception {
    Manifest before =
        read(
            HEAD
                + """
                #EXT-X-MAP:URI="init.mp4"
                #EXT-X-KEY:METHOD=AES-128,URI="k"
                #EXT-X-PROGRAM-DATE-TIME:2026-01-01T00:00:00Z
                #EXT-X-DATERANGE:ID="stays"
                #EXT-X-DATERANGE:ID="goes"
                #EXTINF:2,
                #EXT-X-BYTERANGE:10@0
                all.mp4
                #EXTINF:2,
                #EXT-X-BYTERANGE:20
                all.mp4
                #EXT-X-CUE-OUT:30
                #EXT-X-DISCONTINUITY
                #EXTINF:2,
                2.mp4
                #EXTINF:2,
                3.mp4
                """);
    String delta =
        HEAD
            + """
            #EXT-X-MEDIA-SEQUENCE:1
            #EXT-X-SKIP:SKIPPED-SEGMENTS=2,RECENTLY-REMOVED-DATERANGES="goes"
            #EXTINF:2,
            3.mp4
            #EXTINF:2,
            4.mp4
            """;

    Manifest merged = refresh(delta, before);

    assertThat(segments(merged).subList(0, 3)).isEqualTo(segments(before).subList(1, 4));
    assertThat(segments(merged).get(3).number()).isEqualTo(4);
    assertThat(text(merged))
        .contains("#EXT-X-CUE-OUT:30", "ID=\"stays\"")
        .doesNotContain("#EXT-X-SKIP", "goes")
        .containsOnlyOnce("#EXT-X-PART-INF");
    assertThat(segments(read(delta))).extracting(MediaSegment::number).containsExactly(3L, 4L);
  }
}
