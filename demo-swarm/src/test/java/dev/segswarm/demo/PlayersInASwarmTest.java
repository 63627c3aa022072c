package dev.segswarm.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.StreamOptions;
import dev.segswarm.player.StreamSegment;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The player adapter among peers: two renditions, each held whole by another viewer. */
class PlayersInASwarmTest {
  private static final String URL = "http://origin.invalid/m.m3u8";
  private static final int SEGMENTS = 200;
  private static final int SIZE = 50_000;

  private final SimulatedNetwork network = new SimulatedNetwork(1, NetworkConditions.EVEN);
  private boolean originIsDown;

  @Test
  void aSwitchJoinsTheOtherSwarmAndLeavesTheOldPeersAfterAWhile() {
    SwarmNode node = node();
    SwarmStream stream = viewerAmongPeers(node);
    play(stream, 0, 3);
    assertThat(node.traffic().peers()).isOne();

    await(stream.select(stream.tracks().get(1)));
    play(stream, 3, 4);
    assertThat(node.traffic().peers()).as("the old peer and the new").isEqualTo(2);
    long fromOrigin = node.traffic().httpBytes();
    play(stream, 4, 40);

    assertThat(
            node.unwrap(Engine.class).status().peers().stream().map(NodeStatus.PeerStatus::swarm))
        .containsExactly("video 900 kbit/s");
    assertThat(node.traffic().httpBytes() - fromOrigin).isLessThan(SIZE);
  }

  @Test
  void aQuickSwitchBackFindsTheOldPeersStillThere() {
    SwarmNode node = node();
    SwarmStream stream = viewerAmongPeers(node);
    play(stream, 0, 3);

    await(stream.select(stream.tracks().get(1)));
    play(stream, 3, 4);
    await(stream.select(stream.tracks().get(0)));
    play(stream, 4, 10);

    assertThat(node.unwrap(Engine.class).status().counts().linksOpened()).isEqualTo(2);
  }

  @Test
  void afterASeekOnlyWhatIsNeededAtOnceComesFromTheOrigin() {
    SwarmNode node = node();
    SwarmStream stream = viewerAmongPeers(node);
    play(stream, 0, 3);
    long fromOrigin = node.traffic().httpBytes();

    stream.seek(Duration.ofSeconds(300));
    play(stream, 150, 170);

    assertThat(node.traffic().httpBytes() - fromOrigin).isLessThan(2 * SIZE);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 30})
  void aTrustedPeerCarriesAViewerThroughAnOutageOfTheOrigin(int from) {
    SwarmStream stream = viewerAmongPeers(node());
    play(stream, 0, from);
    network.loop.runFor(Duration.ofSeconds(1));

    originIsDown = true;

    for (int i = from; i < SEGMENTS; i++) {
      assertThat(await(stream.read(segment(stream, i)))).isEqualTo(bytesOf("low-" + i));
    }
  }

  private SwarmStream viewerAmongPeers(SwarmNode node) {
    network.serve(request -> answer(request.url().replaceAll(".*/", "")));
    for (int track = 0; track < 2; track++) {
      StreamOptions options =
          StreamOptions.builder().maxBitrate(track == 0 ? 300_000 : 900_000).build();
      SwarmStream holder = await(SwarmStream.open(node(), URL, options));
      for (int i = 0; i < SEGMENTS; i++) {
        await(holder.read(segment(holder, i)));
      }
    }
    return await(SwarmStream.open(node, URL));
  }

  private OriginServer.Answer answer(String name) {
    String text = "#EXTM3U\n";
    if (name.equals("m.m3u8")) {
      text +=
          "#EXT-X-STREAM-INF:BANDWIDTH=300000\nlow.m3u8\n#EXT-X-STREAM-INF:BANDWIDTH=900000\nhigh.m3u8";
    } else if (name.endsWith(".m3u8")) {
      text +=
          IntStream.range(0, SEGMENTS)
              .mapToObj(i -> "#EXTINF:2,\n" + name.replace(".m3u8", "-" + i))
              .collect(Collectors.joining("\n", "#EXT-X-TARGETDURATION:2\n", "\n#EXT-X-ENDLIST"));
    } else {
      return originIsDown ? OriginServer.Answer.status(503) : OriginServer.Answer.of(bytesOf(name));
    }
    return OriginServer.Answer.of(SegmentBytes.wrap(text.getBytes(UTF_8)));
  }

  private static SegmentBytes bytesOf(String name) {
    byte[] bytes = new byte[SIZE];
    new Random(name.hashCode()).nextBytes(bytes);
    return SegmentBytes.wrap(bytes);
  }

  private SwarmNode node() {
    LoaderSettings settings =
        LoaderSettings.builder()
            .cachedSegmentsBytes(100_000_000)
            .cachedSegmentExpiration(Duration.ofHours(1))
            .build();
    return network.start(network.host(2_500_000, 2_500_000), settings);
  }

  /** Reads at the pace of playing. */
  private void play(SwarmStream stream, int from, int to) {
    for (int i = from; i < to; i++) {
      await(stream.read(segment(stream, i)));
      network.loop.runFor(Duration.ofSeconds(2));
    }
  }

  private static StreamSegment segment(SwarmStream stream, int index) {
    return stream.segments(stream.selected(MediaTrack.Kind.VIDEO).orElseThrow()).get(index);
  }

  private <T> T await(CompletableFuture<T> future) {
    assertThat(network.loop.runUntil(future::isDone, Duration.ofMinutes(1))).isTrue();
    return future.join();
  }
}
