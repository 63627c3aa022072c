package dev.segswarm.core.loader;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.transport.internal.wire.Frame;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Scheduling by deadline. */
class DeadlineTest {
  private final Rig rig = new Rig();

  @Test
  void aloneItFetchesInOrderAsSoonAsTheTrackerReportsAnEmptySwarm() {
    Client client = rig.client();
    client.load(rig.due(0, 5, ofSeconds(30)));

    assertThat(rig.timeUntil(() -> client.loaded().size() == 5)).isLessThan(ofSeconds(2));
    assertThat(rig.fetched()).containsExactly(0, 1, 2, 3, 4);
    assertThat(client.host.mostRequests).isOne();
  }

  @Test
  void aNewcomerFetchesOnlyWhatIsUrgentWhileItMeetsItsPeers() {
    rig.holder(6);

    rig.client().loadAll(rig.due(0, 6, Duration.ZERO));

    assertThat(rig.fetched()).containsExactly(0);
  }

  @Test
  void aSmallSwarmFetchesEachSegmentOnce() {
    List<Client> swarm = IntStream.range(0, 8).mapToObj(n -> rig.client().join(n)).toList();

    for (int number = 0; number < 40; number++) {
      List<Segment> queue = rig.due(number, 1, ofSeconds(4));
      swarm.forEach(client -> client.load(queue));
      rig.run(ofSeconds(2));
    }

    assertThat(rig.fetched()).hasSize(40).doesNotHaveDuplicates();
    for (Client client : swarm) {
      assertThat(client.loaded()).hasSize(40);
      assertThat(client.tally().httpBytes()).as("the work is shared").isLessThan(14L * Rig.SIZE);
      client.assertRightBytes();
    }
  }

  @Test
  void aPlayerThatHasJustStartedReachesFurtherAheadStepByStep() {
    rig.holder(60, settings -> settings.cachedSegmentsCount(60));
    Client client = rig.client(settings -> settings.p2pDownloadMaxPriority(60)).join(1);
    client.load(rig.due(0, 60, Duration.ZERO));

    rig.run(ofSeconds(4));
    assertThat(client.loaded()).as("the holder could have sent 50").hasSizeBetween(16, 25);
    assertThat(rig.timeUntil(() -> client.loaded().size() == 60)).isLessThan(ofSeconds(12));
    assertThat(rig.fetchedInBulk()).as("waiting sends nothing to the origin").containsExactly(0);
  }

  @Test
  void peersRelayWhileTheyReceive() {
    Client fetcher = rig.client();
    fetcher.host.setDownlink(100_000);
    Client follower = rig.client().join(0);
    fetcher.join(1).load(rig.due(0, 1, Duration.ZERO));
    rig.run(ofMillis(200));

    follower.load(rig.due(0, 1, ofSeconds(10)));
    rig.until(() -> follower.tally().p2pBytes() > 0);

    assertThat(fetcher.loaded()).isEmpty();
    rig.until(() -> !follower.loaded().isEmpty());
    assertThat(rig.fetched()).containsExactly(0);
  }

  @Test
  void oneSegmentComesFromSeveralPeersAtOnce() {
    List<Client> holders = IntStream.range(0, 3).mapToObj(n -> rig.holder(1)).toList();
    holders.forEach(holder -> holder.host.setUplink(100_000));

    rig.client().join(3).loadAll(rig.due(0, 1, ofSeconds(10)));

    assertThat(holders).allMatch(holder -> holder.tally().uploadedBytes() > 0);
  }

  @ParameterizedTest
  @EnumSource(Scheduling.class)
  void theOriginFinishesInTimeWhatASlowPeerBegan(Scheduling peerKind) {
    rig.holder(1, settings -> settings.scheduling(peerKind)).host.setUplink(33_000);
    Client client = rig.client(settings -> settings.maxReserve(Duration.ZERO)).join(1);
    client.load(rig.due(0, 1, ofSeconds(4)));

    assertThat(rig.timeUntil(() -> !client.loaded().isEmpty()))
        .isBetween(ofSeconds(2), ofSeconds(4));
    assertThat(client.tally().httpBytes()).isBetween(1024L, Rig.SIZE - 60_000L);
    client.assertRightBytes();
  }

  @ParameterizedTest
  @EnumSource(Scheduling.class)
  void aSilentSourceIsReplacedAfterTwoSecondsHoweverFarTheDeadline(Scheduling peerKind) {
    ScriptedPeer.holding(rig, peerKind, 0);
    Client client = rig.client().join(1);
    client.load(rig.due(0, 1, ofMinutes(1)));

    assertThat(rig.timeUntil(() -> !client.loaded().isEmpty()))
        .isBetween(ofSeconds(2), ofSeconds(4));
  }

  @Test
  void aPeerThatVanishesDelaysOneSegmentAndNoMore() {
    Client holder = rig.holder(10);
    Client client = rig.client().join(1);
    holder.host.setOnline(false);
    client.load(rig.due(0, 10, ofMinutes(1)));

    assertThat(rig.timeUntil(() -> client.loaded().size() == 10)).isLessThan(ofSeconds(4));
  }

