package dev.segswarm.player.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.sim.VirtualLoop;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OriginClockTest {
  private final VirtualLoop loop = new VirtualLoop();
  private final OriginClock clock = new OriginClock(loop);

  @ParameterizedTest
  @CsvSource({
    "180, 0, 180", // our clock is slow
    "-180, 0, -180", // it is fast
    "2, 0, 0", // the header is too coarse to tell
    "-2, 0, 0",
    "-60, 60, 0", // a cache has kept the date of its copy
    "0, 60, 0", // a cache has renewed it
    "-240, 60, -240"
  })
  void theDateCorrectsOnlyAClockThatItProvesWrong(int date, int age, int offset) {
    observe(date, age);

    assertThat(offset()).isEqualTo(offset);
  }

  @Test
  void fresherResponsesNarrowTheErrorAndOlderOnesDoNotWidenIt() {
    observe(170, 10);
    observe(180, 0);
    observe(175, 5);

    assertThat(offset()).isEqualTo(180);
  }

  @Test
  void aClockThatWasPutRightCountsAgain() {
    observe(180, 0);
    observe(0, 0);

    assertThat(offset()).isZero();
  }

  @Test
  void aMissingOrMalformedDateChangesNothing() {
    observe(180, 0);
    clock.observe(Map.of(), 0);
    clock.observe(Map.of("date", "soon, I hope", "age", "-1"), 0);

    assertThat(offset()).isEqualTo(180);
  }

  @Test
  void theDateForPlayersHasHttpsForm() {
    observe(180, 0);

    assertThat(clock.httpDate()).isEqualTo("Thu, 01 Jan 2026 00:03:00 GMT");
  }

  private void observe(int secondsAhead, int age) {
    String date =
        DateTimeFormatter.RFC_1123_DATE_TIME.format(
            loop.now().plusSeconds(secondsAhead).atOffset(ZoneOffset.UTC));
    clock.observe(Map.of("date", date, "age", String.valueOf(age)), 0);
  }

  private long offset() {
    return Duration.between(loop.now(), clock.now()).toSeconds();
  }
}
