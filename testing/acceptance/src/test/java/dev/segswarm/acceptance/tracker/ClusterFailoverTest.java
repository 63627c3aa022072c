package dev.segswarm.acceptance.tracker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.LoaderEvent.SegmentLoaded;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real loaders on a cluster of two {@code segswarm tracker} processes, of which one is killed. */
@Isolated
class ClusterFailoverTest {
  private static final String SWARM = "failover";

  @TempDir Path folder;
  private final List<Segment> published = new ArrayList<>();

  @Test
  void loadersOnDifferentNodesExchangeSegmentsBeforeAndAfterANodeIsKilled() throws Exception {
    int port = Ports.free();
    List<String> redisServer =
        List.of("redis-server", "--bind", Ports.LOOPBACK, "--port", "" + port, "--save", "");
    String redisUri = "redis://127.0.0.1:" + port;
    try (Server redis = Server.start(redisServer, Ports.LOOPBACK, port);
        Server doomed = Segswarm.serve("tracker", "--redis", redisUri);
        Server survivor = Segswarm.serve("tracker", "--redis", redisUri);
        var balancer = new Balancer(doomed.port(), survivor.port());
        var origin = HttpOrigin.serve(folder);
        HybridLoader source = loader(balancer.url()).requiredSegmentsPriority(10).build();
        HybridLoader early = loader(survivor.webSocketUrl()).p2pOnly(true).build()) {
      publish(origin, source);
      Patience.await("the source to join").until(() -> stat(doomed, "peers") == 1);
      assertGetsFromPeers(early);
      assertThat(List.of(stat(doomed, "peers"), stat(survivor, "peers"))).containsOnly(1L);

      doomed.close();

      publish(origin, source);
      assertGetsFromPeers(early);
      early.close();
      Patience.await("the source to move")
          .until(() -> stat(survivor, "connections") == 1 && stat(survivor, "peers") == 1);
      try (var fresh = TrackerServer.builder().port(0).redis(List.of(redisUri)).start();
          HybridLoader late = loader(fresh.url().toString()).p2pOnly(true).build()) {
        publish(origin, source);
        assertGetsFromPeers(late);
      }
    }
  }

  private static SettingsBuilder<HybridLoader> loader(String tracker) {
    return HybridLoader.builder()
        .trackerAnnounce(List.of(tracker))
        .rtcConfig(RtcConfig.withoutServers())
        .p2pOnlyTimeout(Patience.LIMIT);
  }

  private static long stat(Server node, String name) {
    return node.json("/stats.json").get(name).asLong();
  }

  /** Puts one more segment on the origin, and has the source fetch it. */
  private void publish(HttpOrigin origin, HybridLoader source) throws IOException {
    String name = published.size() + ".ts";
    byte[] bytes = new byte[200_000];
    new Random(published.size()).nextBytes(bytes);
    Files.write(folder.resolve(name), bytes);
    published.add(Segment.builder(name, origin.url("/" + name)).sequence(published.size()).build());
    source.load(published, SWARM);
    Patience.await("the source to fetch").until(() -> source.getSegment(name).isPresent());
  }

  private void assertGetsFromPeers(HybridLoader loader) throws Exception {
    Segment latest = published.get(published.size() - 1);
    var arrival = new CompletableFuture<SegmentLoaded>();
    loader.on(SegmentLoaded.class, arrival::complete);

    loader.load(List.of(latest), SWARM);

    SegmentLoaded loaded = arrival.get(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS);
    assertThat(loaded.peerId()).isPresent();
    assertThat(loaded.data().toArray()).isEqualTo(Files.readAllBytes(folder.resolve(latest.id())));
  }
}
