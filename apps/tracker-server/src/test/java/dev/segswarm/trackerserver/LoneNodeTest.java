package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LoneNodeTest extends TrackerContract {
  private int port;

  @BeforeEach
  void startNode() throws IOException {
    port = start(contractNode());
  }

  @Override
  int node(int index) {
    return port;
  }

  @Test
  void theHandshakeGivesTheAcceptValueOfTheStandardsExample() throws Exception {
    assertThat(dial(port).response())
        .contains("Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=");
  }

  @Test
  void pingsFragmentsAndAGoodbyeAreUnderstood() throws Exception {
    TestSocket socket = connect(port);
    byte[] announce = Messages.JSON.writeValueAsBytes(Messages.announce(swarm, socket.peerId, 0));

    socket.write(Frames.of(1, Arrays.copyOf(announce, 40)));
    socket.write(Frames.of(Frames.FINAL | 9, new byte[] {'h', 'i'}));
    socket.write(Frames.of(Frames.FINAL, Arrays.copyOfRange(announce, 40, announce.length)));

    assertThat(socket.reply().get("pong").asText()).isEqualTo("hi");
    assertThat(socket.reply().get("incomplete").asInt()).isEqualTo(1);
    socket.write(Frames.of(Frames.FINAL | 8, new byte[0]));
    assertThat(socket.end()).isEqualTo("1000");
  }

  @Test
  void nonsenseIsRefusedInAShapeThatStockClientsSurviveAndTheSocketLivesOn() throws Exception {
    TestSocket socket = join(port);

    JsonNode reply = socket.ask("{\"action\":");

    assertThat(refusal(reply)).contains("not a JSON object");
    assertThat(reply.get("action").asText()).isEqualTo("announce");
    assertThat(reply.has("info_hash")).isTrue();
    assertThat(socket.count(swarm)).isEqualTo(1);
  }

  @Test
  void theStatusPagesCountWhatHappenedAndEmptySwarmsGoAway() throws Exception {
    TestSocket first = join(port);
    TestSocket second = join(port);
    second.announce(swarm, 3);
    first.accept(first.relayed());
    second.relayed();

    assertThat(http(port, "GET /health?from=balancer HTTP/1.0"))
        .startsWith("HTTP/1.1 200")
        .endsWith("ok\n");
    assertThat(http(port, "HEAD /health HTTP/1.1")).contains("Length: 3").endsWith("\r\n\r\n");
    assertThat(http(port, "GET /metrics HTTP/1.1"))
        .contains(
            "# TYPE segswarm_tracker_peers gauge\nsegswarm_tracker_peers 2\n",
            "segswarm_tracker_announces_total 3\n",
            "segswarm_tracker_offers_total 1\n",
            "segswarm_tracker_answers_total 1\n");
    assertThat(stat(port, "swarms")).isEqualTo(1);
    first.close();
    second.close();
    await()
        .until(() -> stat(port, "swarms") + stat(port, "peers") + stat(port, "connections") == 0);
  }

  @Test
  void aLoadBalancerMayCheckWithOptions() throws Exception {
    for (String target : List.of("/", "*", "/health", "/ready")) {
      assertThat(http(port, "OPTIONS " + target + " HTTP/1.0")).startsWith("HTTP/1.1 200");
    }
    assertThat(http(port, "OPTIONS /nothing HTTP/1.0")).startsWith("HTTP/1.1 404");
  }

  @Test
  void otherRequestsGetTheirStatus() throws Exception {
    assertThat(http(port, "GET /nothing HTTP/1.1")).startsWith("HTTP/1.1 404");
    assertThat(http(port, "DELETE /health HTTP/1.1")).startsWith("HTTP/1.1 405");
    assertThat(http(port, "GET / HTTP/1.1\r\nUpgrade: websocket")).startsWith("HTTP/1.1 426");
    assertThat(http(port, "hello")).startsWith("HTTP/1.1 400");
  }
}
