package dev.segswarm.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

/** The loader learns where other media is spliced in, since it checks its peers anew there. */
class SplicesTest extends GatewayFixture {
  private static final String PERIOD =
      """
      <Period duration="PT2S"><AdaptationSet mimeType="video/mp4">
        <Representation id="v" bandwidth="300000">
          <SegmentList duration="2"><SegmentURL media="%s"/></SegmentList>
        </Representation>
      </AdaptationSet></Period>
      """;

  private final Map<String, Long> byFile = new ConcurrentHashMap<>();

  SplicesTest() {
    settings.segmentUrlBuilder(
        segment -> {
          byFile.put(URI.create(segment.url()).getPath(), segment.discontinuity());
          return segment.url();
        });
  }

  @Test
  void atHlsDiscontinuities() throws IOException {
    String splice = "#EXT-X-DISCONTINUITY";

    play(vod("a.ts", "b.ts", splice, "ad.ts", splice, "c.ts"))
        .entries()
        .forEach(GatewayFixture::get);

    assertThat(byFile).isEqualTo(Map.of("/a.ts", 0L, "/b.ts", 0L, "/ad.ts", 1L, "/c.ts", 2L));
  }

  @Test
  void atDashPeriods() throws IOException {
    String periods = PERIOD.repeat(2).formatted("a.m4s", "ad.m4s");
    String mpd = "<MPD type=\"static\" mediaPresentationDuration=\"PT4S\">" + periods + "</MPD>";

    play(origin.put("/v.mpd", mpd))
        .find("<BaseURL>([^<]*)<")
        .forEach(folder -> get(folder.resolve("n1.m4s")));

    assertThat(byFile).isEqualTo(Map.of("/a.m4s", 0L, "/ad.m4s", 2000L));
  }
}
