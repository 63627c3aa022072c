package dev.segswarm.trackerserver;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterEach;

/** Opens trackers and sockets for a test, and closes them after it. */
abstract class Fixture {
  final String swarm = Messages.id();
  private final List<AutoCloseable> opened = new ArrayList<>();

  @AfterEach
  void closeAll() throws Exception {
    Collections.reverse(opened);
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  <T extends AutoCloseable> T keep(T resource) {
    opened.add(resource);
    return resource;
  }

  static TrackerServer.Builder tracker() {
    return TrackerServer.builder().port(0);
  }

  int start(TrackerServer.Builder builder) throws IOException {
    return keep(builder.start()).port();
  }

  /** A socket that has asked to upgrade, and reads nothing further. */
  TestSocket dial(int port, String... headers) throws IOException {
    return keep(new TestSocket(new Socket(InetAddress.getLoopbackAddress(), port), headers));
  }

  TestSocket connect(int port, String... headers) throws IOException {
    TestSocket socket = dial(port, headers);
    assertThat(socket.response()).startsWith("HTTP/1.1 101");
    return socket.listen();
  }

  TestSocket join(int port, String... headers) throws Exception {
    TestSocket socket = connect(port, headers);
    assertThat(socket.announce(swarm, 0).has("interval")).isTrue();
    return socket;
  }

  /** The whole response to a request that is given without its last blank line. */
  static String http(int port, String request) throws IOException {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.getOutputStream().write((request + "\r\n\r\n").getBytes(StandardCharsets.US_ASCII));
      return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  static long stat(int port, String name) throws IOException {
    String body = http(port, "GET /stats.json HTTP/1.1").split("\r\n\r\n")[1];
    return Messages.parse(body).get(name).asLong();
  }

  static String refusal(JsonNode reply) {
    return reply.path("failure reason").asText();
  }
}
