package dev.segswarm.core.loader;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.Scheduling;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A loader that follows the priority rules speaks the stock dialect, and stands in for a browser.
 */
class StockNeighbourTest {
  private final Rig rig = new Rig();
  private final Client stock =
      rig.client(settings -> settings.scheduling(Scheduling.PRIORITY).httpDownloadProbability(0));
  private final Client viewer = rig.client();

  @ParameterizedTest
  @CsvSource({"5, true", "30, true", "200, false"})
  void aViewerWithTimeToSpareLeavesSegmentsToALoneStockPeerNearby(int first, boolean leavesSome) {
    stock.join(0);
    viewer.join(1);
    stock.loadAll(Rig.urgent("origin", 0, 2));
    rig.run(ofSeconds(1));

    viewer.load(rig.due(first, 16, ofMinutes(1)));
    rig.run(ofSeconds(10));

    assertThat(viewer.loaded().size()).isBetween(leavesSome ? 1 : 16, leavesSome ? 9 : 16);
    rig.until(() -> viewer.loaded().size() == 16);
  }
}
