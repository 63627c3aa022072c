package dev.segswarm.demo.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.segswarm.demo.internal.media.Part;
import dev.segswarm.demo.internal.media.StreamContent;
import java.util.DoubleSummaryStatistics;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The simulator's streams and players: ladders, separate audio and uneven segments. */
class PlayersTest {
  private static Scenario few(String... lines) {
    String usual = "viewers = 6\njoin-over = 6s\nmeasure-from = 30s\nmeasure-for = 40s\n";
    return Scenario.parse("few", usual + String.join("\n", lines));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"stream = live", "stream = on-demand", "player = gateway", "part = 500ms"})
  void onALadderPlayersSettleOnWhatTheirLinkCarries(String kind) {
    Scenario scenario =
        few(kind, "bitrate = 500kbit, 2Mbit, 8Mbit", "downlink = 4Mbit", "audio = 64kbit");

    Outcome outcome = Simulation.run(scenario, Mode.HTTP_ONLY, 1);

    assertThat(outcome.meanQuality()).isEqualTo(2_000_000);
    assertThat(outcome.qualitySwitches()).isZero();
    assertThat(outcome.stalls()).isZero();
    assertThat(outcome.wrongSegments()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"stream = live", "stream = on-demand", "uplinks = 1Mbit"})
  void peersCostNoQualityAndAddNoSwitches(String kind) {
    Scenario scenario =
        few(
            kind,
            "bitrate = 500kbit, 2Mbit, 6Mbit",
            "downlink = 3Mbit",
            "measure-from = 0",
            "measure-for = 90s");

    Outcome alone = Simulation.run(scenario, Mode.HTTP_ONLY, 1);
    Outcome shared = Simulation.run(scenario, Mode.DEADLINE, 1);

    assertThat(alone.qualitySwitches()).as("each starts low, and rises once").isEqualTo(6);
    assertThat(shared.qualitySwitches()).isLessThanOrEqualTo(alone.qualitySwitches());

    assertThat(shared.meanQuality()).isCloseTo(alone.meanQuality(), withinPercentage(3));
    assertThat(shared.offload()).isPositive();
  }

  @Test
  void eachViewerTakesTheQualityOfItsOwnLink() {
    Scenario scenario =
        few("viewers = 18", "bitrate = 500kbit, 2Mbit", "downlink = 1Mbit:50%, 20Mbit:50%");

    assertThat(Simulation.run(scenario, Mode.HTTP_ONLY, 1).meanQuality())
        .isCloseTo(1_250_000, withinPercentage(8));
  }

  @Test
  void audioIsLoadedAndSharedBesideTheVideo() {
    Scenario equal = few("bitrate = 1Mbit", "audio = 900kbit", "unreachable-pairs = 0");

    assertThat(Simulation.run(equal, Mode.DEADLINE, 1).offload()).isGreaterThan(0.7);
    assertThat(Simulation.run(equal.with("downlink", "1.5Mbit"), Mode.HTTP_ONLY, 1).stallRatio())
        .isGreaterThan(0.1);
  }

  @ParameterizedTest
  @CsvSource({"1, 7", "2, 8"})
  void segmentSizesSpreadAroundTheUsualByTheSeed(long seed, long other) {
    ScenarioValues setup = few("size-spread = 35%").setup();
    StreamContent video = setup.ladder(seed).video().get(0);

    DoubleSummaryStatistics sizes =
        LongStream.range(0, 3000).mapToDouble(i -> video.part(i).size()).summaryStatistics();

    assertThat(sizes.getAverage()).isCloseTo(500_000, withinPercentage(3));
    assertThat(sizes.getMin()).isLessThan(250_000);
    assertThat(sizes.getMax()).isEqualTo(1_000_000);
    assertThat(setup.ladder(seed).video().get(0).part(5)).isEqualTo(video.part(5));
    assertThat(setup.ladder(other).video().get(0).part(5)).isNotEqualTo(video.part(5));
  }

  @Test
  void partsThatNoPlayerAskedForCountAsFractionsOfASegment() {
    StreamContent video = StreamContent.noise(0, 2_000_000_000, 4, 4000);
    PartSet drawn = new PartSet();
    PartSet asked = new PartSet();
    LongStream.range(0, 10).forEach(i -> drawn.add(new Part(video, i)));
    LongStream.of(0, 1, 2, 3, 40).forEach(i -> asked.add(new Part(video, i)));

    assertThat(drawn.segmentsBeyond(asked)).isEqualTo(1.5);
  }

  @Test
  void whatTheOriginSendsBeyondThePlayersWishesIsNegativeOffload() {
    Outcome outcome = Simulation.run(Scenario.builtIn("short-stays"), Mode.PRIORITY, 1);

    assertThat(outcome.unasked().mean()).isPositive();
    assertThat(outcome.offload()).isNegative();
  }
}
