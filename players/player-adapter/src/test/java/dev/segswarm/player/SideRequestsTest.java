package dev.segswarm.player;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Servers that a manifest names beside its media, and that players do without. */
class SideRequestsTest extends StreamFixture {
  private static final String SET =
      "<AdaptationSet mimeType='video/mp4'><SegmentTemplate duration='2' media='%s$Number$.m4s'/>"
          + "<Representation id='v' bandwidth='1'/></AdaptationSet>";
  private static final String LIVE =
      "<MPD type='dynamic' availabilityStartTime='2025-12-31T23:59:00Z' minimumUpdatePeriod='PT2S'>%s</MPD>";
  private static final String TIMING =
      "<UTCTiming schemeIdUri='urn:mpeg:dash:utc:http-iso:2014' value='%s'/>";

  @Test
  void aSilentTimeServerIsNotWaitedFor() {
    origin.texts.put("now", asked -> null);

    SwarmStream stream = open(live(TIMING.formatted("now")));

    assertThat(seconds()).isLessThan(2);
    assertThat(segments(stream)).hasSize(30);
  }

  @Test
  void theNextTimeServerIsAskedWhileTheFirstIsSilent() {
    origin.texts.put("now", asked -> null);
    origin.put("other", () -> loop.now().plusSeconds(20).toString());

    SwarmStream stream = open(live(TIMING.formatted("now") + TIMING.formatted("other")));

    assertThat(seconds()).isLessThan(1);
    assertThat(segments(stream)).hasSize(40);
  }

  @Test
  void aLateTimeStillCounts() {
    origin.texts.put(
        "now", asked -> seconds() < 2.5 ? null : loop.now().plusSeconds(20).toString());
    SwarmStream stream = open(live(TIMING.formatted("now")));

    run(1.5);

    assertThat(segments(stream)).hasSize(41);
  }

  @Test
  void aSilentRemotePeriodLeavesItsOwnContent() {
    origin.texts.put("break", asked -> null);
    String period =
        "<Period duration='PT4S' xlink:href='break'>" + SET.formatted("filler") + "</Period>";

    SwarmStream stream = open(origin.put("v.mpd", "<MPD>" + period + "</MPD>"));

    assertThat(seconds()).isLessThan(3.5);
    assertThat(read(stream, segments(stream).get(0))).isEqualTo("filler1.m4s");
  }

  @Test
  void aRemotePeriodThatFallsSilentStaysAsItWas() {
    String remote = "<Period id='p' start='PT0S'>" + SET.formatted("show") + "</Period>";
    origin.texts.put("show", asked -> seconds() < 1 ? remote : null);
    SwarmStream stream = open(origin.put("v.mpd", LIVE.formatted("<Period xlink:href='show'/>")));

    List<String> played = play(stream, segments(stream).get(29), 10);

    assertThat(played).startsWith("show30.m4s").endsWith("show39.m4s");
    assertThat(origin.log.stream().filter(asked -> asked.path().equals("v.mpd")))
        .hasSizeGreaterThan(5);
    assertThat(loop.nanoTime()).isLessThan(Duration.ofSeconds(19).toNanos());
  }

  @Test
  void aDeltaUpdateThatSkipsTheUnseenIsFollowedByTheWholePlaylist() {
    origin.texts.put(
        "v.m3u8",
        asked -> {
          int count = seconds() < 1 ? 20 : 50;
          int skipped = asked.target().contains("_HLS_skip") ? count - 12 : 0;
          String tags =
              "#EXT-X-SERVER-CONTROL:CAN-SKIP-UNTIL=24\n#EXT-X-MEDIA-SEQUENCE:0\n"
                  + (skipped == 0 ? "" : "#EXT-X-SKIP:SKIPPED-SEGMENTS=" + skipped + "\n");
          return playlist("%d.ts", skipped, count - skipped, false)
              .replaceFirst("#EXT-X-MEDIA.*\n", tags);
        });
    SwarmStream stream = open(VirtualOrigin.ROOT + "v.m3u8");
    read(stream, segments(stream).get(19));

    runUntil(() -> segments(stream).size() != 20);

    assertThat(origin.log).anyMatch(asked -> asked.target().contains("_HLS_skip"));
    assertThat(segments(stream)).hasSize(50);
  }

  private String live(String timing) {
    String period = "<Period start='PT0S'>" + SET.formatted("s") + "</Period>";
    return origin.put("v.mpd", LIVE.formatted(period + timing));
  }
}
