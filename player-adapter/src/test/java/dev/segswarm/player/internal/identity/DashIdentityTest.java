package dev.segswarm.player.internal.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.RenditionId;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.transport.Dialect;
import java.util.List;
import org.junit.jupiter.api.Test;

class DashIdentityTest {
  private static final String URL = "https://origin.test/show.mpd";
  private static final String SETS =
      """
      <SegmentTemplate media="$RepresentationID$-$Number$" duration="2"/>
      <AdaptationSet mimeType="audio/mp4" lang="eng" codecs="mp4a.40.2">
        <AudioChannelConfiguration value="2"/>
        <Representation id="A1" bandwidth="48"/>
      </AdaptationSet>
      <AdaptationSet mimeType="video/mp4" codecs="avc1.42C01E" width="640" height="360" frameRate="60/2">
        <Representation id="high" bandwidth="900"/>
        <Representation id="twin" bandwidth="900"/>
        <Representation id="low" bandwidth="300"/>
      </AdaptationSet>
      """;

  @Test
  void renditionsAreNamedAsTheShakaPlugInNamesThem() throws Exception {
    List<RenditionId> ids = ids("<Period>" + SETS + "</Period>");

    assertThat(ids)
        .extracting(id -> id.streamSwarmId(Dialect.V2_2).orElseThrow().replaceFirst("-r\\w+$", ""))
        .containsExactly(
            "v2-show-secondary-0", "v2-show-main-0", "segswarm1-show", "v2-show-main-1");
    assertThat(ids.get(0).key())
        .isEqualTo("v2-show-secondary-" + StockProperties.hash("0-mp4a.40.2---en-2-a1--"));
    assertThat(ids.get(3).key())
        .isEqualTo("v2-show-main-" + StockProperties.hash("348-avc1.42c01e-640-360----30-"));
  }

  @Test
  void periodsWithTheSameLadderShareSwarmsAndOthersDoNot() throws Exception {
    String period = "<Period duration='PT4S'>" + SETS + "</Period>";

    List<RenditionId> ids = ids(period + period.replace("900", "901") + period);

    assertThat(ids.get(9)).isEqualTo(ids.get(1));
    assertThat(ids.subList(4, 8)).allMatch(id -> id.key().startsWith("segswarm1-"));
  }

  @Test
  void periodsThatOverlapDoNotShareSwarms() throws Exception {
    String period = "<Period start='PT0S' duration='PT4S'>" + SETS + "</Period>";

    assertThat(ids(period + period)).extracting(RenditionId::key).doesNotHaveDuplicates();
  }

  private static List<RenditionId> ids(String periods) throws Exception {
    Manifest mpd = ManifestReader.read(("<MPD>" + periods + "</MPD>").getBytes(UTF_8), URL);
    StreamIdentity identity = StreamIdentity.of(mpd, URL, "show");
    return mpd.renditions().stream().map(rendition -> identity.rendition(rendition, null)).toList();
  }
}
