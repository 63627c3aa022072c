package dev.segswarm.demo;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.Scheduling;
import dev.segswarm.core.internal.Engine;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A seeder among viewers, on virtual time. */
class SeederSwarmTest {
  private static final int SIZE = 20_000;

  @AutoClose private final Swarm swarm = Swarm.simulated(1);

  @ParameterizedTest
  @EnumSource
  void aStreamLargerThanTheCacheIsServedWhereItsViewersAre(Scheduling kind) {
    swarm.stream(TestStream.vod(2000, SIZE));
    Member seeder = swarm.seeder(settings -> settings.cachedSegmentsBytes(100L * SIZE));
    swarm.runFor(ofSeconds(20));
    List<Member> viewers =
        Stream.generate(() -> swarm.viewer(settings -> settings.scheduling(kind)))
            .limit(3)
            .toList();
    swarm.runFor(ofSeconds(5));
    viewers.get(1).seek(ofMinutes(20));
    viewers.get(2).seek(ofMinutes(50));

    swarm.runFor(ofMinutes(10));

    long served = 0;
    for (Member viewer : viewers) {
      assertThat(viewer.node().traffic().offload()).isGreaterThan(0.9);
      assertThat(viewer.wrongSegments()).isZero();
      served += viewer.bytesFromPeers();
    }
    assertThat(seeder.bytesFromOrigin()).isLessThan(served + 200L * SIZE);
    assertThat(seeder.node().unwrap(Engine.class).status().swarms().get(0).segmentsHeld())
        .isLessThanOrEqualTo(100);
  }

  @Test
  void theStartStaysReadyForNewcomersWhileOthersWatchOn() {
    swarm.stream(TestStream.vod(2000, SIZE));
    swarm.seeder(settings -> settings.cachedSegmentsBytes(60L * SIZE));
    Member first = taker();
    swarm.runFor(ofMinutes(10));
    first.leave();

    Member newcomer = swarm.viewer(settings -> settings.p2pOnly(true));
    swarm.runFor(ofSeconds(3));

    assertThat(newcomer.played()).isGreaterThan(ofSeconds(1));
  }

  @Test
  void aSeederThatStartsLateIsFoundByThoseWhoAreThere() {
    swarm.stream(TestStream.live(SIZE));
    List<Member> viewers = Stream.generate(() -> taker()).limit(30).toList();
    swarm.runFor(ofSeconds(40));

    Member seeder = swarm.seeder();

    swarm.runUntil(() -> seeder.peers() >= viewers.size() * 4 / 5, ofSeconds(20));
  }

  @Test
  void viewersWhoTrustOnlyItsKeyPlayALiveStreamFromIt() throws Exception {
    KeyPair keys = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    swarm.stream(TestStream.live(SIZE));
    swarm.seeder(settings -> settings.signingKey(keys.getPrivate()));
    swarm.runFor(ofSeconds(5));
    Member viewer = swarm.viewer(settings -> settings.trustedKey(keys.getPublic()));

    swarm.runFor(ofMinutes(1));

    assertThat(viewer.node().traffic().offload()).isGreaterThan(0.9);
    assertThat(viewer.stalls()).isZero();
  }

  /** A viewer that gives nothing, so that all it gets from peers is the seeder's. */
  private Member taker() {
    return swarm.viewer(settings -> settings.consumeOnly(true));
  }
}
