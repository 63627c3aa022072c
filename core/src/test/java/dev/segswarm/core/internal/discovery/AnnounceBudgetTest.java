package dev.segswarm.core.internal.discovery;

import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.discovery.AnnounceBudget.Need;
import java.util.List;
import org.junit.jupiter.api.Test;

class AnnounceBudgetTest {
  private final AnnounceBudget budget = new AnnounceBudget();

  @Test
  void whatMattersLessLeavesRoomForWhatMattersMore() {
    for (Need need : List.of(Need.COUNTING, Need.STAYING, Need.JOINING, Need.PEERS)) {
      assertThat(spendAll(need, 0)).as(need.name()).isPositive();
    }
  }

  @Test
  void aTrackerThatHangsUpOnABurstGetsHalfTheRateForAWhile() {
    int usual = spendAll(Need.PEERS, 0);

    budget.onConnectionLost(SECOND);

    assertThat(spendAll(Need.PEERS, MINUTE)).isEqualTo(usual / 2);
    budget.allows(Need.PEERS, 11 * MINUTE);
    assertThat(spendAll(Need.PEERS, 12 * MINUTE)).isEqualTo(usual);
  }

  @Test
  void aQuietConnectionThatBreaksChangesNothing() {
    int usual = spendAll(Need.PEERS, 0);

    budget.onConnectionLost(MINUTE);

    assertThat(spendAll(Need.PEERS, MINUTE)).isEqualTo(usual);
  }

  private int spendAll(Need need, long now) {
    int count = 0;
    for (; budget.allows(need, now); count++) {
      budget.spend();
    }
    return count;
  }
}
