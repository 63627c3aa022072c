package dev.segswarm.trackerclient.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Ports;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DialerTest {
  private final InetAddress first = address("127.0.0.1");
  private final InetAddress second = address("127.0.0.2");
  private final List<AutoCloseable> opened = new ArrayList<>();
  private final Dialer dialer = new Dialer();

  @AfterEach
  void closeAll() throws Exception {
    dialer.close();
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  @Test
  void anAddressThatRefusesIsPassedOver() throws IOException {
    int port = listen(second, 0).getLocalPort();

    assertThat(dialer.connect(List.of(first, second), port, Patience.LIMIT).getInetAddress())
        .isEqualTo(second);
  }

  @Test
  void aSilentAddressDoesNotHoldUpTheNext() throws IOException {
    int port = listen(second, 0).getLocalPort();
    fillBacklog(listen(first, port));

    // The silent one would outlast the test's own time-out.
    assertThat(dialer.connect(List.of(first, second), port, Duration.ofHours(1)).getInetAddress())
        .isEqualTo(second);
  }

  @Test
  void ifNoAddressAcceptsTheReasonIsGiven() {
    assertThatThrownBy(() -> dialer.connect(List.of(first, second), Ports.free(), Patience.LIMIT))
        .isInstanceOf(ConnectException.class)
        .hasMessageContaining("refused");
  }

  @Test
  void familiesTakeTurnsAndEachFailureChangesTheFirst() {
    InetAddress six = address("::1");
    List<InetAddress> resolved = List.of(first, second, six);

    assertThat(Dialer.inOrder(resolved, 0)).containsExactly(first, six, second);
    assertThat(Dialer.inOrder(resolved, 1)).containsExactly(six, second, first);
    assertThat(Dialer.inOrder(resolved, 5)).containsExactly(second, first, six);
  }

  private ServerSocket listen(InetAddress address, int port) throws IOException {
    ServerSocket server = new ServerSocket(port, 1, address);
    opened.add(server);
    return server;
  }

  /** Linux leaves a connection unanswered while the server's backlog is full. */
  private void fillBacklog(ServerSocket server) {
    assertThatThrownBy(
            () -> {
              for (int i = 0; i < 10; i++) {
                Socket socket = new Socket();
                opened.add(socket);
                socket.connect(server.getLocalSocketAddress(), 200);
              }
            })
        .isInstanceOf(SocketTimeoutException.class);
  }

  private static InetAddress address(String literal) {
    return new InetSocketAddress(literal, 0).getAddress();
  }
}
