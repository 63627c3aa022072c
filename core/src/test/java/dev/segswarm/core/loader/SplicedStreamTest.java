package dev.segswarm.core.loader;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.Scheduling;
import dev.segswarm.core.Segment;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An origin may give each viewer other advertisements between the same programme's parts. */
class SplicedStreamTest {
  private static final int COUNT = 40;
  private static final int BREAK_FROM = 25;
  private static final int BREAK_TO = 30;

  private final Rig rig = new Rig();

  @ParameterizedTest
  @CsvSource({
    "other, DEADLINE, 1",
    "other, DEADLINE, 20",
    "other, PRIORITY, 1",
    "other, PRIORITY, 20",
    "longer, DEADLINE, 20",
    "longer, PRIORITY, 20"
  })
  void aPeersOwnAdvertisementsStayWithItAndTheProgrammeIsStillShared(
      String ads, Scheduling peerKind, int queueLength) {
    holder(ads, peerKind);

    Client client = watch(1, queueLength);

    assertThat(rig.fetched()).containsOnly(25, 26, 27, 28, 29);
    assertThat(client.tally().counts().peersBanned()).isZero();
    assertThat(client.peers()).isOne();
  }

  @Test
  void advertisementsComeFromThePeerThatWasGivenTheSame() {
    holder("other", Scheduling.DEADLINE);
    holder("origin", Scheduling.DEADLINE);

    Client client = watch(2, 20);

    assertThat(rig.fetchedInBulk()).isEmpty();
    assertThat(client.tally().counts().spotChecks()).isLessThan(10);
  }

  private void holder(String ads, Scheduling kind) {
    Client holder = rig.client(settings -> settings.scheduling(kind).cachedSegmentsCount(COUNT));
    holder.load(IntStream.range(0, COUNT).mapToObj(n -> segment(ads, n).build()).toList());
    rig.until(() -> holder.loaded().size() == COUNT);
    rig.run(ofSeconds(1));
    rig.requests.clear();
  }

  private Client watch(int peers, int queueLength) {
    Client client = rig.client().join(peers);
    for (int first = 0; first < COUNT; first += queueLength) {
      List<Segment> queue =
          rig.due(first, queueLength, ofSeconds(8)).stream()
              .map(each -> each.toBuilder().discontinuity(stretchOf(Client.number(each))).build())
              .toList();
      client.loadAll(queue);
    }
    return client;
  }

  private static Segment.Builder segment(String ads, int number) {
    int stretch = stretchOf(number);
    return Rig.segment(stretch == 1 ? ads : "origin", number).discontinuity(stretch);
  }

  private static int stretchOf(int number) {
    return number < BREAK_FROM ? 0 : number < BREAK_TO ? 1 : 2;
  }
}
