package dev.segswarm.player;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A live MPD is followed by its patches, and read whole when they fail. */
class PatchedMpdTest extends StreamFixture {
  private final Instant zero = loop.now().minusSeconds(20);

  /** What the origin does with requests for patches. */
  enum Patches {
    SOUND,
    GONE,
    FOR_ANOTHER_MPD
  }

  @ParameterizedTest
  @EnumSource
  void playerGetsEverySegment(Patches patches) {
    origin.texts.put(
        "patch", asked -> patch(since(asked), patches == Patches.FOR_ANOTHER_MPD ? "other" : "m"));
    origin.faults =
        asked ->
            !asked.path().equals("patch")
                ? 0
                : patches == Patches.GONE ? 410 : since(asked) == published() ? 425 : 0;
    SwarmStream stream = open(origin.put("v.mpd", this::mpd));

    assertThat(play(stream, segments(stream).get(9), 10))
        .isEqualTo(IntStream.range(9, 19).mapToObj(n -> 2 * n + ".m4s").toList());

    List<String> paths = origin.log.stream().map(VirtualOrigin.Asked::path).toList();
    List<String> later = paths.subList(1, paths.size());
    assertThat(later.contains("v.mpd")).isEqualTo(patches != Patches.SOUND);
    assertThat(later.stream().dropWhile(path -> !path.equals("v.mpd"))).doesNotContain("patch");
  }

  private int published() {
    return 10 + (int) (seconds() / 2);
  }

  private static int since(VirtualOrigin.Asked asked) {
    return Integer.parseInt(asked.target().replaceFirst(".*=", ""));
  }

  private String mpd() {
    return """
        <MPD id="m" type="dynamic" availabilityStartTime="%s" publishTime="%s" minimumUpdatePeriod="PT1S">
        <PatchLocation ttl="60">patch?since=%d</PatchLocation>
        <Period id="p"><AdaptationSet mimeType="video/mp4"><Representation id="v" bandwidth="4000"/>
        <SegmentTemplate media="$Time$.m4s"><SegmentTimeline>%s</SegmentTimeline></SegmentTemplate>
        </AdaptationSet></Period></MPD>
        """
        .formatted(
            zero,
            zero.plusSeconds(2L * published()),
            published(),
            "<S d='2'/>".repeat(published()));
  }

  private String patch(int since, String id) {
    return """
        <Patch mpdId="%s" originalPublishTime="%s" publishTime="%s">
        <replace sel="/MPD/PatchLocation[1]"><PatchLocation ttl="60">patch?since=%d</PatchLocation></replace>
        <add sel="/MPD/Period[@id='p']/AdaptationSet[1]/SegmentTemplate/SegmentTimeline">%s</add>
        </Patch>
        """
        .formatted(
            id,
            zero.plusSeconds(2L * since),
            zero.plusSeconds(2L * published()),
            published(),
            "<S d='2'/>".repeat(published() - since));
  }
}
