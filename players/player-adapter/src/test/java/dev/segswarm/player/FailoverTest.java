package dev.segswarm.player;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Other servers, and newer tokens. */
class FailoverTest extends StreamFixture {
  private static final String MPD =
      """
      <MPD mediaPresentationDuration="PT200S">
        <BaseURL serviceLocation="A">a/</BaseURL><BaseURL serviceLocation="B">b/</BaseURL>%s
        <Period><AdaptationSet mimeType="video/mp4">
          <SegmentTemplate duration="2" startNumber="0" media="$Number$.ts"/>
          <Representation id="v" bandwidth="4000"/>
        </AdaptationSet></Period>
      </MPD>
      """;
  private static final String MASTER =
      """
      #EXTM3U
      %s
      #EXT-X-STREAM-INF:BANDWIDTH=4000,PATHWAY-ID="A"
      a/v.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=4000,PATHWAY-ID="B"
      b/v.m3u8
      """;

  private int token = 1;

  @ParameterizedTest
  @ValueSource(strings = {"dash 503", "dash 404", "dash 403", "hls 503", "hls 404", "hls 403"})
  void aServerThatFailsIsLeftForTheNext(String fault) {
    int status = Integer.parseInt(fault.replaceAll("\\D", ""));
    SwarmStream stream = open(twoServers(fault, false));
    assertThat(read(stream, segments(stream).get(0))).isEqualTo("a/0.ts");

    origin.faults = asked -> asked.path().startsWith("a/") ? status : 0;
    List<String> played = play(stream, segments(stream).get(50), 30);

    assertThat(played).allMatch(path -> path.startsWith("b/")).endsWith("b/79.ts");
    assertThat(stream.tracks()).hasSize(1);
    assertThat(seconds()).isLessThan(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dash", "hls"})
  void aServerThatIsSilentIsLeftAfterOneTimeOut(String format) {
    SwarmStream stream = open(twoServers(format, false));
    origin.texts.put("a/0.ts", asked -> null);

    assertThat(read(stream, segments(stream).get(0))).isEqualTo("b/0.ts");
    assertThat(seconds()).isLessThan(3.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dash", "hls"})
  void whenEveryServerFailsSoDoesTheRead(String format) {
    SwarmStream stream = open(twoServers(format, false));
    origin.faults = asked -> asked.path().endsWith(".ts") ? 503 : 0;

    assertThat(failureOf(stream.read(segments(stream).get(0))).status()).hasValue(503);
    assertThat(seconds()).isLessThan(3);
    run(60);
    assertThat(origin.log.size()).isLessThan(150);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dash", "hls"})
  void theSteeringServerMovesTheStream(String format) {
    String answer = "{\"VERSION\":1,\"TTL\":10,\"PATHWAY-PRIORITY\":[%s]}";
    origin.put("steer", () -> answer.formatted(seconds() < 15 ? "\"A\",\"B\"" : "\"B\",\"A\""));
    SwarmStream stream = open(twoServers(format, true));

    List<String> played = new ArrayList<>();
    for (int i = 0; i < 50; i++) {
      played.add(read(stream, segments(stream).get(i)));
      run(2);
    }

    assertThat(played).startsWith("a/0.ts").endsWith("b/49.ts");
  }

  @Test
  void anExpiredTokenIsReplacedFromANewReadingOfThePlaylist() {
    SwarmStream stream =
        open(origin.put("v.m3u8", () -> playlist("%d.ts?t=" + token, 0, 100, true)));
    refuseOldTokens();
    read(stream, segments(stream).get(0));

    token++;

    assertThat(play(stream, segments(stream).get(50), 30)).endsWith("79.ts");
  }

  @Test
  void aPlaylistsOwnTokenIsReplacedFromTheMasterPlaylist() {
    origin.put("v.m3u8", () -> playlist("%d.ts?t=" + token, (long) seconds() / 2, 6, false));
    String master = "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=4000\nv.m3u8?t=";
    SwarmStream stream = open(origin.put("m.m3u8", () -> master + token));
    refuseOldTokens();
    play(stream, segments(stream).get(3), 5);

    token++;

    assertThat(play(stream, segments(stream).get(5), 10)).doesNotHaveDuplicates();
    assertThat(events).noneMatch(StreamEvent.Restarted.class::isInstance);
  }

  @Test
  void aRefusalThatNoNewTokenCuresReachesThePlayer() {
    SwarmStream stream =
        open(origin.put("v.m3u8", () -> playlist("%d.ts?t=" + token++, 0, 100, true)));
    origin.faults = asked -> asked.path().endsWith(".ts") ? 403 : 0;

    assertThat(failureOf(stream.read(segments(stream).get(0))).status()).hasValue(403);
    assertThat(seconds()).isLessThan(1);
    run(60);
    assertThat(origin.log.size()).isLessThan(100);
  }

  @Test
  void aLiveMpdIsRefreshedWhereItsLocationSays() {
    String mpd =
        """
        <MPD type="dynamic" availabilityStartTime="2025-12-31T23:59:50Z" minimumUpdatePeriod="PT2S">
          <Location>session/v.mpd</Location><Period start="PT0S"><AdaptationSet mimeType="video/mp4">
            <SegmentTemplate media="/$Time$.m4s"><SegmentTimeline><S t="0" d="2" r="%d"/>
            </SegmentTimeline></SegmentTemplate><Representation id="v" bandwidth="1"/>
          </AdaptationSet></Period>
        </MPD>
        """
            .replace("session/", "/session/");
    origin.put("session/v.mpd", () -> mpd.formatted(4 + (long) seconds() / 2));
    SwarmStream stream = open(origin.put("v.mpd", mpd.formatted(4)));

    assertThat(play(stream, segments(stream).get(4), 5)).endsWith("16.m4s");
  }

  private void refuseOldTokens() {
    origin.faults = a -> a.target().contains("?t=") && !a.target().endsWith("=" + token) ? 403 : 0;
  }

  private String twoServers(String format, boolean steered) {
    if (format.startsWith("dash")) {
      String steering = "<ContentSteering defaultServiceLocation=\"A\">steer</ContentSteering>";
      return origin.put("v.mpd", MPD.formatted(steered ? steering : ""));
    }
    origin.put("a/v.m3u8", playlist("%d.ts", 0, 100, true));
    origin.put("b/v.m3u8", playlist("%d.ts", 0, 100, true));
    String steering = "#EXT-X-CONTENT-STEERING:SERVER-URI=\"steer\",PATHWAY-ID=\"A\"";
    return origin.put("m.m3u8", MASTER.formatted(steered ? steering : ""));
  }
}
