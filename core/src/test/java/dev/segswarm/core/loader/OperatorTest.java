package dev.segswarm.core.loader;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.common.internal.SharingPolicy;
import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Figure;
import dev.segswarm.common.internal.ViewerReport.Obstacle;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Segment;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import java.io.IOException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node under its operator's tracker. */
class OperatorTest {
  private final Rig rig = new Rig();
  private final ScriptedOperator operator = new ScriptedOperator(rig);

  @Test
  void reportsAddUpToTheTrafficAndNameNoUrl() {
    String url = "https://cdn.invalid/a.m3u8?token=secret";
    Client first = operator.client(s -> s);
    Client second = operator.client(s -> s);
    first.loader.load(Rig.urgent("origin", 0, 4), url);
    rig.run(ofSeconds(15));
    second.loader.load(rig.due(0, 4, ofSeconds(8)), url);
    rig.until(() -> second.loaded().size() == 4);

    second.node.close();
    rig.run(ofSeconds(11));

    long samples =
        rig.requests.stream()
            .filter(Rig.Seen::isSample)
            .mapToLong(seen -> seen.request().range().length())
            .sum();
    assertThat(operator.total(Figure.HTTP_BYTES)).isEqualTo(4 * Rig.SIZE + samples);
    assertThat(operator.total(Figure.P2P_BYTES)).isEqualTo(4 * Rig.SIZE);
    assertThat(operator.total(Figure.UPLOADED_BYTES)).isEqualTo(4 * Rig.SIZE);
    assertThat(operator.reports().get(0).obstacle()).isEqualTo(Obstacle.NO_PEERS);
    assertThat(operator.reports()).allMatch(report -> report.stream().matches("[0-9a-f]{8}"));
  }

  @Test
  void theSwitchEndsAllLinksWithoutALateSegmentAndBringsThemBack() {
    Client holder = operator.client(s -> s.uploadLimit(900_000));
    holder.loadAll(Rig.urgent("origin", 0, 10));
    Client viewer = operator.client(s -> s).join(1);
    List<Segment> queue = rig.due(0, 10, ofSeconds(6));
    List<Segment> late = new ArrayList<>();
    viewer.loader.on(
        LoaderEvent.SegmentLoaded.class,
        event -> {
          if (rig.network.loop.now().isAfter(event.segment().neededBy().orElseThrow())) {
            late.add(event.segment());
          }
        });
    viewer.load(queue);
    rig.until(() -> viewer.tally().p2pBytes() > Rig.SIZE / 2);

    operator.decide(new SharingPolicy(false, null, null, null, null));
    rig.run(ofSeconds(1));
    long fromPeers = viewer.tally().p2pBytes();
    assertThat(viewer.peers() + holder.peers()).isZero();
    rig.run(ofSeconds(40));

    assertThat(viewer.loaded()).hasSize(10);
    assertThat(late).isEmpty();
    assertThat(viewer.tally().p2pBytes()).isEqualTo(fromPeers);
    assertThat(operator.reports())
        .last()
        .matches(r -> !r.inShare() && r.obstacle() == Obstacle.SWITCHED_OFF);

    operator.decide(SharingPolicy.EMPTY);
    assertThat(rig.timeUntil(() -> viewer.peers() == 1)).isLessThan(ofSeconds(10));
  }

  @Test
  void aShareTakesAboutSoManyViewersAndRaisingItOnlyAddsMore() {
    operator.decide(new SharingPolicy(null, 10.0, null, null, null));
    List<Client> all = IntStream.range(0, 200).mapToObj(i -> operator.client(s -> s)).toList();
    all.forEach(client -> client.load(Rig.urgent("origin", 0, 1)));
    rig.run(ofSeconds(12));
    List<Client> sharing = all.stream().filter(client -> client.peers() > 0).toList();

    assertThat(sharing).hasSizeBetween(10, 32);
    assertThat(operator.reports())
        .hasSize(200)
        .filteredOn(ViewerReport::inShare)
        .hasSameSizeAs(sharing);

    operator.heard.clear();
    operator.decide(new SharingPolicy(null, 25.0, null, null, null));
    rig.run(ofSeconds(10));

    assertThat(all)
        .filteredOn(client -> client.peers() > 0)
        .hasSizeBetween(35, 68)
        .containsAll(sharing);
    assertThat(operator.heard.toString()).doesNotContain("STOPPED");
  }

