package dev.segswarm.transport.internal.link;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries TURN over TLS for WebRTC, which then speaks plain TCP to loopback. WebRTC's own TLS
 * trusts only a short list of roots that is built into it, and says nothing when a check fails.
 * This trusts what the JVM does. Each connection takes two threads.
 */
final class TlsTunnel implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TlsTunnel.class);
  private static final Pattern URL = Pattern.compile("turns:\\[?(.+?)]?(?::(\\d+))?(?:\\?.*)?");
  private static final int USUAL_PORT = 5349;

  /** As long as a link waits to open. */
  private static final int CONNECT_MILLIS = 12_000;

  private final String server;
  private final String host;
  private final int port;
  private final ServerSocket entrance;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final AtomicReference<String> lastFailure = new AtomicReference<>("");

  /** Takes a {@code turns:} URL in the form that {@code TurnServer} gives it. */
  TlsTunnel(String server) {
    Matcher parts = URL.matcher(server);
    if (!parts.matches()) {
      throw new IllegalArgumentException(server + " is no turns: URL");
    }
    this.server = server;
    host = parts.group(1);
    port = parts.group(2) == null ? USUAL_PORT : Integer.parseInt(parts.group(2));
    try {
      entrance = new ServerSocket(0, 0, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot listen on loopback for " + server, e);
    }
    start(this::accept);
  }

  /** What WebRTC is given in place of the server's URL. */
  String url() {
    return "turn:127.0.0.1:" + entrance.getLocalPort() + "?transport=tcp";
  }

  @Override
  public void close() {
    closeQuietly(entrance);
    sockets.forEach(TlsTunnel::closeQuietly);
  }

  private void accept() {
    try {
      while (true) {
        Socket near = entrance.accept();
        start(() -> carry(near));
      }
    } catch (IOException e) {
      warn(e);
    }
  }

  private void carry(Socket near) {
    Socket tcp = new Socket();
    sockets.addAll(List.of(near, tcp));
    try (near;
        tcp) {
      near.setTcpNoDelay(true);
      SSLSocket far = connect(tcp);
      lastFailure.set("");
      start(() -> copy(far, near, near));
      copy(near, far, tcp);
    } catch (IOException e) {
      warn(e);
    } finally {
      List.of(near, tcp).forEach(sockets::remove);
    }
  }

  private SSLSocket connect(Socket tcp) throws IOException {
    tcp.setTcpNoDelay(true);
    tcp.connect(new InetSocketAddress(host, port), CONNECT_MILLIS);
    var factory = (SSLSocketFactory) SSLSocketFactory.getDefault();
    var far = (SSLSocket) factory.createSocket(tcp, host, port, true);
    var parameters = far.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    far.setSSLParameters(parameters);
    far.setSoTimeout(CONNECT_MILLIS);
    far.startHandshake();
    far.setSoTimeout(0);
    return far;
  }

  /**
   * Closing a TLS socket would wait for a blocked writer, so the plain one beneath it is closed.
   */
  private static void copy(Socket from, Socket to, Socket toCloseAtTheEnd) {
    try (toCloseAtTheEnd) {
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException e) {
      LOG.debug("A connection to a TURN server ended: {}", e.toString());
    }
  }

  /** Every link would meet the same failure. */
  private void warn(IOException failure) {
    String reason = failure.toString();
    if (!entrance.isClosed() && !lastFailure.getAndSet(reason).equals(reason)) {
      LOG.warn("The TURN server {} cannot be used: {}", server, reason);
    }
  }

  private static void start(Runnable task) {
    Thread thread = new Thread(task, "segswarm-turns");
    thread.setDaemon(true);
    thread.start();
  }

  private static void closeQuietly(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      LOG.debug("A socket could not be closed: {}", e.toString());
    }
  }
}
