package dev.segswarm.core.internal.http;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.security.cert.X509Certificate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.StandardConstants;
import org.apache.hc.client5.http.io.HttpClientConnectionOperator;
import org.apache.hc.client5.http.io.ManagedHttpClientConnection;
import org.apache.hc.client5.http.ssl.DefaultHostnameVerifier;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.io.SocketConfig;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.util.TimeValue;
import org.jspecify.annotations.Nullable;

/**
 * Opens connections as a browser does: a host's addresses race, each with a head start on the next
 * (RFC 8305). Its sockets have no time-outs, and an interrupt closes them.
 */
final class Dialer implements HttpClientConnectionOperator {
  /** The value that RFC 8305 recommends. */
  private static final long HEAD_START_MILLIS = 250;

  @Override
  public void connect(
      ManagedHttpClientConnection connection,
      HttpHost host,
      @Nullable InetSocketAddress local,
      TimeValue timeout,
      SocketConfig config,
      HttpContext context)
      throws IOException {
    Socket socket =
        race(inTurns(InetAddress.getAllByName(host.getHostName()), host.getPort())).socket();
    connection.bind(socket);
    socket.setTcpNoDelay(true);
    if (isSecure(host)) {
      upgrade(connection, host, context);
    }
  }

  /** The JDK would neither send a name with an underscore nor check it against a certificate. */
  @Override
  public void upgrade(ManagedHttpClientConnection connection, HttpHost host, HttpContext context)
      throws IOException {
    Socket plain = connection.getSocket();
    String name = host.getHostName().replaceFirst("\\.$", "");
    SSLSocketFactory factory = (SSLSocketFactory) SSLSocketFactory.getDefault();
    SSLSocket tls = (SSLSocket) factory.createSocket(plain, name, host.getPort(), true);
    if (!name.matches("[0-9.]+|.*:.*")) {
      SSLParameters parameters = tls.getSSLParameters();
      parameters.setServerNames(
          List.of(new SNIServerName(StandardConstants.SNI_HOST_NAME, name.getBytes(US_ASCII)) {}));
      tls.setSSLParameters(parameters);
    }
    tls.startHandshake();
    new DefaultHostnameVerifier()
        .verify(name, (X509Certificate) tls.getSession().getPeerCertificates()[0]);
    connection.bind(tls, plain);
  }

  static boolean isSecure(HttpHost host) {
    return host.getSchemeName().equals("https");
  }

  /** IPv4 and IPv6 take turns, since often all addresses of one kind are out of reach. */
  private static Queue<InetSocketAddress> inTurns(InetAddress[] addresses, int port) {
    List<InetAddress> left = new ArrayList<>(List.of(addresses));
    Queue<InetSocketAddress> order = new ArrayDeque<>();
    while (!left.isEmpty()) {
      boolean six = (addresses[0] instanceof Inet6Address) == (order.size() % 2 == 0);
      InetAddress next =
          left.stream()
              .filter(one -> (one instanceof Inet6Address) == six)
              .findFirst()
              .orElse(left.get(0));
      left.remove(next);
      order.add(new InetSocketAddress(next, port));
    }
    return order;
  }

  /** The first connection that is accepted. */
  static SocketChannel race(Queue<InetSocketAddress> addresses) throws IOException {
    List<SocketChannel> trying = new ArrayList<>();
    try {
      SocketChannel winner;
      try (Selector selector = Selector.open()) {
        winner = awaitWinner(addresses, trying, selector);
      }
      winner.configureBlocking(true);
      trying.remove(winner);
      return winner;
    } finally {
      trying.forEach(Answer::closeQuietly);
    }
  }

  private static SocketChannel awaitWinner(
      Queue<InetSocketAddress> addresses, List<SocketChannel> trying, Selector selector)
      throws IOException {
    IOException failure = null;
    while (!addresses.isEmpty() || trying.stream().anyMatch(SocketChannel::isOpen)) {
      // A channel that fails closes itself, and the next address then starts at once.
      try {
        if (!addresses.isEmpty()) {
          InetSocketAddress address = addresses.remove();
          SocketChannel channel =
              SocketChannel.open(
                  address.getAddress() instanceof Inet6Address
                      ? StandardProtocolFamily.INET6
                      : StandardProtocolFamily.INET);
          trying.add(channel);
          channel.configureBlocking(false).register(selector, SelectionKey.OP_CONNECT);
          if (channel.connect(address)) {
            return channel;
          }
        }
        selector.selectedKeys().clear();
        selector.select(addresses.isEmpty() ? 0 : HEAD_START_MILLIS);
        for (SelectionKey key : selector.selectedKeys()) {
          if (key.channel() instanceof SocketChannel channel && channel.finishConnect()) {
            return channel;
          }
        }
      } catch (IOException | UnsupportedOperationException e) {
        failure = e instanceof IOException refused ? refused : failure;
      }
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException();
      }
    }
    throw failure != null ? failure : new ConnectException("no address can be used");
  }
}
