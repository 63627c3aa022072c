package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.schedule.Views.fetched;
import static dev.segswarm.core.internal.schedule.Views.segment;
import static dev.segswarm.core.internal.schedule.Views.view;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.transport.internal.wire.Pieces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The schedulers for queues without deadlines. */
class PlainSchedulersTest {
  private static final Views.Neighbour PEER = Views.Neighbour.viewer(2);

  @Test
  void byPriorityTheFirstTwoComeFromTheOriginAndTheRestFromPeers() {
    SwarmView view =
        view().among(PEER).wanting(segment(0), segment(1).priority(1), segment(2).priority(2));

    assertThat(new PriorityScheduler().plan(view).actions())
        .containsExactly(
            new Action.FetchFromOrigin(0, Pieces.WHOLE),
            new Action.FetchFromOrigin(1, Pieces.WHOLE),
            new Action.AskPeers(2, NEVER));
  }

  @Test
  void aDownloadLeavesToPeersWhatTheyHold() {
    SwarmView view = view().among(PEER).wanting(segment(0).heldByPeers(), segment(1));

    assertThat(fetched(new BulkScheduler().plan(view))).containsExactly(1L);
  }

  @ParameterizedTest
  @CsvSource({"500000,1", "125000,0"})
  void aLiveSeederFetchesOnlyIfItCanPassOneCopyOn(long uplink, int fetches) {
    SwarmView view = view().seeding().as(1, uplink).among(PEER).wanting(segment(0));

    assertThat(fetched(new BulkScheduler().plan(view))).hasSize(fetches);
  }
}