  @Test
  void aPeerThatPromisesAndDoesNotFetchLosesItsRank() {
    ScriptedPeer idler = ScriptedPeer.segswarm(rig);
    idler.onFrame =
        (end, frame) -> {
          if (frame instanceof Frame.Wants wants) {
            wants.numbers().forEach(number -> end.say(new Frame.Have(number, 0, 0, true)));
          }
        };
    Client client = rig.client().join(1);
    client.loadAll(rig.due(0, 1, ofMinutes(1)));
    client.load(rig.due(1, 1, ofMinutes(1)));

    assertThat(rig.timeUntil(() -> client.loaded().size() == 2)).isLessThan(ofMillis(500));
  }

  @Test
  void aPeerThatWinsElectionsAndStaysQuietLosesItsRank() {
    ScriptedPeer idler = ScriptedPeer.segswarm(rig);
    Client client = rig.client().join(1);
    idler.end().say(new Frame.Wants(List.of(), 0, 64, 1000));
    List<Duration> waits = new ArrayList<>();

    for (int number = 0; number < 30; number++) {
      client.load(rig.due(number, 1, ofSeconds(7)));
      waits.add(rig.timeUntil(() -> rig.fetched().size() > waits.size()));
      rig.run(ofSeconds(1));
    }

    assertThat(waits).filteredOn(wait -> wait.toMillis() > 300).hasSize(2);
  }

  @Test
  void aLateSegmentComesFromANearPeerThatIsFasterThanTheOrigin() {
    Rig near =
        new Rig(
            1, new NetworkConditions(2 * MILLI, 2 * MILLI, 0, 40 * MILLI, 40 * MILLI, 1_000_000));
    near.holder(1).host.setUplink(50_000_000);
    Client client = near.client().join(1);
    client.host.setDownlink(50_000_000);

    client.loadAll(near.due(0, 1, Duration.ZERO));

    assertThat(near.fetched()).isEmpty();
  }

  @Test
  void theNeededSegmentGoesBeforeAPrefetch() {
    Client client = rig.client();
    client.host.setDownlink(130_000);
    client.loadAll(rig.due(0, 1, Duration.ZERO));
    List<Segment> later = rig.due(10, 3, ofSeconds(30));
    client.load(later);
    rig.run(ofMillis(500));

    client.load(Stream.concat(rig.due(5, 1, Duration.ZERO).stream(), later.stream()).toList());

    Duration alone = Duration.ofNanos(Nanos.toMove(Rig.SIZE, 130_000));
    assertThat(rig.timeUntil(() -> client.loaded().contains(5))).isLessThan(alone.plusMillis(400));
    rig.until(() -> client.loaded().size() == 5);
    assertThat(client.tally().httpBytes()).as("the prefetch resumed").isEqualTo(5L * Rig.SIZE);
  }

  @ParameterizedTest
  @EnumSource(
      value = OriginServer.Flaw.class,
      names = {"HANGS", "BREAKS", "STALLS", "NO_LENGTH"})
  void aFlawedResponseIsResumedWithoutLosingBytes(OriginServer.Flaw flaw) {
    rig.fault = (seen, answer) -> rig.requests.size() == 1 ? answer.with(flaw) : answer;
    Client client = rig.client();

    client.loadAll(rig.due(0, 1, Duration.ZERO));

    boolean brokeOff = flaw == OriginServer.Flaw.BREAKS || flaw == OriginServer.Flaw.STALLS;
    assertThat(client.tally().httpBytes())
        .as("with the bytes that are compared")
        .isEqualTo(Rig.SIZE + (brokeOff ? 512 : 0));
    assertThat(client.errors()).allMatch(LoadException::willRetry);
  }

  @Test
  void segmentsAreSharedThoughTheOriginIgnoresRanges() {
    rig.fault = (seen, answer) -> answer.with(OriginServer.Flaw.IGNORES_RANGE);
    rig.holder(20);
    Client client = rig.client().join(1);

    client.loadAll(rig.due(0, 20, ofSeconds(5)));

    assertThat(client.host.originBytes).isLessThanOrEqualTo(Rig.SIZE);
    assertThat(client.status().originIgnoresRanges()).isTrue();
  }

  @Test
  void peersThatWereVouchedForCarryAViewerThroughAnOriginOutage() {
    rig.holder(5);
    Client client = rig.client().join(1);
    client.loadAll(rig.due(0, 1, ofSeconds(5)));
    rig.fault = (seen, answer) -> OriginServer.Answer.status(503);

    client.loadAll(rig.due(1, 2, Duration.ZERO));

    assertThat(client.errors()).allMatch(LoadException::willRetry);
  }

  @Test
  void p2pOnlyFailsASegmentThatNoPeerHasAfterTheStatedTime() {
    rig.holder(1);
    Client client =
        rig.client(settings -> settings.p2pOnly(true).p2pOnlyTimeout(ofSeconds(3))).join(1);
    client.loadAll(rig.due(0, 1, Duration.ZERO));
    client.load(rig.due(1, 1, Duration.ZERO));

    assertThat(rig.timeUntil(() -> !client.errors().isEmpty())).isEqualTo(ofSeconds(3));
    assertThat(client.errors().get(0))
        .hasMessage("no peer sent segment s1 within 3000 ms, and p2pOnly forbids the origin");
    assertThat(rig.requests).isEmpty();

    client.node.setP2pOnly(false);
    rig.until(() -> client.loaded().contains(1));
  }
}
