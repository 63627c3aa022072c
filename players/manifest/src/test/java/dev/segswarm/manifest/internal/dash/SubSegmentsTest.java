package dev.segswarm.manifest.internal.dash;

import static dev.segswarm.manifest.internal.dash.Mpds.timeline;
import static dev.segswarm.manifest.internal.dash.Mpds.video;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.SegmentList;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class SubSegmentsTest {
  private static final String URL = "http://cdn.test/v.mpd";

  @Test
  void eachSubSegmentIsASegmentWithItsShareOfTheTime() throws ManifestException {
    Manifest mpd =
        read(
            video(
                "mediaPresentationDuration='PT5S'",
                timeline(
                    "timescale='1000' startNumber='7' media='$Number$_$SubNumber%02d$.m4s'",
                    "<S d='2000' k='3'/><S d='1000' r='0'/><S d='2000' k='2'/>")));

    assertThat(mpd.renditions().get(0).segments(Instant.EPOCH))
        .extracting(one -> Urls.fileName(one.url()), one -> one.duration().toMillis())
        .containsExactly(
            tuple("7_01.m4s", 666L),
            tuple("7_02.m4s", 666L),
            tuple("7_03.m4s", 668L),
            tuple("8_01.m4s", 1000L),
            tuple("9_01.m4s", 1000L),
            tuple("9_02.m4s", 1000L));
    assertThat(new String(mpd.rewrite(reference -> "/"), UTF_8))
        .contains("media='n$Number$-$SubNumber$.m4s'");
    assertThat(locate(mpd, "n9-2.m4s"))
        .isEqualTo(mpd.renditions().get(0).segments(Instant.EPOCH).get(5));
    assertThat(mpd.locate(mpd.renditions().get(0).id() + "/n10-1.m4s")).isNull();
  }

  @Test
  void timeNamesTheSequenceAndNotItsSubSegment() throws ManifestException {
    Manifest mpd =
        read(
            video(
                "mediaPresentationDuration='PT8S'",
                timeline("media='$Time$.$SubNumber$.m4s'", "<S d='4' r='1' k='2'/>")));

    assertThat(locate(mpd, "t4-2.m4s").url()).isEqualTo("http://cdn.test/4.2.m4s");
    assertThat(locate(mpd, "t4-2.m4s").start()).hasSeconds(6);
  }

  @Test
  void endlessSequencesDoNotDriftThoughTheyDoNotDivideEvenly() throws ManifestException {
    Manifest mpd =
        read(
            video(
                Mpds.LIVE,
                "<SegmentTemplate duration='2' k='3' startNumber='0' media='$Number$_$SubNumber$.m4s'/>"));

    SegmentList segments = mpd.renditions().get(0).segments(Mpds.ZERO.plusMillis(86_401_400));

    assertThat(segments.get(segments.size() - 1).url()).isEqualTo("http://cdn.test/43200_2.m4s");
    assertThat(locate(mpd, "n43200-1.m4s").start()).hasSeconds(86_400);
  }

  private static MediaSegment locate(Manifest mpd, String name) {
    return ((Located.Media) mpd.locate(mpd.renditions().get(0).id() + "/" + name)).segment();
  }

  private static Manifest read(String text) throws ManifestException {
    return ManifestReader.read(text.getBytes(UTF_8), URL);
  }
}
