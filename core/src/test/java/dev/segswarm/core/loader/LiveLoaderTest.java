package dev.segswarm.core.loader;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SettingsBuilder;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a loader does once it is told about its stream, and what it does when it is not. */
class LiveLoaderTest {
  private final Rig rig = new Rig();

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void onlyALiveSignatureExpires(boolean live) throws Exception {
    KeyPair keys = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    Client signer = rig.holder(1, settings -> settings.signingKey(keys.getPrivate()));
    Client relay = rig.client(settings -> settings.trustedKey(keys.getPublic())).join(1);
    relay.loadAll(rig.due(0, 1, ofSeconds(7)));
    signer.node.close();
    Client early = rig.client(s -> s.trustedKey(keys.getPublic()).live(live)).join(1);
    early.loadAll(rig.due(0, 1, ofSeconds(7)));
    assertThat(rig.fetched()).as("a fresh signature counts").isEmpty();
    early.node.close();

    rig.run(ofMinutes(2));
    Client late = rig.client(s -> s.trustedKey(keys.getPublic()).live(live)).join(1);
    late.loadAll(rig.due(0, 1, ofSeconds(7)));

    assertThat(late.tally().p2pBytes()).isEqualTo(live ? 0 : Rig.SIZE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aViewerThatGivesNothingLeavesALiveSegmentToThoseWhoDo(boolean live) {
    Client giver = rig.client(settings -> settings.live(live)).join(0);
    Client taker = rig.client(settings -> settings.live(live).consumeOnly(true)).join(1);

    taker.load(rig.due(0, 1, ofSeconds(20)));
    rig.run(ofSeconds(10));
    giver.load(Rig.urgent("origin", 0, 1));
    rig.until(() -> taker.loaded().size() == 1 && giver.loaded().size() == 1);

    assertThat(taker.tally().p2pBytes()).isEqualTo(live ? Rig.SIZE : 0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void onlyALiveViewerHearsOfASegmentThatItsPlaylistLacks(boolean live) {
    Client ahead = rig.holder(1, settings -> settings.live(live));
    Client behind = rig.client(settings -> settings.live(live)).join(1);
    List<Long> heard = new ArrayList<>();
    behind.loader.onNewerSegment(heard::add);
    behind.loadAll(rig.due(0, 1, ofSeconds(7)));

    ahead.loadAll(Rig.urgent("origin", 1, 1));
    rig.run(ofSeconds(1));

    assertThat(heard).isEqualTo(live ? List.of(1L) : List.of());
  }

  @Test
  void aLongerSegmentOrAHigherBitrateSendsAWaitingViewerToTheOriginSooner() {
    Duration untold = waitBeforeTheOrigin(settings -> settings);

    assertThat(waitBeforeTheOrigin(s -> s.segmentDuration(ofSeconds(2)).bitrate(0)))
        .isEqualTo(untold);
    assertThat(waitBeforeTheOrigin(s -> s.segmentDuration(ofSeconds(10)))).isLessThan(untold);
    assertThat(waitBeforeTheOrigin(s -> s.bitrate(20_000_000))).isLessThan(untold);
  }

  @Test
  void segmentsThatLeftTheWindowAreNeitherKeptNorOffered() {
    Client holder = rig.holder(4, settings -> settings.live(true));

    holder.loader.forgetBefore(2);
    rig.client(settings -> settings.live(true)).join(1).loadAll(rig.due(0, 4, ofSeconds(7)));

    assertThat(rig.fetched()).containsExactlyInAnyOrder(0, 1);
  }

  @Test
  void afterARestartTheSameNumbersAreFetchedAnewInEveryRendition() {
    Client client = rig.client(settings -> settings.live(true));
    client.loader.load(Rig.urgent("other", 0, 1), "low");
    rig.until(() -> client.loaded().size() == 1);
    client.loader.load(Rig.urgent("other", 0, 1), "high");
    rig.until(() -> client.loaded().size() == 2);
    client.events.clear();

    client.loader.restart();
    client.loader.load(Rig.urgent("origin", 0, 1), "high");
    rig.until(() -> client.loaded().size() == 1);
    client.loader.load(Rig.urgent("origin", 0, 1), "low");
    rig.until(() -> client.loaded().size() == 2);

    client.assertRightBytes();
  }

  @Test
  void aRestartAbortsTheQueue() {
    Client client = rig.client(settings -> settings.live(true).p2pOnly(true));
    client.load(rig.due(0, 2, ofSeconds(30)));

    client.loader.restart();
    rig.run(ofSeconds(1));

    assertThat(client.aborted()).containsExactly(0, 1);
  }

  @Test
  void aLiveSegmentWithoutASequenceIsRefused() {
    Client client = rig.client(settings -> settings.live(true));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> client.load(List.of(Segment.of("s0", "http://origin.invalid/s0"))))
        .withMessageContaining("needs a sequence");
  }

  @Test
  void theWindowMayMoveBeforeTheFirstLoadButNotAfterTheEnd() {
    Client client = rig.client(settings -> settings.live(true));
    client.loader.forgetBefore(5);
    client.loader.restart();
    client.loadAll(Rig.urgent("origin", 5, 1));

    client.loader.destroy();

    assertThatIllegalStateException().isThrownBy(() -> client.loader.forgetBefore(6));
    assertThatIllegalStateException().isThrownBy(client.loader::restart);
  }

  /** A live viewer that gives nothing waits for its idle neighbour until the segment is urgent. */
  private static Duration waitBeforeTheOrigin(UnaryOperator<SettingsBuilder<LoaderSettings>> told) {
    Rig rig = new Rig();
    rig.client().join(0);
    Client client = rig.client(s -> told.apply(s).live(true).consumeOnly(true));
    // The origin's speed is learnt in another rendition, so only the segment's size is a guess.
    client.loader.load(Rig.urgent("origin", 9, 1), "another");
    rig.until(() -> !client.loaded().isEmpty());
    rig.requests.clear();
    client.join(1).load(rig.due(0, 1, ofSeconds(60)));
    return rig.timeUntil(() -> !rig.fetched().isEmpty());
  }
}
