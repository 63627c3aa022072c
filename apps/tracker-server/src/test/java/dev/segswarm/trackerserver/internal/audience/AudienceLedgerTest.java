package dev.segswarm.trackerserver.internal.audience;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.ViewerReport.Kind;
import dev.segswarm.common.internal.ViewerReport.Obstacle;
import dev.segswarm.trackerserver.Messages;
import dev.segswarm.trackerserver.internal.board.Board;
import java.time.Duration;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AudienceLedgerTest {
  private long now = Duration.ofDays(20_000).toMillis();
  private final AudienceLedger ledger = new AudienceLedger(Board.NONE, () -> now, name -> false);

  @Test
  void eachSpanKeepsItsOwnStretchOfThePast() {
    report("news", 1);
    pass(Duration.ofDays(2));
    report("news", 10);
    pass(Duration.ofHours(2));
    report("news", 100);
    pass(Duration.ofMinutes(59));

    assertThat(Stream.of(Lookback.values()).map(this::httpBytes)).containsExactly(100L, 110L, 111L);
    pass(Duration.ofMinutes(1));
    assertThat(httpBytes(Lookback.HOUR)).isZero();
  }

  @Test
  void aClockThatIsSetBackLosesNothing() {
    report("news", 1);
    pass(Duration.ofMinutes(1));
    report("news", 10);
    pass(Duration.ofMinutes(-1));
    report("news", 100);
    pass(Duration.ofMinutes(1));

    assertThat(httpBytes(Lookback.HOUR)).isEqualTo(111);
  }

  @Test
  void idleStreamsLeaveTheMetricsAndMakeRoomForNewOnes() {
    IntStream.range(0, AudienceTable.MOST_STREAMS).forEach(n -> report("old-" + n, 1));
    report("late", 1);
    assertThat(ledger.metrics(Price.USUAL)).contains("old-7").doesNotContain("late");

    pass(Duration.ofHours(2));
    report("late", 1);

    assertThat(ledger.metrics(Price.USUAL)).contains("late").doesNotContain("old-7");
  }

  @Test
  void aBurstIsBelievedLaterAndAHugeClaimOnlyForTwoMinutes() {
    Allowance allowance = new Allowance(8000, 0);
    long[] claims = {25_000, 1L << 39, 0, 0, 0, 0, 0, 0};

    assertThat(allowance.take(claims, 10_000)).startsWith(10_000, 10_000);
    assertThat(allowance.take(claims, 30_000)).startsWith(15_000, 20_000);
    assertThat(allowance.take(claims, 9_000_000)).startsWith(0, 100_000);
  }

  private void report(String stream, long httpBytes) {
    ledger.add(new Cell(stream, Kind.BROWSER, true, Obstacle.NONE), new long[] {httpBytes});
    ledger.publish();
  }

  private void pass(Duration time) {
    now += time.toMillis();
  }

  private long httpBytes(Lookback span) {
    JsonWriter json = JsonWriter.ascii().beginObject();
    ledger.snapshot(span, all -> new AudienceSummary(all, cell -> true).writeTo(json, Price.USUAL));
    return Messages.parse(json.endObject().toString()).at("/total/httpBytes").asLong();
  }
}
