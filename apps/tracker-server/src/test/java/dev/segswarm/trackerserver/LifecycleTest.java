package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.fixtures.Ports;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class LifecycleTest extends Fixture {
  static List<String> trackerThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.startsWith("segswarm-tracker") || name.startsWith("lettuce"))
        .toList();
  }

  @Test
  void stoppingSendsClientsAwayFreesThePortAndEndsAllThreads() throws Exception {
    TrackerServer server = tracker().start();
    TestSocket socket = join(server.port());
    assertThat(server.url()).hasToString("ws://127.0.0.1:" + server.port());

    server.close();
    server.close();
    server.awaitStop();

    assertThat(socket.end()).isEqualTo("1001 the tracker is stopping");
    await().until(() -> trackerThreads().isEmpty());
    assertThat(start(tracker().port(server.port()))).isEqualTo(server.port());
  }

  @Test
  void aBusyPortIsNamedAndLeavesNothingRunning() throws Exception {
    int port = keep(new ServerSocket(0)).getLocalPort();

    assertThatThrownBy(() -> tracker().port(port).start())
        .isInstanceOf(BindException.class)
        .hasMessageContaining("port " + port)
        .hasMessageContaining("in use");
    await().until(() -> trackerThreads().isEmpty());
  }

  @Test
  void aNodeStartsWithoutItsRedisAndServesItsOwnPeers() throws Exception {
    int port = start(tracker().redis(List.of("redis://127.0.0.1:" + Ports.free())));
    TestSocket first = join(port);

    connect(port).announce(swarm, 1);

    assertThat(first.relayed().has("offer")).isTrue();
    assertThat(stat(port, "redisUp")).isZero();
    closeAll();
    await().until(() -> trackerThreads().isEmpty());
  }

  @Test
  void badSettingsAreRefusedByName() {
    assertThatThrownBy(() -> tracker().port(70_000)).hasMessageContaining("port must be");
    assertThatThrownBy(() -> tracker().maxOffers(0)).hasMessageContaining("maxOffers");
    assertThatThrownBy(() -> tracker().announceInterval(Duration.ofMillis(10)))
        .hasMessageContaining("announceInterval");
    assertThatThrownBy(() -> tracker().trustedProxies(List.of("10.0.0.0/33")))
        .hasMessageContaining("10.0.0.0/33");
    assertThatThrownBy(() -> tracker().allowedOrigins(List.of("example.com")))
        .hasMessageContaining("https://example.com");
    assertThatThrownBy(() -> tracker().redis(List.of("redis://:top secret@host")))
        .hasMessageContaining("Redis URI")
        .hasMessageNotContaining("secret")
        .hasNoCause();
  }

  @Test
  void aFatalErrorStopsTheProcessWithItsReason() throws Exception {
    // Netty's first chunk of buffers needs more than this, so the first request brings an
    // OutOfMemoryError.
    var node =
        keep(
            new NodeProcess(
                List.of("-XX:MaxDirectMemorySize=1m", "-Dio.netty.allocator.numDirectArenas=1")));

    keep(new Socket(InetAddress.getLoopbackAddress(), node.port())).getOutputStream().write('G');

    assertThat(node.awaitOutput()).contains("The tracker stopped", "OutOfMemoryError");
  }
}
