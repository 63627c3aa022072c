package dev.segswarm.player;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.Nanos;
import dev.segswarm.player.VirtualOrigin.Asked;
import java.time.Duration;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Origins that a player alone gets along with, but that our retries or look-ahead could upset. */
class FragileOriginTest extends StreamFixture {
  @Test
  void slowPackagerIsAskedOnceForEachFileAndForNothingAhead() {
    origin.delays = asked -> 6500 * MILLI;
    SwarmStream stream = open(vod(30));

    assertThat(play(stream, segments(stream).get(0), 4)).isEqualTo(names(4));

    assertThat(origin.log)
        .extracting(Asked::path)
        .containsExactly("v.m3u8", "0.ts", "1.ts", "2.ts", "3.ts");
    assertThat(seconds()).isLessThan(5 * 6.6);
  }

  @Test
  void originThatHasBecomeQuickIsAskedAheadAgain() {
    origin.delays = asked -> asked.path().equals("0.ts") ? 5 * SECOND : MILLI;
    SwarmStream stream = open(vod(30));

    play(stream, segments(stream).get(0), 3);
    run(1);

    assertThat(origin.segments()).as("the player has not asked for it").contains("3.ts");
  }

  @Test
  void segmentThatAQuickOriginMustFirstMakeIsNotStartedAnew() {
    origin.delays = asked -> asked.path().equals("100.ts") ? 6500 * MILLI : MILLI;
    SwarmStream stream = open(vod(200));
    read(stream, segments(stream).get(0));
    double before = seconds();

    assertThat(read(stream, segments(stream).get(100))).isEqualTo("100.ts");

    assertThat(seconds() - before).isLessThan(6.6);
  }

  @ParameterizedTest
  @CsvSource({"0, 7.1", "1, 3.2"})
  void lostRequestIsMadeAgainBeforeAPlayerWouldGiveUp(int lost, double seconds) {
    String name = lost + ".ts";
    origin.delays =
        asked ->
            asked.path().equals(name) && Collections.frequency(origin.segments(), name) == 1
                ? Nanos.MINUTE
                : MILLI;
    SwarmStream stream = open(vod(2));

    assertThat(play(stream, segments(stream).get(0), 2)).isEqualTo(names(2));

    assertThat(seconds()).isLessThan(seconds);
  }

  @ParameterizedTest
  @ValueSource(ints = {500, 404})
  void transcoderThatDropsOneRequestForTheNextIsSoonAskedOneAtATime(int status) {
    origin.delays = asked -> 700 * MILLI;
    origin.faults = asked -> asked.equals(origin.log.get(origin.log.size() - 1)) ? 0 : status;

    assertPlaysWithFewRequests();
  }

  @ParameterizedTest
  @ValueSource(ints = {403, 503})
  void serverThatAllowsOneConnectionIsSoonAskedOneAtATime(int status) {
    Set<Asked> surplus = Collections.newSetFromMap(new IdentityHashMap<>());
    double[] busyUntil = {0};
    origin.delays =
        asked -> {
          if (!asked.path().endsWith(".ts")) {
            return 20 * MILLI;
          }
          if (seconds() < busyUntil[0]) {
            surplus.add(asked);
            return 20 * MILLI;
          }
          busyUntil[0] = seconds() + 0.7;
          return 700 * MILLI;
        };
    origin.faults = asked -> surplus.contains(asked) ? status : 0;

    assertPlaysWithFewRequests();
  }

  @Test
  void oneFailureDoesNotEndTheLookAhead() {
    origin.faults =
        asked ->
            asked.path().equals("2.ts") && Collections.frequency(origin.segments(), "2.ts") == 1
                ? 503
                : 0;
    SwarmStream stream = open(vod(30));

    play(stream, segments(stream).get(0), 4);
    run(1);

    assertThat(origin.segments()).as("the player has not asked for it").contains("4.ts");
  }

  @Test
  void shortPauseIsWaitedOutWhileThePlayerIsHeld() {
    SwarmStream stream = open(vod(30));
    origin.retryAfter = Duration.ofSeconds(3);
    origin.faults = asked -> seconds() < 3 ? 429 : 0;

    assertThat(read(stream, segments(stream).get(0))).isEqualTo("0.ts");

    assertThat(origin.segments()).startsWith("0.ts", "0.ts").filteredOn("0.ts"::equals).hasSize(2);
  }

  @Test
  void longPauseIsPassedOnAndOnlyThePlayerMayBreakIt() {
    SwarmStream stream = open(vod(30));
    origin.retryAfter = Duration.ofSeconds(40);
    origin.faults = asked -> origin.segments().size() == 1 ? 503 : 0;

    assertThat(failureOf(stream.read(segments(stream).get(0))).retryAfter())
        .contains(origin.retryAfter);
    run(30);
    assertThat(origin.segments()).containsExactly("0.ts");
    assertThat(read(stream, segments(stream).get(0))).isEqualTo("0.ts");
    run(5);
    assertThat(origin.segments()).containsExactly("0.ts", "0.ts");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"<!DOCTYPE html><p>Later", "{\"error\":1}", "<?xml version='1.0'?><Busy/>", ""})
  void pageInPlaceOfASegmentOrAHeaderIsAskedForAgain(String page) {
    for (String name : List.of("0.m4s", "init.mp4")) {
      origin.texts.put(
          name, asked -> Collections.frequency(origin.segments(), name) < 3 ? page : name);
    }
    String list =
        playlist("%d.m4s", 0, 1, true).replace("#EXTINF", "#EXT-X-MAP:URI=\"init.mp4\"\n#EXTINF");
    SwarmStream stream = open(origin.put("v.m3u8", list));
    StreamSegment first = segments(stream).get(0);

    assertThat(read(stream, first)).isEqualTo("0.m4s");
    assertThat(name(await(stream.read(first.initialization().orElseThrow()))))
        .isEqualTo("init.mp4");
  }

  @Test
  void pageThatStaysIsNamedAndNeverKept() {
    origin.put("0.ts", "<html>Sign in</html>");
    SwarmStream stream = open(vod(1));

    assertThat(failureOf(stream.read(segments(stream).get(0))))
        .hasMessageContaining("an HTML page in place of media");
    origin.texts.remove("0.ts");
    assertThat(read(stream, segments(stream).get(0))).isEqualTo("0.ts");
  }

  private void assertPlaysWithFewRequests() {
    SwarmStream stream = open(vod(60));

    assertThat(play(stream, segments(stream).get(0), 20)).isEqualTo(names(20));

    assertThat(origin.segments()).hasSizeLessThanOrEqualTo(25);
    assertThat(seconds()).isLessThan(25 * 0.7);
  }

  private static List<String> names(int count) {
    return IntStream.range(0, count).mapToObj(n -> n + ".ts").toList();
  }
}
