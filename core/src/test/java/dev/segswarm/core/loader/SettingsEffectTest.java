package dev.segswarm.core.loader;

import static dev.segswarm.core.internal.Nanos.SECOND;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent.PieceBytesDownloaded;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.storage.MemoryStorage;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each of P2P Media Loader 0.6's settings does here. */
class SettingsEffectTest {
  private final Rig rig = new Rig();

  @Test
  void cachedSegmentExpirationDropsAllButQueuedSegments() {
    Client client = rig.holder(2, settings -> settings.cachedSegmentExpiration(ofSeconds(30)));
    client.load(Rig.queue(1, 1, 0));

    rig.run(ofSeconds(45));

    assertThat(client.loader.getSegment("s0")).isEmpty();
    assertThat(client.loader.getSegment("s1")).isPresent();
  }

  @Test
  void cachedSegmentsCountAndBytesDropTheOldest() {
    for (Client client :
        List.of(
            rig.client(s -> s.cachedSegmentsCount(3)),
            rig.client(s -> s.cachedSegmentsBytes(3L * Rig.SIZE)))) {
      IntStream.range(0, 5).forEach(n -> client.loadAll(Rig.queue(n, 1, 0)));

      assertThat(IntStream.range(0, 5).filter(n -> client.loader.getSegment("s" + n).isPresent()))
          .containsExactly(2, 3, 4);
    }
  }

  @Test
  void segmentsStorageKeepsSegmentsAndIsServedFrom() {
    SegmentStorage own = MemoryStorage.builder().build();
    own.store(new SegmentKey(Rig.SWARM, "s0", 0), Rig.bytes(0));
    Client holder = rig.client(settings -> settings.segmentsStorage(own));
    holder.loadAll(Rig.queue(1, 1, 0));

    rig.client().join(1).loadAll(Rig.queue(0, 1, 5));

    assertThat(rig.fetched()).containsExactly(1);
    assertThat(own.list(Rig.SWARM).toCompletableFuture().join()).hasSize(2);
  }

  @Test
  void requiredSegmentsPriorityDecidesWhatIsUrgent() {
    rig.holder(6);

    rig.client(settings -> settings.requiredSegmentsPriority(3))
        .join(1)
        .loadAll(Rig.queue(0, 6, 0));

    assertThat(rig.fetched()).contains(0, 1).doesNotContain(4, 5);
    rig.requests.clear();
    rig.client(s -> s.requiredSegmentsPriority(3).httpDownloadProbability(0))
        .load(Rig.queue(10, 6, 0));
    rig.run(ofSeconds(20));
    assertThat(rig.fetched()).containsExactly(10, 11, 12, 13);
  }

  @Test
  void withoutUseP2PNobodyIsContacted() {
    Client client = rig.client(settings -> settings.useP2P(false));

    client.loadAll(Rig.queue(0, 4, 0));

    assertThat(rig.network.tracker.sockets()).isZero();
    assertThat(client.host.mostLinks).isZero();
  }

