package dev.segswarm.demo.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The built-in scenarios, with audiences small enough for a test. */
class SimulationTest {
  private static Scenario small(String name) {
    return Scenario.builtIn(name)
        .with("viewers", "60")
        .with("join-over", "6s")
        .with("measure-from", "20s")
        .with("measure-for", "30s");
  }

  private static Outcome run(Scenario scenario) {
    return Simulation.run(scenario, Mode.DEADLINE, 1);
  }

  @ParameterizedTest
  @CsvSource({"live-1000, 0.93", "low-latency-200, 0.88", "polluted-1000, 0.9"})
  void liveScenariosOffloadWithoutStallsOrWrongBytes(String name, double offload) {
    Outcome outcome = run(small(name));

    assertThat(outcome.offload()).isGreaterThan(offload);
    assertThat(outcome.stallRatio()).isLessThan(0.001);
    assertThat(outcome.wrongSegments()).isZero();
    assertThat(outcome.spotChecksPerSegment()).isLessThan(0.2);
    assertThat(outcome.spotCheckShare()).as("samples and audits").isLessThan(0.005);
  }

  @Test
  void thinUplinksAreUsedAndNeverExceeded() {
    Outcome outcome = run(small("thin-uplinks").with("measure-from", "40s"));

    assertThat(outcome.offload() / outcome.offloadAllowed()).isBetween(0.8, 1.0);
    assertThat(outcome.stallRatio()).isLessThan(0.001);
  }

  @Test
  void onDemandViewersAreSuppliedByThoseAhead() {
    Scenario scenario =
        small("vod-1000")
            .with("viewers", "25")
            .with("join-over", "100s")
            .with("measure-from", "100s")
            .with("seeking", "0");
    Outcome outcome = run(scenario);

    assertThat(outcome.offload()).isGreaterThan(0.92);
    assertThat(outcome.stallRatio()).isLessThan(0.001);
  }

  @Test
  void deadlinesBeatThePlainRulesWhichBeatHttp() {
    Scenario scenario = Scenario.builtIn("live-8");

    assertThat(run(scenario).originCopies()).isBetween(0.96, 1.1);
    assertThat(Simulation.run(scenario, Mode.PRIORITY, 1).originCopies()).isBetween(1.3, 4.0);
    assertThat(Simulation.run(scenario, Mode.HTTP_ONLY, 1).originCopies()).isBetween(7.7, 8.1);
  }

  @Test
  void aDownlinkBelowTheBitrateStalls() {
    Scenario starved = Scenario.builtIn("live-8").with("downlink", "1.5Mbit");

    assertThat(Simulation.run(starved, Mode.HTTP_ONLY, 1).stallRatio()).isGreaterThan(0.1);
  }

  @Test
  void pairsThatCannotConnectShareNothing() {
    Scenario apart = Scenario.builtIn("live-8").with("unreachable-pairs", "100%");

    assertThat(run(apart).meanUpload()).isZero();
    assertThat(run(apart).stalls()).isZero();
  }

  @Test
  void httpAloneMeetsTheSameTroubles() {
    Scenario silent =
        Scenario.builtIn("live-8").with("silence-every", "20s").with("silence-for", "9s");

    assertThat(Simulation.run(silent, Mode.HTTP_ONLY, 1).stalls()).isPositive();
  }

  @Test
  void theEverydayAudiencePlaysEveryQualityRight() {
    Outcome outcome = run(small("everyday-1000").with("viewers", "30"));

    assertThat(outcome.offload()).isGreaterThan(0.5);
    assertThat(outcome.meanQuality()).isBetween(1_800_000.0, 2_390_000.0);
    assertThat(outcome.queueDelay()).isPositive();
    assertThat(outcome.wrongSegments()).isZero();
  }

  @Test
  void theSeedFixesTheResult() {
    Scenario scenario = small("live-1000").with("viewers", "20").with("mean-stay", "30s");
    LongFunction<String> json =
        seed ->
            Report.of(scenario, 0, List.of(Simulation.run(scenario, Mode.DEADLINE, seed))).json();

    assertThat(json.apply(7)).isEqualTo(json.apply(7)).isNotEqualTo(json.apply(8));
  }

  @Test
  void anAudienceThatRunsOnSeveralThreadsIsJustAsRepeatable() {
    Scenario scenario =
        small("live-1000")
            .with("viewers", "100")
            .with("mean-stay", "1min")
            .with("measure-from", "10s")
            .with("measure-for", "10s");
    Outcome first = run(scenario);

    assertThat(first.offload()).isGreaterThan(0.85);
    assertThat(first.wrongSegments()).isZero();
    assertThat(Report.of(scenario, 1, List.of(run(scenario))).json())
        .isEqualTo(Report.of(scenario, 1, List.of(first)).json());
  }

  @Test
  void aScenariosNameStaysTextInReports() {
    Scenario scenario = Scenario.parse("<b>\"x\"</b>", "viewers = 2\nmeasure-for = 10s");
    Report report = Report.of(scenario, 1, List.of(run(scenario)));

    assertThat(report.html()).contains("&lt;b&gt;", "<svg").doesNotContain("<b>", "src=", "href=");
    assertThat(report.json()).contains("\"scenario\":\"<b>\\\"x\\\"</b>\"");
  }
}
