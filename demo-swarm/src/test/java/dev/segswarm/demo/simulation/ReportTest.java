package dev.segswarm.demo.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
  private static final Scenario EIGHT = Scenario.builtIn("live-8").with("measure-for", "20s");
  private static final Outcome SHARED = Simulation.run(EIGHT, Mode.DEADLINE, 1);
  private static final Outcome ALONE = Simulation.run(EIGHT, Mode.HTTP_ONLY, 1);
  private static final Report REPORT = Report.of(EIGHT, 1, List.of(SHARED, ALONE));

  @ParameterizedTest
  @CsvSource({
    "8, 95, 8",
    "8, 50, 4",
    "20, 95, 19",
    "100, 95, 95",
    "1, 50, 1",
    "5, 0, 1",
    "0, 95, 0"
  })
  void aPercentileIsTheNearestRank(int count, int percent, double expected) {
    Distribution values = new Distribution();
    IntStream.range(0, count).forEach(i -> values.add(count - i));

    assertThat(values.percentile(percent)).isEqualTo(expected);
  }

  @Test
  void theBusiestOfEightPeersHasAnEighthOfTheUploadPlot() {
    String plot = REPORT.html().substring(REPORT.html().indexOf("<h2>Upload per peer"));
    String[] points = plot.split("points=\"")[1].split(" \"")[0].split(" ");

    assertThat(SHARED.highUpload()).isEqualTo(SHARED.uploads().values().get(7));
    assertThat(points).hasSize(16);
    assertThat(points[14].split(",")[1]).isEqualTo(points[15].split(",")[1]);
  }

  @Test
  void everyPlotNamesItsLines() {
    List<String> plots = Pattern.compile("<section>").splitAsStream(REPORT.html()).skip(1).toList();

    assertThat(plots)
        .hasSize(5)
        .allSatisfy(plot -> assertThat(plot).contains(">deadline</span>", ">http-only</span>"));
  }

  @Test
  void aPlotReachesBelowZeroWhereTheOffloadDoes() {
    Scenario scenario = Scenario.builtIn("short-stays").with("measure-for", "2min");
    String html =
        Report.of(scenario, 1, List.of(Simulation.run(scenario, Mode.PRIORITY, 1))).html();

    assertThat(html.split("<section>")[1]).containsPattern(">-[\\d.]+</text>");
  }

  @Test
  void signallingIsCountedAndHttpAloneStandsBesideTheFirstRun() {
    Scenario joining = EIGHT.with("measure-from", "0");

    assertThat(Simulation.run(joining, Mode.DEADLINE, 1).offersPerViewerMinute()).isPositive();
    assertThat(Simulation.run(joining, Mode.HTTP_ONLY, 1).offersPerViewerMinute()).isZero();
    assertThat(REPORT.json())
        .contains(
            "\"httpOnlyStallRatio\":0,\"httpOnlyMeanQualityBitsPerSecond\":2000000,\"httpOnlyQualitySwitches\":0,");
  }
}