  @Test
  void theStricterUploadLimitHoldsAndTheNodesOwnComesBack() {
    Client client = operator.client(s -> s.uploadLimit(5000)).join(0);

    operator.decide(new SharingPolicy(null, null, 2000L, 3L, null));
    client.node.setUploadLimit(4000);
    rig.run(ofSeconds(1));
    assertThat(client.node.settings().uploadLimit()).isEqualTo(2000);
    assertThat(client.node.settings().maxUploadPeers()).isEqualTo(3);

    operator.decide(new SharingPolicy(null, null, 0L, null, null));
    rig.run(ofSeconds(1));
    assertThat(client.node.settings().consumeOnly()).isTrue();

    operator.decide(new SharingPolicy(null, null, 9000L, null, null));
    rig.run(ofSeconds(1));
    assertThat(client.node.settings().uploadLimit()).isEqualTo(4000);
    assertThat(client.node.settings().consumeOnly()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void thePolicysKeyTakesEffectWhileTheNodeRuns(boolean signed) throws Exception {
    KeyPair keys = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    rig.holder(3, s -> signed ? s.signingKey(keys.getPrivate()) : s);
    Client viewer = operator.client(s -> s).join(1);
    String key = Base64.getEncoder().encodeToString(keys.getPublic().getEncoded());

    operator.decide(new SharingPolicy(null, null, null, null, key));
    rig.run(ofSeconds(10));
    viewer.loadAll(rig.due(0, 3, ofSeconds(8)));

    assertThat(viewer.tally().p2pBytes()).isEqualTo(signed ? 3 * Rig.SIZE : 0);
  }

  @Test
  void withoutAnAnswerItPlaysOverHttpAndTellsNobodyAnything() {
    operator.answers = false;
    rig.holder(2);
    Client viewer = operator.client(s -> s.trackerAnnounce(List.of("ws://public.invalid")));

    viewer.loadAll(rig.due(0, 2, ofSeconds(8)));
    rig.run(ofSeconds(30));

    assertThat(viewer.tally().p2pBytes()).isZero();
    assertThat(operator.heard).hasSize(1).first().isInstanceOf(TrackerRequest.Watch.class);
    assertThat(operator.heardElsewhere).isEmpty();
  }

  @Test
  void anotherTrackerHearsOnlyPlainAnnouncesAndAnswers() {
    rig.holder(2);
    Client viewer =
        operator.client(s -> s.group("office").trackerAnnounce(List.of("ws://public.invalid")));

    viewer.loadAll(rig.due(0, 2, ofSeconds(8)));
    rig.run(ofSeconds(30));

    assertThat(operator.total(Figure.P2P_BYTES)).isEqualTo(2 * Rig.SIZE);
    assertThat(operator.heardElsewhere)
        .isNotEmpty()
        .hasOnlyElementsOfTypes(TrackerRequest.Announce.class, TrackerRequest.Answer.class);
  }

  @Test
  void countsFromAnOutageOfTheTrackerComeAfterIt() {
    Client viewer = operator.client(s -> s).join(0);
    rig.network.tracker.setUp(false);
    viewer.loadAll(Rig.urgent("origin", 0, 2));
    rig.run(ofMinutes(1));
    assertThat(operator.reports()).isEmpty();

    rig.network.tracker.setUp(true);
    rig.run(ofSeconds(20));

    assertThat(operator.total(Figure.HTTP_BYTES)).isEqualTo(2 * Rig.SIZE);
    assertThat(operator.reports()).allMatch(r -> r.obstacle() == Obstacle.TRACKER_UNREACHABLE);
  }

  @Test
  void aTokenIsRenewedWithoutLeavingAlsoWhenItsSourceFailsOrHangsAtTimes() {
    operator.renewIn = ofSeconds(30);
    AtomicInteger asked = new AtomicInteger();
    Function<String, CompletionStage<String>> source =
        stream ->
            switch (asked.incrementAndGet()) {
              case 2 -> CompletableFuture.failedFuture(new IOException("down"));
              case 3 -> new CompletableFuture<>();
              case 4 -> throw new IllegalStateException("broken");
              default -> CompletableFuture.completedFuture(stream + "-" + asked + "\n");
            };
    rig.holder(1);
    Client viewer = operator.client(s -> s.trackerToken(source)).join(1);

    rig.run(ofSeconds(70));

    assertThat(operator.heard(TrackerRequest.Watch.class))
        .extracting(TrackerRequest.Watch::token)
        .containsExactly("show-1", "show-1", "show-1", "show-1", "show-5");
    assertThat(viewer.events(LoaderEvent.PeerClose.class)).isEmpty();
  }

  @Test
  void aViewerWhoseTokenIsRefusedPlaysOverHttpUntilItHasAGoodOne() {
    AtomicReference<String> token = new AtomicReference<>("forged");
    operator.goodToken = "good"::equals;
    rig.holder(2);
    Client viewer =
        operator.client(s -> s.trackerToken(any -> CompletableFuture.completedFuture(token.get())));

    viewer.loadAll(rig.due(0, 2, ofSeconds(8)));
    rig.run(ofMinutes(5));

    assertThat(viewer.peers()).isZero();
    assertThat(operator.reports())
        .isNotEmpty()
        .allMatch(r -> r.obstacle() == Obstacle.TOKEN_REFUSED);
    assertThat(operator.heard(TrackerRequest.Watch.class)).hasSizeLessThan(12);
    token.set("good");
    rig.until(() -> viewer.peers() == 1);
  }

  @Test
  void settingsThatWouldProtectNothingAreRefused() {
    assertThatThrownBy(
            () -> LoaderSettings.builder().operatorTracker("wss://tracker.openwebtorrent.com/"))
        .hasMessageContaining("not a public tracker");
    assertThatThrownBy(() -> rig.client(s -> s.group("office")))
        .hasMessageContaining("operatorTracker");
    assertThatThrownBy(
            () ->
                operator.client(
                    s -> s.group("a").groupOnly(true).trackerAnnounce(List.of("ws://b.invalid"))))
        .hasMessageContaining("the only tracker");
  }
}
