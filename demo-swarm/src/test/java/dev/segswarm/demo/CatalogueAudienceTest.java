package dev.segswarm.demo;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.Traffic;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.Ladder;
import dev.segswarm.demo.internal.media.Player;
import dev.segswarm.demo.internal.media.PlayerSettings;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.player.Seeder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Viewers of a catalogue that is far larger than its seeder's store, on virtual time. */
class CatalogueAudienceTest {
  private static final int TITLES = 100;
  private static final int VIEWERS = 20;
  private static final double SERVER = 125_000_000;
  private static final double HOME = 2_500_000;

  private final SimulatedNetwork network = new SimulatedNetwork(1, NetworkConditions.EVEN);

  @Test
  void theyGetNineTenthsFromTheSeederAndNoneStalls() {
    List<StreamContent> video =
        IntStream.of(25_000, 50_000, 100_000)
            .mapToObj(bytes -> StreamContent.noise(200, 2 * Nanos.SECOND, 1, bytes))
            .toList();
    Broadcast broadcast = new Broadcast(new Ladder(video, null), network.loop::nanoTime);
    network.serve(broadcast);
    LoaderSettings cache = LoaderSettings.builder().cachedSegmentsBytes(100_000_000).build();
    Seeder.start(
        network.start(network.host(SERVER, SERVER), cache),
        IntStream.range(0, TITLES).mapToObj(CatalogueAudienceTest::url).toList());
    network.loop.runFor(ofSeconds(20));

    List<SwarmNode> nodes = new ArrayList<>();
    List<Player> players = new ArrayList<>();
    for (int i = 0; i < VIEWERS; i++) {
      SwarmNode node =
          network.start(
              network.host(HOME, HOME), LoaderSettings.builder().consumeOnly(true).build());
      // Ranks that are even on a logarithmic scale follow Zipf's law.
      int rank = (int) Math.pow(TITLES, (i * 7 % VIEWERS + 0.5) / VIEWERS);
      Player player =
          new Player(
              node, url(TITLES - rank), broadcast, PlayerSettings.usual(broadcast.programme()));
      player.start(part -> {});
      nodes.add(node);
      players.add(player);
      network.loop.runFor(Duration.ofMillis(200));
    }
    network.loop.runFor(ofSeconds(30));
    long fromPeers = -sum(nodes, Traffic::p2pBytes);
    long fromOrigin = -sum(nodes, Traffic::httpBytes);
    network.loop.runFor(ofSeconds(60));
    fromPeers += sum(nodes, Traffic::p2pBytes);
    fromOrigin += sum(nodes, Traffic::httpBytes);

    assertThat((double) fromPeers / (fromPeers + fromOrigin)).isGreaterThan(0.9);
    assertThat(players)
        .map(Player::figures)
        .allMatch(
            played ->
                played.segments() > 45 && played.stalls() == 0 && played.wrongSegments() == 0);
  }

  private static String url(int title) {
    return "http://origin.invalid/title" + title + Broadcast.MASTER;
  }

  private static long sum(List<SwarmNode> nodes, ToLongFunction<Traffic> bytes) {
    return nodes.stream().map(SwarmNode::traffic).mapToLong(bytes).sum();
  }
}
