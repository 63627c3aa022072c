package dev.segswarm.trackerserver;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.segswarm.trackerserver.internal.net.SocketTiming;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** Speaks to trackers as an operator does, and as the viewers who trust it. */
abstract class OperatorFixture extends Fixture {
  static final String TOKEN = "open-sesame-0123456789";
  static final String AUTHORIZATION = "Authorization: Bearer " + TOKEN;
  static final Duration LONG = Duration.ofMinutes(5);

  @TempDir Path folder;

  /** Sweeps often, and believes loopback's reports in full. */
  TrackerServer.Builder operated(String name) {
    return tracker()
        .console(TOKEN, folder.resolve(name + ".json"))
        .trustedProxies(List.of("127.0.0.1"))
        .trustedReporters(List.of("127.0.0.1"))
        .timing(new SocketTiming(LONG, LONG, LONG, LONG, Duration.ofMillis(100)));
  }

  /** The whole response. Single quotes in the body stand for double ones. */
  static String call(int port, String methodAndPath, String body) throws IOException {
    String head = methodAndPath + " HTTP/1.1\r\n" + AUTHORIZATION + "\r\nContent-Length: ";
    return http(port, head + body.length() + "\r\n\r\n" + body.replace('\'', '"'));
  }

  static JsonNode get(int port, String path) throws IOException {
    String response = call(port, "GET /console/" + path, "");
    assertThat(response).startsWith("HTTP/1.1 200");
    return Messages.parse(response.split("\r\n\r\n", 2)[1]);
  }

  static void patch(int port, String query, String body) throws IOException {
    assertThat(call(port, "PATCH /console/policy" + query, body)).startsWith("HTTP/1.1 200");
  }

  static JsonNode json(String singleQuoted) {
    return Messages.parse(singleQuoted.replace('\'', '"'));
  }

  static ObjectNode message(String action, String stream) {
    return Messages.JSON.createObjectNode().put("action", action).put("stream", stream);
  }

  static ObjectNode report(String stream, long httpBytes, long p2pBytes) {
    return message("report", stream)
        .put("kind", "browser")
        .put("cohort", "p2p")
        .put("reason", "none")
        .put("http_bytes", httpBytes)
        .put("p2p_bytes", p2pBytes)
        .put("play_millis", 10_000);
  }

  /** A socket that watches a stream, and has read its terms. */
  TestSocket viewer(int port, String stream, String... headers) throws Exception {
    TestSocket socket = connect(port, headers);
    assertThat(socket.ask(message("watch", stream)).has("policy")).isTrue();
    return socket;
  }

  /** Sends a report, and returns once the tracker has taken it without a word. */
  void send(TestSocket socket, ObjectNode report) throws Exception {
    socket.send(report);
    assertThat(socket.ask(message("watch", report.get("stream").asText())).has("policy")).isTrue();
  }

  JsonNode announce(TestSocket socket, String stream, int offers) throws Exception {
    return socket.ask(Messages.announce(swarm, socket.peerId, offers).put("stream", stream));
  }
}
