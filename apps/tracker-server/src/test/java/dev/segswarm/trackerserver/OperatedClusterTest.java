package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The console on several nodes, whose Redis user has just the rights that the manual lists. */
class OperatedClusterTest extends OperatorFixture {
  private Redis redis;

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void allNodesShowTheSameAndOutlastALossOfRedisData(int redisServers) throws Exception {
    startRedis(redisServers);
    int first = start(node("a"));
    TrackerServer doomed = keep(node("b").start());
    int second = doomed.port();
    TestSocket here = holder(first);
    TestSocket there = holder(second);

    announce(here, "news", 0);
    announce(there, "news", 1);
    JsonNode offer = here.relayed();
    assertThat(offer.get("info_hash").asText()).isEqualTo(swarm);
    here.send(
        Messages.answer(swarm, here.peerId, there.peerId, offer.get("offer_id").asText())
            .put("stream", "news"));
    assertThat(there.relayed().has("answer")).isTrue();
    assertThat(join(first).count(swarm)).isOne();

    send(here, report("news", 100, 0));
    send(there, report("news", 20, 3));
    patch(first, "?stream=news", "{'share':10}");
    assertThat(there.reply().get("policy")).isEqualTo(json("{'share':10.0}"));
    awaitTotal(120, 2, first, second);

    redis.all("flushall");
    int third = start(node("c"));
    awaitTotal(120, 2, first, second, third);
    await().until(() -> get(third, "policy").at("/streams/news/share").asInt() == 10);

    call(second, "DELETE /console/policy?stream=news", "");
    await().until(() -> get(first, "policy").get("streams").isEmpty());
    there.reply();
    await().until(() -> stat(second, "redisUp") == 1);
    send(there, report("news", 5, 0));
    doomed.close();
    await().until(() -> get(first, "audience").at("/total/httpBytes").asInt() == 125);
    await().until(() -> stat(first, "clusterNodes") == 2 && stat(first, "clusterPeers") == 2);
    await().until(() -> redis.all("keys", "*swarms-of*").strip().lines().count() <= 1);
    assertThat(redis.all("acl", "log")).doesNotContain("reason");
  }

  @Test
  void aNodeThatWasDownDoesNotBringBackAnOldPolicy() throws Exception {
    startRedis(1);
    int first = start(node("a"));
    try (TrackerServer second = node("b").start()) {
      patch(second.port(), "", "{'p2p':false}");
      await().until(() -> get(first, "policy").at("/all").has("p2p"));
    }
    call(first, "DELETE /console/policy", "");

    int second = start(node("b"));

    await().until(() -> get(second, "policy").get("all").isEmpty());
    assertThat(get(first, "policy").get("all")).isEmpty();
  }

  @Test
  void withoutRedisTheConsoleSaysThatItShowsOnlyAPart() throws Exception {
    startRedis(1);
    int port = start(node("a"));
    send(viewer(port, "sport"), report("sport", 7, 0));
    assertThat(get(port, "audience").get("whole").asBoolean()).isTrue();

    redis.close();

    JsonNode audience = get(port, "audience");
    assertThat(audience.get("whole").asBoolean()).isFalse();
    assertThat(audience.at("/total/httpBytes").asInt()).isEqualTo(7);
  }

  private void startRedis(int servers) throws Exception {
    redis = keep(new Redis(folder, servers));
    String manual =
        Files.readString(Path.of(System.getProperty("segswarm.root"), "docs/tracker.md"));
    Matcher rule = Pattern.compile("(?s)ACL SETUSER .*?(?=```)").matcher(manual);
    assertThat(rule.find()).isTrue();
    assertThat(redis.all(rule.group().strip().split("\\s+"))).doesNotContain("ERR");
  }

  private TrackerServer.Builder node(String name) throws IOException {
    return operated(name)
        .reportInterval(Duration.ofMinutes(1))
        .tokens(Files.writeString(folder.resolve(name + ".key"), Tokens.SECRET), List.of("news"))
        .redis(List.of("redis://segswarm:PASSWORD@127.0.0.1:" + redis.ports().get(0)));
  }

  private TestSocket holder(int port) throws Exception {
    TestSocket socket = connect(port);
    socket.ask(message("watch", "news").put("token", Tokens.valid("'stream':'news'", 600)));
    return socket;
  }

  private static void awaitTotal(int httpBytes, int viewers, int... ports) {
    for (int port : ports) {
      await()
          .untilAsserted(
              () -> {
                JsonNode total = get(port, "audience?span=day").get("total");
                assertThat(total.get("httpBytes").asInt()).isEqualTo(httpBytes);
                assertThat(total.get("viewers").asInt()).isEqualTo(viewers);
              });
    }
  }
}
