package dev.segswarm.player.internal.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.RenditionId;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.wire.SegmentNames;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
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

  @Test
  void dialect06CountsRepresentationsAndSetsWithoutAnId() throws Exception {
    assertThat(namesIn06(SETS)).containsExactly("", "show+V3", "", "show+V5");
    assertThat(namesIn06(SETS.replace("lang=", "id='a' lang=")))
        .containsExactly("", "show+V2", "", "show+V4");
    assertThat(namesIn06(SETS.replace("<AudioC", "<EssentialProperty/><AudioC"))).containsOnly("");
    assertThat(namesIn06(SETS + "</Period><Period start='PT9S'>" + SETS)).containsOnly("");
  }

  @Test
  void aListThatThePlayerWouldShiftIsNotSharedWithIt() throws Exception {
    String period =
        "<Period><AdaptationSet><Representation><SegmentList duration='2' startNumber='%d'>"
            + "<SegmentURL media='a'/></SegmentList></Representation></AdaptationSet></Period>";

    assertThat(ids(period.formatted(1)).get(0).key()).startsWith("v2-");
    assertThat(ids(period.formatted(2)).get(0).key()).startsWith("segswarm1-");
  }

  @Test
  void dialect06NamesSegmentsByTheirRoundedStart() throws Exception {
    String mpd =
        "<MPD><Period><AdaptationSet><Representation><SegmentTemplate media='$Time$' timescale='10000'>"
            + "<SegmentTimeline><S d='19996'/><S d='20024' r='1'/></SegmentTimeline>"
            + "</SegmentTemplate></Representation></AdaptationSet></Period></MPD>";
    Rendition video = ManifestReader.read(mpd.getBytes(UTF_8), URL).renditions().get(0);
    SegmentNames names = new StartTimeNames(video.segments(Instant.EPOCH)::byNumber);

    assertThat(Stream.of(0L, 3L, 8L).map(names::nameOf)).containsExactly("0.000", "2.000", "4.002");
    assertThat(Stream.of("0.000", "2.000", "4.002", "4.000", "04.002", "8").map(names::numberOf))
        .containsExactly(0L, 3L, 8L, null, null, null);
  }

  private static List<String> namesIn06(String sets) throws Exception {
    return ids("<Period>" + sets + "</Period>").stream()
        .map(id -> id.streamSwarmId(Dialect.V0_6).orElse(""))
        .toList();
  }

  private static List<RenditionId> ids(String periods) throws Exception {
    Manifest mpd = ManifestReader.read(("<MPD>" + periods + "</MPD>").getBytes(UTF_8), URL);
    StreamIdentity identity = StreamIdentity.of(mpd, URL, "show");
    return mpd.renditions().stream().map(rendition -> identity.rendition(rendition, null)).toList();
  }
}
