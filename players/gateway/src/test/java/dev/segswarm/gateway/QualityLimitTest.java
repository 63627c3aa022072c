package dev.segswarm.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.segswarm.fixtures.Playlists;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class QualityLimitTest extends GatewayFixture {
  private Gateway.Builder hls() {
    origin.put("/360.m3u8", Playlists.playlist(0, true, "360.ts"));
    String master =
        """
        #EXTM3U
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="en",URI="en.m3u8"
        #EXT-X-STREAM-INF:BANDWIDTH=6000000,RESOLUTION=1920x1080,AUDIO="a"
        1080.m3u8
        #EXT-X-STREAM-INF:BANDWIDTH=2000000,RESOLUTION=1280x720,AUDIO="a"
        720.m3u8
        #EXT-X-STREAM-INF:BANDWIDTH=500000,RESOLUTION=640x360,AUDIO="a"
        360.m3u8
        """;
    return Gateway.builder(node()).stream(origin.put("/m.m3u8", master));
  }

  @Test
  void aMasterPlaylistLosesItsLargerVariantsAndTheRestPlay() throws IOException {
    Got master = get(hls().maxHeight(720).start().playUrl());

    assertThat(master.text()).contains("1280x720", "TYPE=AUDIO").doesNotContain("1920x1080");
    assertThat(get(get(master.entries().get(1)).entries().get(0)).body())
        .isEqualTo(bytesOf("/360.ts"));
    assertThat(origin.paths()).doesNotContain("/1080.m3u8");
  }

  @Test
  void theSmallestStaysIfAllAreOver() throws IOException {
    Got master = get(hls().maxBitrate(1000).start().playUrl());

    assertThat(master.entries()).hasSize(1);
    assertThat(master.text()).contains("640x360");
  }

  @Test
  void eachPeriodOfAnMpdKeepsAVideo() throws IOException {
    String mpd =
        """
        <MPD mediaPresentationDuration="PT4S">
          <Period duration="PT2S"><AdaptationSet mimeType="video/mp4">
            <SegmentTemplate duration="2" initialization="$RepresentationID$.mp4" media="$Number$"/>
            <Representation id="large" bandwidth="9000"/><Representation id="small" bandwidth="1000"/>
          </AdaptationSet></Period>
          <Period><AdaptationSet mimeType="video/mp4">
            <SegmentTemplate duration="2" initialization="ad.mp4" media="$Number$"/>
            <Representation id="ad" bandwidth="8000"/>
          </AdaptationSet></Period>
        </MPD>
        """;
    Gateway gateway =
        Gateway.builder(node()).stream(origin.put("/v.mpd", mpd)).maxBitrate(5000).start();

    assertThat(get(gateway.playUrl()).text())
        .contains("\"1000\"", "\"8000\"")
        .doesNotContain("\"9000\"");
  }

  @Test
  void refusesImpossibleValues() throws IOException {
    Gateway gateway = hls().start();

    assertThatIllegalArgumentException().isThrownBy(() -> hls().maxHeight(0));
    assertThatIllegalArgumentException().isThrownBy(() -> gateway.playhead(Duration.ZERO, -1));
  }
}
