package dev.segswarm.trackerclient.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.trackerclient.internal.Liveness.Verdict;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimingTest {
  private final Liveness liveness = new Liveness(SocketTiming.DEFAULT, 0, 0);

  @ParameterizedTest
  @CsvSource({
    "0, 250, 500",
    "1, 500, 1000",
    "5, 8000, 16000",
    "6, 10000, 20000",
    "2147483647, 10000, 20000"
  })
  void backOffDoublesUpToALimitAndIsSpreadOverItsUpperHalf(int failures, long least, long most) {
    assertThat(SocketTiming.DEFAULT.backOff(failures, 0)).hasMillis(least);
    assertThat(SocketTiming.DEFAULT.backOff(failures, 1)).hasMillis(most);
  }

  @Test
  void silenceBringsOnePingAndThenTheEnd() {
    assertThat(List.of(at(29_999), at(30_000), at(39_999), at(40_000)))
        .containsExactly(Verdict.WAIT, Verdict.PING, Verdict.WAIT, Verdict.DEAD);
  }

  @Test
  void anyBytesCountAsAnAnswer() {
    at(30_000);
    liveness.heard(39_000);

    assertThat(List.of(at(40_000), at(69_000))).containsExactly(Verdict.WAIT, Verdict.PING);
  }

  @Test
  void anUnansweredAnnounceBringsThePingForward() {
    liveness.expectReply(1000);

    assertThat(List.of(at(3499), at(3500))).containsExactly(Verdict.WAIT, Verdict.PING);
  }

  @Test
  void aMachineThatWakesFromSleepPingsAtOnce() {
    assertThat(liveness.check(1000, 3_600_000)).isEqualTo(Verdict.PING);
  }

  private Verdict at(long millis) {
    return liveness.check(millis, millis);
  }
}
