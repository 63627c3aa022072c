package dev.segswarm.trackerclient.internal;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Opens one TCP connection to whichever of a host's addresses accepts first, as browsers do (RFC
 * 8305). An address that refuses costs no time, and one that is silent costs a quarter of a second.
 */
final class Dialer {
  /** The head start that each address gets over the next, as RFC 8305 recommends. */
  private static final long HEAD_START_MILLIS = 250;

  private final List<Socket> sockets = new ArrayList<>();
  private @Nullable Socket winner;
  private @Nullable IOException firstFailure;
  private int pending;
  private boolean closed;

  /**
   * The order in which to try addresses: IPv4 and IPv6 in turns.
   *
   * @param failures how many connections in a row have failed. Each moves another address to the
   *     front, since an address may accept connections and yet have no tracker behind it.
   */
  static List<InetAddress> inOrder(List<InetAddress> resolved, int failures) {
    boolean sixFirst = resolved.get(0) instanceof Inet6Address;
    Map<Boolean, List<InetAddress>> families =
        resolved.stream().collect(Collectors.partitioningBy(each -> each instanceof Inet6Address));
    List<InetAddress> order = new ArrayList<>();
    for (int i = 0; i < resolved.size(); i++) {
      for (boolean six : List.of(sixFirst, !sixFirst)) {
        Objects.requireNonNull(families.get(six)).stream()
            .skip(i)
            .findFirst()
            .ifPresent(order::add);
      }
    }
    Collections.rotate(order, -(failures % order.size()));
    return order;
  }

  /** Blocks until one address has accepted, or throws the first failure once all have failed. */
  synchronized Socket connect(List<InetAddress> addresses, int port, Duration timeout)
      throws IOException {
    try {
      for (int i = 0; i < addresses.size() && isUndecided(); i++) {
        attempt(new InetSocketAddress(addresses.get(i), port), (int) timeout.toMillis());
        awaitOutcome(i < addresses.size() - 1 ? HEAD_START_MILLIS : 2 * timeout.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } finally {
      sockets.stream().filter(socket -> socket != winner).forEach(Dialer::closeQuietly);
    }
    if (winner == null) {
      throw firstFailure != null ? firstFailure : new ConnectException("no address accepted");
    }
    return winner;
  }

  /** Ends all attempts, and the connection if there is one. Any thread may call it. */
  synchronized void close() {
    closed = true;
    sockets.forEach(Dialer::closeQuietly);
    notifyAll();
  }

  private boolean isUndecided() {
    return winner == null && !closed;
  }

  private synchronized void awaitOutcome(long millis) throws InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    while (isUndecided() && pending > 0 && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
  }

  private void attempt(InetSocketAddress address, int timeoutMillis) {
    Socket socket = new Socket();
    sockets.add(socket);
    pending++;
    Runnable dial =
        () -> {
          try {
            socket.setTcpNoDelay(true);
            socket.connect(address, timeoutMillis);
            onOutcome(socket, null);
          } catch (IOException e) {
            onOutcome(socket, e);
          }
        };
    Thread thread = new Thread(dial, Thread.currentThread().getName() + "-dial");
    thread.setDaemon(true);
    thread.start();
  }

  private synchronized void onOutcome(Socket socket, @Nullable IOException failure) {
    pending--;
    if (failure == null && winner == null) {
      winner = socket;
    } else if (firstFailure == null) {
      firstFailure = failure;
    }
    notifyAll();
  }

  private static void closeQuietly(Socket socket) {
    try {
      socket.close();
    } catch (IOException e) {
      LoggerFactory.getLogger(Dialer.class).debug("A socket could not be closed: {}", e.toString());
    }
  }
}
