package dev.segswarm.demo.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScenarioTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"UTF-8, false", "UTF-8, true", "UTF-16LE, true", "UTF-16LE, false", "UTF-16BE, true"})
  void aFileReadsTheSameHoweverItWasSaved(String charset, boolean mark) throws IOException {
    String text = "# café\r\n\r\n  Viewers = 12 \r\nbase = thin-uplinks\r\nround-trip=5ms .. 9ms";
    Path file = folder.resolve("mine");
    Files.write(file, ((mark ? "\uFEFF" : "") + text).getBytes(charset));

    ScenarioValues setup = Scenario.read(file).setup();

    assertThat(setup.viewers).isEqualTo(12);
    assertThat(setup.roundTrip).containsExactly(5_000_000L, 9_000_000L);
    assertThat(setup.uplinks.at(0.5)).isEqualTo(160_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          veiwers = 3 | line 2: unknown key 'veiwers'
          viewers | line 2: expected key = value
          segment = 2 | line 2: segment: '2' is not a time
          uplinks = 1Mbit:40% | line 2: uplinks: the shares must add up
          base = nothing | line 2: no scenario is called 'nothing'
          round-trip = 9ms..5ms | shorter time first
          part = 300ms | part needs a live stream, and must divide segment
          viewers = 0 | viewers must be 1 or more
          viewers = | line 2: viewers: the value is empty
          viewers = "" | line 2: viewers: the value is empty
          viewers = "3 | line 2: quotes must enclose all of
          ' ' | mine is empty
          nats = cone | line 2: nats: 'cone' is none of open, restricted, symmetric, blocked
          dip-every = 30s | dip-every needs a dip-for
          late-answers = 1% | late-answers needs a late-by
          silence-every = 3s | silence-every needs a silence-for
          loss = 100% | loss must be below 100%
          bitrate = 1Mbit, 1000kbit | which must differ
          """)
  void aMistakeIsNamed(String line, String message) {
    assertThatThrownBy(() -> Scenario.parse("mine", "\n" + line))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith("mine")
        .hasMessageContaining(message);
  }

  @Test
  void valuesMayBeQuoted() {
    ScenarioValues setup =
        Scenario.parse(
                "mine", "base = 'live-8'\nviewers = \"12\" # a dozen\nbitrate = “2Mbit, 1Mbit”")
            .setup();

    assertThat(setup.behindGateway).isTrue();
    assertThat(setup.viewers).isEqualTo(12);
    assertThat(setup.videoRates).containsExactly(125_000.0, 250_000.0);
  }

  @Test
  void thinUplinksCarryFourFifthsOfTheStream() {
    ScenarioValues setup = Scenario.builtIn("thin-uplinks").setup();
    double mean =
        setup.uplinks.parts().stream().mapToDouble(part -> part.kind() * part.share()).sum();

    assertThat(mean / setup.videoRates.get(0)).isBetween(0.799, 0.801);
  }
}
