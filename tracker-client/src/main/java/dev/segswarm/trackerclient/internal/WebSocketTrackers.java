package dev.segswarm.trackerclient.internal;

import java.net.URI;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.net.ssl.SSLSocketFactory;

/** Connects to real trackers over {@code ws} and {@code wss}. */
public final class WebSocketTrackers implements TrackerConnector {
  private final Function<URI, TrackerRoute> routes;
  private final SocketTiming timing;
  private final Supplier<SSLSocketFactory> tls;
  private final Set<ReconnectingSocket> sockets = new HashSet<>();
  private boolean closed;

  /** Trusts the JVM's certificate authorities. No thread starts before the first socket. */
  public WebSocketTrackers() {
    this(tracker -> TrackerRoute.DIRECT);
  }

  /** The same, with headers or a proxy for some trackers. */
  public WebSocketTrackers(Function<URI, TrackerRoute> routes) {
    this(routes, SocketTiming.DEFAULT, () -> (SSLSocketFactory) SSLSocketFactory.getDefault());
  }

  /** TLS is supplied late because loading the trust store is slow, and {@code ws} needs none. */
  WebSocketTrackers(SocketTiming timing, Supplier<SSLSocketFactory> tls) {
    this(tracker -> TrackerRoute.DIRECT, timing, tls);
  }

  WebSocketTrackers(
      Function<URI, TrackerRoute> routes, SocketTiming timing, Supplier<SSLSocketFactory> tls) {
    this.routes = routes;
    this.timing = timing;
    this.tls = tls;
  }

  /**
   * {@inheritDoc}
   *
   * @throws IllegalArgumentException if the URL is not {@code ws} or {@code wss} with a host
   */
  @Override
  public synchronized TrackerSocket connect(URI tracker, TrackerListener listener) {
    if (closed) {
      throw new IllegalStateException("The tracker connector is closed");
    }
    var socket =
        new ReconnectingSocket(
            TrackerAddress.of(tracker), routes.apply(tracker), listener, timing, tls);
    sockets.removeIf(ReconnectingSocket::hasEnded);
    sockets.add(socket);
    socket.start();
    return socket;
  }

  @Override
  public void close() {
    List<ReconnectingSocket> open;
    synchronized (this) {
      closed = true;
      open = new ArrayList<>(sockets);
      sockets.clear();
    }
    open.forEach(ReconnectingSocket::close);
    long deadline = System.nanoTime() + timing.farewell().multipliedBy(4).toNanos();
    open.forEach(socket -> socket.awaitEnd(deadline));
  }
}
