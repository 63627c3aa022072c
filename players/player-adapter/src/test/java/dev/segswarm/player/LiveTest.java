package dev.segswarm.player;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.Engine;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiveTest extends StreamFixture {
  private String names = "%d.ts";
  private long offset = 100;

  @Test
  void learnsWhenTheOriginPublishesAndReadsThePlaylistJustThen() {
    run(0.7);
    SwarmStream stream = open(live("v"));
    play(stream, segments(stream).get(3), 20);
    origin.log.clear();

    StreamSegment newest = segments(stream).get(5);
    List<String> played = play(stream, newest, 31);

    assertThat(played).doesNotHaveDuplicates().endsWith(newest.sequence() + 30 + ".ts");
    assertThat(seconds() % 2).isLessThan(0.3);
    assertThat(origin.log.size() - origin.segments().size()).isBetween(30, 45);
    assertThat(events).isNotEmpty().allMatch(StreamEvent.SegmentsAdded.class::isInstance);
    assertThat(stream.duration()).isEmpty();
  }

  @Test
  void saysHowFarBehindTheEdgeThePlayheadIs() {
    SwarmStream stream = open(live("v"));
    assertThat(await(stream.distanceFromLiveEdge())).isEmpty();

    play(stream, segments(stream).get(3), 3);
    stream.playhead(ofSeconds(7), 0);

    assertThat(await(stream.distanceFromLiveEdge())).contains(ofSeconds(5));
  }

  @Test
  void whatLeftTheWindowLeavesTheCache() {
    SwarmStream stream = open(live("v"));

    play(stream, segments(stream).get(0), 60);

    assertThat(node.unwrap(Engine.class).status().swarms().get(0).segmentsHeld()).isBetween(6, 9);
  }

  @Test
  void restsWhileThePlayerIsAwayAndGoesOnFromTheNewWindow() {
    SwarmStream stream = open(live("v"));
    play(stream, segments(stream).get(3), 5);
    run(20);
    origin.log.clear();

    run(3600);
    assertThat(origin.log).isEmpty();
    stream.playhead(ofSeconds(16), 1);
    run(1);

    long third = offset + (long) seconds() / 2 + 3;
    assertThat(play(stream, segments(stream).get(3), 10))
        .startsWith(third + ".ts")
        .endsWith(third + 9 + ".ts");
  }

  @ParameterizedTest
  @ValueSource(longs = {50, 1_700_000_000L, 1L << 50})
  void goesOnWhenTheNumbersLeapAhead(long leap) {
    SwarmStream stream = open(live("v"));
    play(stream, segments(stream).get(3), 5);

    offset += leap;
    runUntil(() -> segments(stream).get(0).sequence() >= offset);

    double before = seconds();
    assertThat(play(stream, segments(stream).get(3), 10)).doesNotHaveDuplicates();
    assertThat(seconds() - before).isLessThan(16);
  }

  @Test
  void anEncodersRestartVoidsWhatWasCachedUnderTheSameNumbers() {
    offset = 0;
    SwarmStream stream = open(live("v"));
    play(stream, segments(stream).get(0), 9);

    names = "again%d.ts";
    offset = -(long) seconds() / 2 - 1;
    runUntil(() -> events.stream().anyMatch(StreamEvent.Restarted.class::isInstance));

    assertThat(play(stream, segments(stream).get(3), 6)).allMatch(name -> name.startsWith("again"));
  }

  @Test
  void aWindowThatIsBackAtZeroIsARestartEvenWithTheSameNames() {
    offset = 0;
    SwarmStream stream = open(live("v"));
    play(stream, segments(stream).get(0), 8);

    offset = -3;
    origin.sizes = path -> 1001;

    runUntil(() -> events.stream().anyMatch(StreamEvent.Restarted.class::isInstance));
    assertThat(segments(stream).get(0).sequence()).isZero();
  }

  @Test
  void anOutageIsReportedAndOutlasted() {
    SwarmStream stream = open(live("v"));
    origin.faults = asked -> seconds() > 3 && seconds() < 12 ? 503 : 0;

    assertThat(play(stream, segments(stream).get(3), 12))
        .doesNotHaveDuplicates()
        .endsWith("114.ts");
    assertThat(events).anyMatch(StreamEvent.ManifestFailed.class::isInstance);
  }

  @Test
  void anEventBecomesAnOnDemandStreamWhenItEnds() {
    SwarmStream stream =
        open(
            origin.put(
                "v.m3u8",
                () -> playlist(names, 0, (int) Math.min(8, 3 + seconds() / 2), seconds() > 11)));

    play(stream, segments(stream).get(0), 8);
    runUntil(() -> !stream.isLive());

    assertThat(stream.duration()).contains(ofSeconds(16));
    assertThat(origin.wholeSegments()).hasSize(8);
  }

  @Test
  void aRenditionThatIsOpenedLaterLiesOnTheSameTimeline() {
    live("low");
    live("high");
    String master =
        "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\nlow.m3u8\n#EXT-X-STREAM-INF:BANDWIDTH=2\nhigh.m3u8";
    SwarmStream stream = open(origin.put("m.m3u8", master));
    play(stream, segments(stream).get(3), 20);
    StreamSegment last = segments(stream).get(4);

    MediaTrack high = await(stream.select(stream.tracks().get(1)));

    assertThat(stream.segmentAt(high, last.end()).map(StreamSegment::sequence))
        .contains(last.sequence() + 1);
  }

  @Test
  void partsComeByBlockingReloadsAsSoonAsTheyArePublished() {
    origin.texts.put("v.m3u8", this::lowLatency);
    SwarmStream stream = open(VirtualOrigin.ROOT + "v.m3u8");
    List<StreamSegment> parts = stream.parts(video(stream));

    List<String> played = play(stream, parts.get(parts.size() - 1), 21);

    assertThat(played).startsWith("5.3.m4s", "6.0.m4s").endsWith("10.3.m4s");
    assertThat(seconds()).isBetween(10.0, 10.1);
    assertThat(origin.segments()).doesNotHaveDuplicates();
    assertThat(origin.log.size() - origin.segments().size()).isBetween(21, 23);
  }

  @Test
  void aDynamicMpdGoesByTheOriginsClock() {
    origin.put("time", () -> loop.now().plusSeconds(100).toString());
    String mpd =
        """
        <MPD type="dynamic" availabilityStartTime="2026-01-01T00:00:00Z" timeShiftBufferDepth="PT20S">
          <Period start="PT0S"><AdaptationSet mimeType="video/mp4">
            <SegmentTemplate duration="2" media="$Number$.m4s"/><Representation id="v" bandwidth="1"/>
          </AdaptationSet></Period>
          <UTCTiming schemeIdUri="urn:mpeg:dash:utc:http-iso:2014" value="time"/>
        </MPD>
        """;
    origin.faults =
        a ->
            a.path().endsWith(".m4s")
                    && 2 * Long.parseLong(a.path().replace(".m4s", "")) > seconds() + 100
                ? 404
                : 0;
    SwarmStream stream = open(origin.put("v.mpd", mpd));
    List<StreamSegment> window = segments(stream);

    assertThat(play(stream, window.get(window.size() - 1), 11))
        .startsWith("50.m4s")
        .endsWith("60.m4s");
    assertThat(seconds()).isBetween(20.0, 20.2);
    assertThat(origin.segments()).doesNotHaveDuplicates();
  }

  @Test
  void followsALiveSmoothManifest() {
    String manifest =
        """
        <SmoothStreamingMedia MajorVersion="2" MinorVersion="2" TimeScale="1" Duration="0" IsLive="TRUE">
          <StreamIndex Type="video" Url="{bitrate}/{start time}">
            <QualityLevel Index="0" Bitrate="500" FourCC="H264"/><c t="%d" d="2" r="5"/>
          </StreamIndex>
        </SmoothStreamingMedia>
        """;
    SwarmStream stream =
        open(origin.put("Manifest", () -> manifest.formatted(1000 + (long) seconds() / 2 * 2)));

    assertThat(play(stream, segments(stream).get(2), 10))
        .startsWith("500/1004")
        .endsWith("500/1022");
    assertThat(seconds()).isBetween(14.0, 15.0);
  }

  /** A window of six segments that moves on at every even second. */
  private String live(String name) {
    return origin.put(
        name + ".m3u8", () -> playlist(names, offset + (long) seconds() / 2, 6, false));
  }

  /** Six segments at first, and a part more every half second. */
  private @Nullable String lowLatency(VirtualOrigin.Asked asked) {
    int published = 24 + (int) (seconds() * 2);
    Matcher wanted = Pattern.compile("_HLS_msn=(\\d+)&_HLS_part=(\\d+)").matcher(asked.target());
    if (wanted.find()
        && Integer.parseInt(wanted.group(1)) * 4 + Integer.parseInt(wanted.group(2)) >= published) {
      return null;
    }
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:2\n");
    text.append("#EXT-X-SERVER-CONTROL:CAN-BLOCK-RELOAD=YES\n#EXT-X-PART-INF:PART-TARGET=0.5\n");
    for (int i = 0; i < published; i++) {
      text.append("#EXT-X-PART:DURATION=0.5,URI=\"%d.%d.m4s\"\n".formatted(i / 4, i % 4));
      text.append(i % 4 == 3 ? "#EXTINF:2,\n" + i / 4 + ".m4s\n" : "");
    }
    return text.toString();
  }
}
