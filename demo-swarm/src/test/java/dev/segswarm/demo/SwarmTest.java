package dev.segswarm.demo;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.SwarmStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SwarmTest {
  private static final int SEGMENT = 500_000;

  @Test
  void aViewerTakesAllButItsFirstSegmentsFromASeeder() {
    try (var swarm = Swarm.simulated(1).stream(TestStream.vod(30, SEGMENT))) {
      swarm.seeder();
      swarm.runFor(ofSeconds(10));
      var viewer = swarm.viewer();
      swarm.runUntil(viewer::finished);

      assertThat(viewer.played()).isEqualTo(ofSeconds(60));
      assertThat(viewer.stalls()).isZero();
      assertThat(viewer.wrongSegments()).isZero();
      assertThat(viewer.bytesFromOrigin()).isLessThan(3L * SEGMENT);
    }
  }

  @Test
  void waitingForASimulatedSwarmFailsAndSaysToRunIt() {
    try (var swarm = Swarm.simulated(1).stream(TestStream.vod(3, SEGMENT))) {
      var opening = SwarmStream.open(swarm.node(settings -> {}).node(), swarm.streamUrl());

      assertThatThrownBy(opening::join)
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContaining("run the swarm");
      assertThatThrownBy(opening.thenApply(SwarmStream::tracks)::get)
          .hasMessageContaining("run the swarm");
      assertThatThrownBy(() -> opening.get(1, TimeUnit.HOURS))
          .hasMessageContaining("run the swarm");

      swarm.runUntil(opening::isDone);
      SwarmStream stream = opening.join();
      var first = stream.segments(stream.selected(MediaTrack.Kind.VIDEO).orElseThrow()).get(0);
      assertThatThrownBy(stream.stream(first)::read).hasMessageContaining("run the swarm");
      var reader = stream.reader(MediaTrack.Kind.VIDEO);
      assertThatThrownBy(reader.asInputStream()::read).hasMessageContaining("run the swarm");
    }
  }

  @Test
  void theOriginFinishesWhatASlowPeerBegan() {
    try (var swarm = Swarm.simulated(2).stream(TestStream.vod(10, SEGMENT))) {
      swarm.seeder().uplink(600_000);
      swarm.runFor(ofSeconds(10));
      var viewer = swarm.viewer();
      swarm.runUntil(viewer::finished);

      assertThat(viewer.stalls()).isZero();
      assertThat(viewer.bytesFromPeers()).isGreaterThan(SEGMENT);
      assertThat(viewer.bytesFromPeers() + viewer.bytesFromOrigin())
          .isBetween(10L * SEGMENT, 10L * SEGMENT * 105 / 100);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void liveViewersDrawOneCopyOfEachSegment(long seed) {
    try (var swarm = Swarm.simulated(seed).stream(TestStream.live(SEGMENT))) {
      for (int i = 0; i < 8; i++) {
        swarm.viewer();
        swarm.runFor(Duration.ofMillis(1500));
      }
      swarm.runFor(ofSeconds(8));
      long before = swarm.originBytes();
      swarm.runFor(ofSeconds(60));

      assertThat((swarm.originBytes() - before) / (30.0 * SEGMENT)).isBetween(0.96, 1.1);
      assertThat(swarm.members()).allMatch(viewer -> viewer.stalls() == 0);
    }
  }

  @Test
  void viewersWithoutAnUplinkWaitForTheirPeersAtTheLiveEdge() {
    try (var swarm = Swarm.simulated(1).stream(TestStream.live(SEGMENT))) {
      swarm.viewer();
      swarm.viewer();
      var taker = swarm.viewer(settings -> settings.consumeOnly(true));
      swarm.runFor(ofSeconds(10));
      long before = taker.bytesFromOrigin();
      swarm.runFor(ofSeconds(40));

      assertThat(taker.bytesFromOrigin() - before).isLessThan(SEGMENT / 10);
      assertThat(taker.bytesUploaded()).isZero();
      assertThat(taker.stalls()).isZero();
    }
  }

  @Test
  void nobodyStallsWhenHalfTheSwarmVanishes() {
    try (var swarm = Swarm.simulated(1).stream(TestStream.live(SEGMENT))) {
      List<Member> viewers = Stream.generate(swarm::viewer).limit(10).toList();
      swarm.runFor(Duration.ofMillis(20_400));
      viewers.subList(0, 5).forEach(Member::vanish);
      swarm.runFor(ofSeconds(30));

      assertThat(swarm.members()).hasSize(5).allMatch(v -> v.stalls() == 0 && v.peers() == 4);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aloneOnANarrowLinkAViewerStallsNoMoreThanOverPlainHttp(boolean live) {
    TestStream stream = live ? TestStream.live(SEGMENT) : TestStream.vod(60, SEGMENT);
    try (var swarm = Swarm.simulated(1).stream(stream)) {
      var viewer = swarm.viewer().downlink(2_600_000);
      swarm.runFor(ofSeconds(100));

      // Fetched one after the other, the segments would never be late.
      assertThat(viewer.stalls()).isZero();
      assertThat(viewer.played()).isGreaterThan(ofSeconds(97));
    }
  }

  @Test
  void aSeekMovesTheQueueAtOnce() {
    try (var swarm = Swarm.simulated(1).stream(TestStream.vod(500, SEGMENT))) {
      var viewer = swarm.viewer();
      swarm.runFor(ofSeconds(5));
      viewer.seek(ofSeconds(990));
      swarm.runUntil(viewer::finished, ofSeconds(12));

      assertThat(viewer.wrongSegments()).isZero();
      assertThat(viewer.bytesFromOrigin()).isLessThan(40L * SEGMENT);
    }
  }

  @Test
  void misuseIsExplained() {
    try (var swarm = Swarm.simulated(1)) {
      assertThatThrownBy(swarm::viewer).hasMessageContaining("stream(...) first");
      swarm.stream(TestStream.live(SEGMENT));
      assertThatThrownBy(() -> swarm.runUntil(() -> false, ofSeconds(3)))
          .isInstanceOf(AssertionError.class)
          .hasMessageContaining("within 3 s");
    }
  }
}
