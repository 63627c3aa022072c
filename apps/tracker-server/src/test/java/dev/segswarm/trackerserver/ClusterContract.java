package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.trackerserver.internal.cluster.RedisSettings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Three nodes on a real Redis: the whole contract, and the faults that only a cluster has. */
abstract class ClusterContract extends TrackerContract {
  static Redis redis;
  private static final List<TrackerServer> NODES = new ArrayList<>();

  static void startCluster(Path folder, int redisServers) throws Exception {
    redis = new Redis(folder, redisServers);
    for (int i = 0; i < 3; i++) {
      NODES.add(clusterNode().start());
    }
  }

  static TrackerServer.Builder clusterNode() {
    return clusterNode(Duration.ofSeconds(10), Duration.ofSeconds(10));
  }

  static TrackerServer.Builder clusterNode(Duration lease, Duration timeout) {
    var usual = RedisSettings.of(List.of(redis.uri()));
    return contractNode().redis(new RedisSettings(usual.servers(), lease, timeout));
  }

  @AfterAll
  static void stopCluster() {
    NODES.forEach(TrackerServer::close);
    NODES.clear();
    redis.close();
  }

  @BeforeEach
  void awaitWholeCluster() {
    for (TrackerServer node : NODES) {
      await().until(() -> stat(node.port(), "redisUp") == 1);
    }
  }

  @Override
  int node(int index) {
    return NODES.get(index).port();
  }

  @Test
  void aKilledNodesPeersExpireAndItsClientsRejoinAtOnce() throws Exception {
    var doomed = keep(new NodeProcess(List.of(), redis.uri()));
    TestSocket survivor = join(node(0));
    TestSocket mover = join(doomed.port());
    crowd(doomed.port(), "192.0.2.1", 450);
    await().until(() -> survivor.count(swarm) == 452 && stat(node(1), "clusterPeers") == 452);

    doomed.close();

    assertThat(mover.end()).isEqualTo("cut");
    TestSocket moved = connect(node(1));
    assertThat(refusal(moved.ask(Messages.announce(swarm, mover.peerId, 0)))).isEmpty();
    await().until(() -> survivor.count(swarm) == 2);
    survivor.announce(swarm, 1);
    assertThat(moved.relayed().get("peer_id").asText()).isEqualTo(survivor.peerId);
    await().until(() -> stat(node(1), "clusterNodes") == 3);
  }

  @Test
  void aNodeThatStopsLeavesNothingBehind() throws Exception {
    TrackerServer leaving = keep(clusterNode().start());
    join(leaving.port());
    String keys = "*" + HexFormat.of().formatHex(swarm.getBytes(StandardCharsets.ISO_8859_1)) + "*";
    assertThat(redis.all("keys", keys)).contains(":peers", ":order");

    leaving.close();

    await().until(() -> redis.all("keys", keys).isBlank());
  }

  @Test
  void whileRedisIsDownEachNodeMatchesItsOwnAndThenTheClusterHeals() throws Exception {
    TestSocket here = join(node(0));
    TestSocket there = join(node(1));

    redis.ports().forEach(redis::kill);

    try (TestSocket neighbour = connect(node(0))) {
      assertThat(neighbour.announce(swarm, 5).get("incomplete").asInt()).isEqualTo(2);
      here.accept(here.relayed());
      assertThat(neighbour.relayed().has("answer")).isTrue();
      assertThat(stat(node(0), "redisUp")).isZero();
      assertThat(http(node(0), "GET /health HTTP/1.1")).startsWith("HTTP/1.1 200");
      assertThat(http(node(0), "GET /ready HTTP/1.1"))
          .startsWith("HTTP/1.1 503")
          .contains("redis: it is away");
    } finally {
      for (int port : redis.ports()) {
        redis.launch(port);
      }
      redis.awaitReady();
    }
    awaitHealed(here, there);
  }

  @Test
  void aRedisThatHangsDelaysAnAnnounceOnlyByTheTimeout() throws Exception {
    int port = start(clusterNode(Duration.ofSeconds(3), Duration.ofSeconds(1)));
    TestSocket here = join(port);
    TestSocket there = join(node(1));

    redis.signalAll("STOP");

    try (TestSocket neighbour = connect(port)) {
      assertThat(neighbour.announce(swarm, 5).get("incomplete").asInt()).isEqualTo(2);
      assertThat(here.relayed().get("peer_id").asText()).isEqualTo(neighbour.peerId);
    } finally {
      redis.signalAll("CONT");
    }
    awaitHealed(here, there);
  }

  @Test
  void aFullRedisCanBeJoinedAndEmptiedAndGetsThePeersThatItRefused() throws Exception {
    TestSocket leaving = join(node(0));
    TestSocket here;
    TestSocket there;
    int port;
    redis.all("config", "set", "maxmemory", "1");
    try {
      port = start(clusterNode(Duration.ofSeconds(3), Duration.ofSeconds(10)));
      assertThat(stat(port, "redisUp")).isEqualTo(1);
      here = join(port);
      there = join(node(1));
      await().until(() -> http(port, "GET /ready HTTP/1.1").contains("redis: it is full"));

      leaving.close();
      await().until(() -> here.count(swarm) == 0);
    } finally {
      redis.all("config", "set", "maxmemory", "0");
    }

    awaitHealed(here, there);
    await().until(() -> http(port, "GET /ready HTTP/1.1").startsWith("HTTP/1.1 200"));
  }

  @Test
  void dataThatRedisLosesIsPutBack() throws Exception {
    TestSocket here = join(node(0));
    TestSocket there = join(node(1));

    redis.all("flushall");

    awaitHealed(here, there);
  }

  @Test
  void trafficPerAnnounceGrowsNeitherWithTheSwarmNorWithTheNodes() throws Exception {
    TestSocket announcer = join(node(0));
    crowd(node(1), "192.0.2.1", 20);
    double small = bytesPerAnnounce(announcer);

    for (int i = 0; i < 5; i++) {
      crowd(start(clusterNode()), "192.0.2.1", 400);
    }
    double large = bytesPerAnnounce(announcer);

    assertThat(announcer.count(swarm)).isEqualTo(2021);
    // Five offers to five nodes need five envelopes where one did; a hundredfold swarm adds none.
    assertThat(large).isLessThan(small * 1.3);
  }

  private double bytesPerAnnounce(TestSocket announcer) throws Exception {
    int announces = 300;
    long before = redisBytes();
    long commandsBefore = stat(node(0), "redisCommands");
    for (int i = 0; i < announces; i++) {
      announcer.send(Messages.announce(swarm, announcer.peerId, 5));
    }
    for (int i = 0; i < announces; i++) {
      announcer.reply();
    }
    assertThat(stat(node(0), "redisCommands") - commandsBefore).isLessThan(announces * 7L);
    return (double) (redisBytes() - before) / announces;
  }

  private static long redisBytes() throws IOException {
    return redis.total("total_net_input_bytes") + redis.total("total_net_output_bytes");
  }

  /** The two are counted together again without announcing, and then complete a handshake. */
  void awaitHealed(TestSocket here, TestSocket there) throws Exception {
    await().until(() -> here.count(swarm) == 2 && there.count(swarm) == 2);
    await()
        .pollInterval(Duration.ofMillis(200))
        .until(
            () -> {
              here.announce(swarm, 5);
              for (JsonNode offer : there.drain()) {
                there.accept(offer);
              }
              return here.drain().stream().anyMatch(message -> message.has("answer"));
            });
  }
}
