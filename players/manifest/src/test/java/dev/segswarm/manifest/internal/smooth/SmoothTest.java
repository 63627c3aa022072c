package dev.segswarm.manifest.internal.smooth;

import static dev.segswarm.manifest.internal.Samples.GATEWAY;
import static dev.segswarm.manifest.internal.Samples.names;
import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.Samples.rewritten;
import static dev.segswarm.manifest.internal.Samples.segments;
import static dev.segswarm.manifest.internal.Samples.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.segswarm.manifest.internal.model.Located;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Rendition;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SmoothTest {
  private static final String SHOW =
      """
      <SmoothStreamingMedia Duration="90000000">
        <StreamIndex Type="video" QualityLevels="2" Url="QualityLevels({bitrate},{CustomAttributes})/Fragments(video={start_time})">
          <QualityLevel Index="0" Bitrate="900" FourCC="H264" MaxWidth="640" MaxHeight="360" CodecPrivateData="00000001674D401FE9"/>
          <QualityLevel Index="1" Bitrate="900"><CustomAttributes><Attribute Name="hw" Value="1"/></CustomAttributes></QualityLevel>
          <c d="20000000" r="2"/><c/><c t="70000000"/>
        </StreamIndex>
        <StreamIndex Type="audio" Language="fra" TimeScale="1000" Url="a/{bitrate}/{start time}.isma">
          <QualityLevel Bitrate="64" FourCC="AACL" Channels="2"/><c t="500" d="2000"/>
        </StreamIndex>
        <Protection><ProtectionHeader SystemID="1">AAAA</ProtectionHeader></Protection>
      </SmoothStreamingMedia>
      """;

  @Test
  void fragmentsFollowFromTimesDurationsAndRepeats() throws Exception {
    Manifest manifest = read(SHOW);

    assertThat(segments(manifest))
        .extracting(MediaSegment::number, s -> s.duration().toSeconds())
        .containsExactly(tuple(0L, 2L), tuple(4L, 2L), tuple(8L, 3L), tuple(14L, 2L));
    assertThat(manifest.renditions())
        .extracting(r -> r.traits().codecs(), r -> names(r.segments(Instant.EPOCH)).get(0))
        .containsExactly(
            tuple("avc1.4d401f", "QualityLevels(900)/Fragments(video=0)"),
            tuple("", "QualityLevels(900,hw=1)/Fragments(video=0)"),
            tuple("mp4a.40.2", "a/64/500.isma"));
    assertThat(manifest.duration()).isEqualTo(Duration.ofSeconds(9));
  }

  @Test
  void whatAPlayerAsksForLeadsBackToTheOrigin() throws Exception {
    Manifest manifest = read(SHOW);
    String rewritten = rewritten(manifest);

    assertThat(rewritten.replaceAll("Url=\".*\"", "")).isEqualTo(SHOW.replaceAll("Url=\".*\"", ""));
    for (Rendition seen : read(rewritten).renditions()) {
      Rendition original = manifest.rendition(seen.id());
      assertThat(seen.segments(Instant.EPOCH))
          .extracting(segment -> manifest.locate(segment.url().substring(GATEWAY.length())))
          .isEqualTo(
              original.segments(Instant.EPOCH).stream()
                  .map(s -> new Located.Media(original, s))
                  .toList());
    }
  }

  @Test
  void onlyALiveStreamHasFragmentsBeyondItsManifest() throws Exception {
    Manifest live = read(SHOW.replace("Duration=", "IsLive=\"TRUE\" Duration="));
    String later =
        segments(read(rewritten(live))).get(0).url().substring(GATEWAY.length()) + "90000000";

    assertThat(((Located.Media) live.locate(later)).segment().number()).isEqualTo(18);
    assertThat(
            ((Located.Header) live.locate(later.replace("Fragments", "FragmentInfo")))
                .resource()
                .url())
        .endsWith("/FragmentInfo(video=90000000)");
    assertThat(live.refresh().interval()).isEqualTo(Duration.ofSeconds(3));
    assertThat(read(SHOW).locate(later)).isNull();
  }

  @Test
  void aFilteredManifestCountsItsLevelsAnew() throws Exception {
    String second = read(SHOW).renditions().get(1).id();

    Manifest kept = read(SHOW).keep(Set.of(second));

    assertThat(kept.renditions()).extracting(Rendition::id).containsExactly(second);
    assertThat(text(kept))
        .contains("QualityLevels=\"1\"", "Index=\"0\"", "AAAA")
        .doesNotContain("audio");
  }
}
