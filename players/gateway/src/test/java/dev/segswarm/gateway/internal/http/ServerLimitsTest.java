package dev.segswarm.gateway.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.fixtures.Patience;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Clients that stop reading. Each body is far larger than what the kernel buffers. */
@Timeout(120)
class ServerLimitsTest {
  private static final int BODY_BYTES = 16 << 20;
  private static final SegmentBytes SHARED = SegmentBytes.wrap(new byte[BODY_BYTES]);
  private static final Duration NEVER = Duration.ofDays(1);

  private final Set<String> abandoned = new CopyOnWriteArraySet<>();
  private final List<Socket> sockets = new ArrayList<>();
  private HttpServer server;

  @AfterEach
  void stop() throws IOException {
    server.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  @Test
  void whenResponsesHoldTooMuchTheLongestStalledAreClosed() throws IOException {
    start(new ServerLimits(10, 5L * BODY_BYTES / 2, NEVER, NEVER));

    List<Socket> players = List.of(ask("/own/0"), ask("/own/1"), ask("/own/2"), ask("/own/3"));

    Patience.await().until(() -> abandoned.size() >= 2);
    assertThat(abandoned).containsExactly("/own/0", "/own/1");
    assertThat(rest(players.get(2))).isEqualTo(BODY_BYTES);
    assertThat(rest(players.get(3))).isEqualTo(BODY_BYTES);
    assertThatThrownBy(() -> rest(players.get(0))).isInstanceOf(SocketException.class);
  }

  @Test
  void bytesThatResponsesShareCountOnce() throws IOException {
    start(new ServerLimits(10, BODY_BYTES, NEVER, NEVER));

    for (Socket player : List.of(ask("/shared/0"), ask("/shared/1"), ask("/shared/2"))) {
      assertThat(rest(player)).isEqualTo(BODY_BYTES);
    }
  }

  @Test
  void aLoneResponseMayBeLargerThanTheLimit() throws IOException {
    start(new ServerLimits(10, 1000, NEVER, NEVER));

    assertThat(rest(ask("/own/0"))).isEqualTo(BODY_BYTES);
  }

  @Test
  void aResponseThatMakesNoProgressIsClosed() throws IOException {
    start(new ServerLimits(10, Long.MAX_VALUE, Duration.ofMillis(200), NEVER));

    ask("/shared/0");

    Patience.await().until(() -> abandoned.contains("/shared/0"));
  }

  @Test
  void aNewConnectionTakesThePlaceOfTheLongestStalled() throws IOException {
    start(new ServerLimits(2, Long.MAX_VALUE, NEVER, Duration.ZERO));
    ask("/shared/0");
    ask("/shared/1");

    assertThat(rest(ask("/shared/2"))).isEqualTo(BODY_BYTES);
    assertThat(abandoned).contains("/shared/0").doesNotContain("/shared/1");
  }

  private void start(ServerLimits limits) throws IOException {
    Route route =
        exchange -> {
          exchange.whenAbandoned(() -> abandoned.add(exchange.path()));
          exchange.begin(200, "video/mp2t", BODY_BYTES);
          exchange.write(
              exchange.path().startsWith("/own")
                  ? SegmentBytes.wrap(new byte[BODY_BYTES])
                  : SHARED);
          exchange.end();
          return true;
        };
    server =
        new HttpServer(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            List.of(),
            limits,
            List.of(route));
  }

  /** Reads the head of the response, and nothing more. */
  private Socket ask(String path) throws IOException {
    Socket socket = new Socket();
    sockets.add(socket);
    socket.setReceiveBufferSize(16 << 10);
    socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), server.uri().getPort()));
    socket.getOutputStream().write(("GET " + path + " HTTP/1.0\r\n\r\n").getBytes(ISO_8859_1));
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      head.append((char) socket.getInputStream().readNBytes(1)[0]);
    }
    assertThat(head).startsWith("HTTP/1.1 200");
    return socket;
  }

  private static long rest(Socket socket) throws IOException {
    return socket.getInputStream().transferTo(OutputStream.nullOutputStream());
  }
}
