package dev.segswarm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimulateCommandTest {
  @TempDir Path folder;

  @Test
  void jsonIsOneLineWithTheThreeRuns() {
    Outcome outcome = Outcome.of("simulate", "live-8", "--set", "viewers=4", "--json");

    assertThat(outcome.code()).isZero();
    assertThat(outcome.out().lines()).hasSize(1);
    assertThat(outcome.out())
        .containsPattern("\"viewers\":4,\"offload\":0\\.7\\d*,")
        .containsPattern("\"originCopies\":[\\d.]+,[^{]*\"stallRatio\":0,")
        .contains("\"httpOnlyStallRatio\":0,", "\"priority\":{", "\"http-only\":{\"offload\":");
  }

  @Test
  void aFileGivesATableAndAPage() throws IOException {
    Path file = Files.writeString(folder.resolve("two"), "viewers = 2\nmeasure-for = 10s\n");
    Path page = folder.resolve("report.html");

    Outcome outcome = Outcome.of("simulate", file.toString(), "--html", page.toString());

    assertThat(outcome.out()).startsWith("two: 2 viewers, seed 1").contains("Origin copies");
    assertThat(page).content().contains("<svg", "Origin copies");
  }

  @Test
  void aMistypedScenarioIsWrongUse() {
    Outcome outcome = Outcome.of("simulate", "live-100");

    assertThat(outcome.code()).isEqualTo(2);
    assertThat(outcome.err()).containsIgnoringCase("did you mean").contains("live-1000");
  }
}
