package dev.segswarm.core.loader;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.sim.OriginServer;
import java.time.Duration;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** One number may stand for other bytes at a peer, or at the origin a moment later. */
class SameBytesTest {
  private static final int COUNT = 30;
  private static final int ODD = 25;

  private final Rig rig = new Rig();

  @Test
  void aCheckedPeersSegmentWithAnotherTagIsNotTakenUnseen() {
    holder(n -> n == ODD ? Rig.segment("other", n).contentTag(7) : Rig.segment(n).contentTag(1));

    Client client = watch();

    assertThat(rig.fetched()).contains(ODD).allMatch(number -> number >= ODD);
    assertThat(client.tally().counts().peersBanned()).isZero();
  }

  @Test
  void otherTagsOnTheSameBytesCostOnlySamples() {
    holder(n -> Rig.segment(n).contentTag(7));

    Client client = watch();

    assertThat(rig.fetched()).isEmpty();
    assertThat(client.tally().counts().spotChecks()).isBetween((long) COUNT, 2L * COUNT);
  }

  @Test
  void aPeerWithoutTagsIsCheckedLikeOneWithOurs() {
    holder(Rig::segment);

    Client client = watch();

    assertThat(rig.fetched()).isEmpty();
    assertThat(client.tally().counts().spotChecks()).isLessThan(10);
  }

  @Test
  void aResponseThatBrokeOffIsNotJoinedToAnotherFile() {
    rig.fault =
        (seen, answer) ->
            rig.requests.size() == 1
                ? OriginServer.Answer.of(Rig.bytes(99)).with(OriginServer.Flaw.BREAKS)
                : answer;
    Client client = rig.client();

    client.loadAll(rig.due(0, 1, Duration.ZERO));

    assertThat(rig.requests).as("the start, the rest, and the whole").hasSize(3);
  }

  private void holder(IntFunction<Segment.Builder> segments) {
    Client holder = rig.client(settings -> settings.cachedSegmentsCount(COUNT));
    holder.load(IntStream.range(0, COUNT).mapToObj(n -> segments.apply(n).build()).toList());
    rig.until(() -> holder.loaded().size() == COUNT);
    rig.run(ofSeconds(1));
    rig.requests.clear();
  }

  /** The client compares each segment that it loads with the origin's. */
  private Client watch() {
    Client client = rig.client().join(1);
    for (int first = 0; first < COUNT; first += 10) {
      List<Segment> queue = rig.due(first, 10, ofSeconds(8));
      client.loadAll(queue.stream().map(each -> each.toBuilder().contentTag(1).build()).toList());
    }
    return client;
  }
}