  @ParameterizedTest
  @EnumSource(Scheduling.class)
  void consumeOnlyTakesAndOffersNothing(Scheduling scheduling) {
    Client giver = rig.holder(3);
    Client taker =
        rig.client(settings -> settings.consumeOnly(true).scheduling(scheduling)).join(1);
    taker.loadAll(Rig.queue(0, 3, 5));
    assertThat(rig.fetched()).isEmpty();
    giver.node.close();

    taker.load(Rig.queue(10, 5, 5));
    rig.client().join(1).loadAll(Rig.queue(0, 3, 5));

    assertThat(taker.tally().uploadedBytes()).isZero();
    assertThat(rig.fetched()).containsExactlyInAnyOrder(0, 1, 2);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void simultaneousHttpDownloadsLimitsRequests(int limit) {
    Client client = rig.client(settings -> settings.simultaneousHttpDownloads(limit));

    client.loadAll(Rig.urgent("origin", 0, 8));

    assertThat(client.host.mostRequests).isEqualTo(limit);
  }

  @Test
  void httpDownloadProbabilityAndItsIntervalSetThePace() {
    assertThat(fetchedAlone(settings -> settings.httpDownloadProbability(0))).isZero();
    assertThat(fetchedAlone(settings -> settings.httpDownloadProbability(1))).isEqualTo(10);
    assertThat(
            fetchedAlone(
                s -> s.httpDownloadProbability(1).httpDownloadProbabilityInterval(ofSeconds(5))))
        .isEqualTo(2);
    assertThat(fetchedAlone(settings -> settings.httpDownloadProbability(0.03))).isBetween(1, 8);
  }

  @Test
  void httpDownloadProbabilitySkipIfNoPeersWaitsForCompany() {
    Client client =
        rig.client(s -> s.httpDownloadProbability(1).httpDownloadProbabilitySkipIfNoPeers(true));
    client.load(Rig.queue(0, 3, 5));
    rig.run(ofSeconds(20));
    assertThat(rig.requests).isEmpty();

    rig.client().join(1);

    rig.until(() -> client.loaded().size() == 3);
  }

  @Test
  void httpDownloadMaxPriorityLeavesLaterSegmentsAlone() {
    rig.client(s -> s.httpDownloadProbability(1).httpDownloadMaxPriority(3))
        .load(Rig.queue(0, 8, 0));

    rig.run(ofSeconds(30));

    assertThat(rig.fetched()).containsExactlyInAnyOrder(0, 1, 2, 3);
  }

  @Test
  void httpFailedSegmentTimeoutPausesAFailedSegment() {
    rig.fault =
        (seen, answer) -> rig.requests.size() == 1 ? OriginServer.Answer.status(404) : answer;
    Client client = rig.client(settings -> settings.httpFailedSegmentTimeout(ofSeconds(7)));

    client.loadAll(Rig.queue(0, 1, 0));

    assertThat(rig.requests.get(1).at() - rig.requests.get(0).at())
        .isBetween(7 * SECOND, 8 * SECOND);
    LoadException error = client.errors().get(0);
    assertThat(error.code()).isEqualTo(LoadException.Code.HTTP_STATUS);
    assertThat(error.status()).hasValue(404);
    assertThat(error.willRetry()).isFalse();
  }

  @Test
  void retryPolicySetsAttemptsBackoffAndTimeouts() {
    rig.fault = (seen, answer) -> answer.with(OriginServer.Flaw.HANGS);
    RetryPolicy policy =
        RetryPolicy.defaults()
            .withAttempts(3)
            .withBackoff(ofSeconds(1))
            .withFirstByteTimeout(ofMillis(500));
    Client client = rig.client(settings -> settings.retryPolicy(policy));
    client.load(Rig.queue(0, 1, 0));

    Duration took = rig.timeUntil(() -> client.errors().size() == 3);

    assertThat(took).isEqualTo(ofMillis(500 + 1000 + 1000 + 2000 + 1500));
    assertThat(client.errors())
        .extracting(LoadException::willRetry)
        .containsExactly(true, true, false);
    assertThat(client.errors())
        .extracting(LoadException::code)
        .containsOnly(LoadException.Code.TIMEOUT);
  }

  @Test
  void httpDownloadInitialTimeoutPrefersPeersEvenForUrgentSegments() {
    rig.holder(3);

    rig.client(settings -> settings.httpDownloadInitialTimeout(ofSeconds(20)))
        .loadAll(Rig.queue(0, 3, 0));

    assertThat(rig.fetched()).isEmpty();
  }

  @Test
  void thatWaitEndsWhenTheTrackerKnowsNoPeers() {
    Client client = rig.client(settings -> settings.httpDownloadInitialTimeout(ofSeconds(20)));
    client.load(Rig.queue(0, 1, 0));

    assertThat(rig.timeUntil(() -> !rig.requests.isEmpty())).isLessThan(ofSeconds(1));
  }

  @Test
  void httpDownloadInitialTimeoutPerSegmentEndsThatWaitToo() {
    rig.holder(1);
    rig.client(
            s ->
                s.httpDownloadInitialTimeout(ofSeconds(20))
                    .httpDownloadInitialTimeoutPerSegment(ofSeconds(6)))
        .load(Rig.queue(1, 1, 0));

    assertThat(rig.timeUntil(() -> !rig.fetched().isEmpty())).isBetween(ofSeconds(6), ofSeconds(7));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void httpUseRangesFinishesWhatAPeerBegan(boolean ranges) {
    rig.holder(1, settings -> settings.scheduling(Scheduling.PRIORITY)).host.setUplink(40_000);
    Client client =
        rig.client(settings -> settings.httpUseRanges(ranges).spotChecks(false)).join(1);
    client.load(Rig.queue(0, 1, 5));
    rig.until(() -> client.tally().p2pBytes() > 0);
    long begun = client.tally().p2pBytes();

    client.loadAll(Rig.queue(0, 1, 0));

    assertThat(client.tally().httpBytes()).isEqualTo(ranges ? Rig.SIZE - begun : Rig.SIZE);
    assertThat(rig.requests.get(0).request().range())
        .isEqualTo(ranges ? ByteRange.from(begun) : null);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void simultaneousP2PDownloadsLimitsSegmentsFromPeers(int limit) {
    for (int i = 0; i < 4; i++) {
      rig.holder(4, settings -> settings.scheduling(Scheduling.PRIORITY)).host.setUplink(50_000);
    }
    Client client = rig.client(settings -> settings.simultaneousP2PDownloads(limit)).join(4);
    client.load(Rig.queue(0, 4, 5));

    rig.run(ofSeconds(3));

    assertThat(
            client.events(PieceBytesDownloaded.class).stream()
                .flatMap(piece -> piece.peerId().stream())
                .distinct())
        .hasSize(limit);
  }

  @ParameterizedTest
  @EnumSource(Scheduling.class)
  void p2pDownloadMaxPriorityLeavesLaterSegmentsAlone(Scheduling scheduling) {
    rig.holder(8);
    Client client =
        rig.client(
                s -> s.p2pDownloadMaxPriority(4).httpDownloadProbability(0).scheduling(scheduling))
            .join(1);

    client.load(Rig.queue(0, 8, 0));
    rig.run(ofSeconds(20));

    assertThat(client.loaded()).containsExactlyInAnyOrder(0, 1, 2, 3, 4);
  }

  @ParameterizedTest
  @EnumSource(Scheduling.class)
  void p2pSegmentDownloadTimeoutDropsAPeerThatDoesNotSend(Scheduling scheduling) {
    rig.client().load(List.of());
    ScriptedPeer mute = ScriptedPeer.holding(rig, scheduling, 0);
    Client client =
        rig.client(settings -> settings.p2pSegmentDownloadTimeout(ofSeconds(8))).join(2);
    client.load(Rig.queue(0, 1, 5));

    assertThat(rig.timeUntil(() -> !client.peerIds().contains(mute.id)))
        .isBetween(ofSeconds(8), ofSeconds(9));
    rig.run(ofMillis(1));
    assertThat(client.errors())
        .extracting(LoadException::code)
        .containsExactly(LoadException.Code.TIMEOUT);
  }

  @ParameterizedTest
  @EnumSource(Scheduling.class)
  void webRtcMaxMessageSizeCutsTheData(Scheduling scheduling) {
    rig.holder(1, settings -> settings.webRtcMaxMessageSize(5000).scheduling(scheduling));
    Client client = rig.client().join(1);

    client.loadAll(Rig.queue(0, 1, 5));

    assertThat(
            client.events(PieceBytesDownloaded.class).stream()
                .mapToInt(PieceBytesDownloaded::bytes)
                .max()
                .orElseThrow())
        .isBetween(4900, 5000);
  }

  @Test
  void trackerAnnounceNamesEveryTracker() {
    Client client =
        rig.client(s -> s.trackerAnnounce(List.of("ws://one.invalid", "wss://two.invalid/key?k=1")))
            .join(0);

    assertThat(client.status().trackers())
        .extracting(NodeStatus.TrackerStatus::url)
        .containsExactly("ws://one.invalid", "wss://two.invalid");
    assertThat(rig.network.tracker.sockets()).isEqualTo(2);
  }

  @Test
  void peerRequestsPerAnnounceLimitsOffers() {
    IntStream.range(0, 8).forEach(n -> rig.client().join(n));
    List<Integer> offers = new ArrayList<>();
    Client client = rig.client(settings -> settings.peerRequestsPerAnnounce(3));
    rig.network.tracker.observe(
        request -> {
          if (request instanceof TrackerRequest.Announce announce
              && announce.peerId().equals(client.id())) {
            offers.add(announce.offers().size());
          }
        });

    client.join(4);

    assertThat(Collections.max(offers)).isEqualTo(3);
  }

  @Test
  void segmentUrlBuilderGivesTheUrlOfEachAttempt() {
    AtomicInteger calls = new AtomicInteger();
    rig.fault =
        (seen, answer) -> rig.requests.size() == 1 ? OriginServer.Answer.status(503) : answer;

    rig.client(
            s -> s.segmentUrlBuilder(segment -> segment.url() + "&try=" + calls.incrementAndGet()))
        .loadAll(Rig.queue(0, 1, 0));

    assertThat(rig.requests)
        .extracting(seen -> seen.request().url().replaceAll(".*&", ""))
        .containsExactly("try=1", "try=2");
  }

  @Test
  void aSegmentUrlBuilderThatThrowsFailsTheSegmentWithItsReason() {
    Client client =
        rig.client(
            s ->
                s.segmentUrlBuilder(
                    segment -> {
                      throw new IllegalStateException("no token");
                    }));
    client.load(Rig.queue(0, 1, 0));

    rig.until(() -> !client.errors().isEmpty());

    assertThat(client.errors().get(0))
        .hasMessageContaining("segmentUrlBuilder")
        .hasRootCauseMessage("no token");
  }

  @Test
  void maxSegmentBytesFailsALargerSegmentAndDropsAPeerThatClaimsOne() {
    rig.holder(1);
    Client client = rig.client(settings -> settings.maxSegmentBytes(Rig.SIZE - 1)).join(1);

    client.load(Rig.queue(0, 1, 0));
    rig.run(ofSeconds(2));

    assertThat(client.errors())
        .extracting(LoadException::code)
        .containsExactly(LoadException.Code.LIMIT);
    assertThat(client.peers()).isZero();
  }

  private int fetchedAlone(UnaryOperator<SettingsBuilder<LoaderSettings>> settings) {
    Rig own = new Rig();
    own.client(settings).load(Rig.queue(0, 15, 2));
    own.run(ofMillis(10_500));
    return own.fetched().size();
  }
}
