package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.schedule.Views.fetched;
import static dev.segswarm.core.internal.schedule.Views.segment;
import static dev.segswarm.core.internal.schedule.Views.view;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * One decision at a time. The origin needs 700 ms with its margins, unless a test says otherwise.
 */
class DeadlineSchedulerTest {
  private static final Views.Neighbour PEER = Views.Neighbour.viewer(2);
  private final Scheduler scheduler = new DeadlineScheduler();

  @ParameterizedTest
  @CsvSource({"2700,false", "2500,true"})
  void aSegmentGoesToTheOriginWhenOnlyTheReserveIsLeft(long dueIn, boolean goes) {
    // Of 4.9 s to spare, peers get 3 and the reserve is the other 1.9.
    Plan plan =
        scheduler.plan(
            view()
                .among(PEER)
                .wanting(segment(7).wantedAgo(5600 - dueIn).dueIn(dueIn).heldByPeers()));

    assertThat(fetched(plan)).isEqualTo(goes ? List.of(7L) : List.of());
    assertThat(plan.actions().contains(new Action.MarkUrgent(7, true))).isEqualTo(goes);
  }

  @Test
  void aLapseThatWasSeenWidensTheReserve() {
    Views.Wanted segment = segment(7).wantedAgo(1600).dueIn(4000).heldByPeers();

    assertThat(fetched(scheduler.plan(view().among(PEER).wanting(segment)))).isEmpty();
    assertThat(fetched(scheduler.plan(view().among(PEER).lapsesOf(3000).wanting(segment))))
        .containsExactly(7L);
  }

  @Test
  void anOperatorMayTradeTheReserveAway() {
    Views views = view().among(PEER).lapsesOf(3000).settings(s -> s.maxReserve(Duration.ZERO));

    Plan plan = scheduler.plan(views.wanting(segment(7).wantedAgo(4600).dueIn(1000).heldByPeers()));

    assertThat(fetched(plan)).isEmpty();
    assertThat(plan.nextPassAt()).isEqualTo(300 * MILLI);
  }

  @ParameterizedTest
  @CsvSource({"2000,false", "700,true"})
  void whileTheFetcherWaitsForTheOriginTheOthersSpendTheirReserve(long dueIn, boolean goes) {
    Views.Wanted segment = segment(7).wantedAgo(5600 - dueIn).dueIn(dueIn).fetcherWaitsForOrigin();

    Plan plan = scheduler.plan(view().among(PEER).lapsesOf(3000).wanting(segment));

    assertThat(fetched(plan)).isEqualTo(goes ? List.of(7L) : List.of());
  }

  @ParameterizedTest
  @CsvSource({"300,false", "400,true"})
  void aLateRequestIsRaced(long silentFor, boolean raced) {
    Plan plan = scheduler.plan(view().wanting(segment(7).dueIn(4000).requestSilentFor(silentFor)));

    assertThat(plan.actions().contains(new Action.RaceOrigin(7))).isEqualTo(raced);
  }

  @Test
  void aThirdSegmentAheadIsFetchedOnlyIfANeighbourWantsItToo() {
    Views.Wanted third = segment(7).priority(2).dueIn(500);
    Views.Neighbour elsewhere = new Views.Neighbour(2, 500_000, false, false);

    assertThat(fetched(scheduler.plan(view().among(elsewhere).wanting(third)))).isEmpty();
    assertThat(fetched(scheduler.plan(view().among(PEER).wanting(third)))).containsExactly(7L);
  }

  @Test
  void theAwaitedSegmentHasATightLinkToItself() {
    Views.Wanted[] queue = {segment(900).awaited().dueIn(0), segment(901).priority(1).dueIn(500)};

    assertThat(fetched(scheduler.plan(view().originRate(500_000).wanting(queue))))
        .containsExactly(900L);
    assertThat(fetched(scheduler.plan(view().wanting(queue)))).containsExactly(900L, 901L);
  }

  @Test
  void ofTwoViewersExactlyOneFetchesEachSegmentAtOnce() {
    for (long number = 0; number < 50; number++) {
      Views.Wanted segment = segment(number).dueIn(6000);
      Plan first =
          scheduler.plan(view().as(1, 500_000).among(Views.Neighbour.viewer(2)).wanting(segment));
      Plan second =
          scheduler.plan(view().as(2, 500_000).among(Views.Neighbour.viewer(1)).wanting(segment));

      assertThat(fetched(first).size() + fetched(second).size()).isOne();
    }
  }

  @Test
  void aThinUplinkIsNeitherElectedNorWaitedFor() {
    Views.Neighbour thin = new Views.Neighbour(2, 32_000, false, true);
    for (long number = 0; number < 50; number++) {
      Views.Wanted segment = segment(number).dueIn(6000);

      assertThat(fetched(scheduler.plan(view().among(thin).wanting(segment))))
          .containsExactly(number);
      assertThat(fetched(scheduler.plan(view().as(1, 32_000).among(PEER).wanting(segment))))
          .isEmpty();
    }
  }

  @Test
  void aWitnessFetchesWhatASeederAlreadyOffers() {
    Views.Neighbour seeder = new Views.Neighbour(2, 5_000_000, true, false);
    Views.Wanted segment = segment(7).dueIn(6000).heldByPeers();

    assertThat(fetched(scheduler.plan(view().among(seeder).wanting(segment)))).isEmpty();
    assertThat(fetched(scheduler.plan(view().among(seeder).needingWitnesses().wanting(segment))))
        .containsExactly(7L);
  }
}
