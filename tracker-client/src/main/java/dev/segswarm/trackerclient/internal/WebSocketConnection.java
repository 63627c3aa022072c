package dev.segswarm.trackerclient.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.java_websocket.WebSocket;
import org.java_websocket.WebSocketAdapter;
import org.java_websocket.WebSocketImpl;
import org.java_websocket.exceptions.InvalidHandshakeException;
import org.java_websocket.exceptions.WebsocketNotConnectedException;
import org.java_websocket.framing.CloseFrame;
import org.java_websocket.framing.Framedata;
import org.java_websocket.handshake.HandshakeImpl1Client;
import org.java_websocket.handshake.Handshakedata;
import org.jspecify.annotations.Nullable;

/**
 * One WebSocket connection, from dialling to its end. The caller's thread reads and a second one
 * writes. It drives Java-WebSocket's protocol engine directly, because the library's own client has
 * no handshake time-out, no bound on its queue, and threads that cannot be joined.
 */
final class WebSocketConnection extends WebSocketAdapter {
  /** Far above a burst of announces and answers; a tracker this far behind is not reading. */
  static final int MAX_QUEUED_MESSAGES = 1024;

  private static final ByteBuffer END_OF_OUTPUT = ByteBuffer.allocate(0);

  private final TrackerAddress address;
  private final TrackerRoute route;
  private final SocketTiming timing;
  private final Supplier<SSLSocketFactory> tls;
  private final Runnable onOpen;
  private final Consumer<String> onText;
  private final Dialer dialer = new Dialer();
  private final WebSocketImpl engine;
  private final Liveness liveness;
  private final AtomicReference<@Nullable String> firstFailure = new AtomicReference<>();
  private volatile boolean opened;
  private volatile Socket tcp = new Socket();
  private long openedAtMillis;

  WebSocketConnection(
      TrackerAddress address,
      TrackerRoute route,
      SocketTiming timing,
      Supplier<SSLSocketFactory> tls,
      Runnable onOpen,
      Consumer<String> onText) {
    this.address = address;
    this.route = route;
    this.timing = timing;
    this.tls = tls;
    this.onOpen = onOpen;
    this.onText = onText;
    liveness = new Liveness(timing, now(), System.currentTimeMillis());
    engine = new WebSocketImpl(this, new BoundedDraft(this::record));
  }

  /**
   * Connects and reads until the connection ends, and returns why it did.
   *
   * @param failures how many connections before this one have failed in a row
   */
  String run(int failures) {
    Thread writer = null;
    try {
      Socket socket = dial(failures);
      OutputStream out = socket.getOutputStream();
      writer = new Thread(() -> write(out), Thread.currentThread().getName() + "-writer");
      writer.setDaemon(true);
      writer.start();
      var handshake = new HandshakeImpl1Client();
      handshake.setResourceDescriptor(address.target());
      handshake.put("Host", address.authority());
      route.headers().forEach(handshake::put);
      engine.startHandshake(handshake);
      socket.setSoTimeout((int) timing.tick().toMillis());
      read(socket.getInputStream());
    } catch (IOException | InvalidHandshakeException | RuntimeException e) {
      record(describe(e));
    } finally {
      hangUp(writer);
    }
    String failure = firstFailure.get();
    return failure == null ? "the tracker closed the connection" : failure;
  }

  /** How long ago the handshake succeeded; zero if it never did. */
  Duration timeOpen() {
    return opened ? Duration.ofMillis(now() - openedAtMillis) : Duration.ZERO;
  }

  void send(String text, boolean expectsReply) {
    if (engine.isOpen() && hasRoom()) {
      whileOpen(() -> engine.send(text));
      if (expectsReply) {
        liveness.expectReply(now());
      }
    }
  }

  /** Sends a close frame after the queued messages. Does not wait. */
  void close() {
    if (opened) {
      engine.close(CloseFrame.NORMAL);
    } else {
      abort("closed");
    }
  }

  private Socket dial(int failures) throws IOException {
    int timeout = (int) timing.response().toMillis();
    URI proxy = route.proxy();
    int port = proxy == null ? address.port() : HttpTunnel.portOf(proxy);
    List<InetAddress> resolved = List.of(InetAddress.getAllByName(firstHost()));
    tcp = dialer.connect(Dialer.inOrder(resolved, failures), port, timing.response());
    if (proxy != null) {
      tcp.setSoTimeout(timeout);
      HttpTunnel.open(tcp, proxy, address);
    }
    if (!address.secure()) {
      return tcp;
    }
    var socket = (SSLSocket) tls.get().createSocket(tcp, address.host(), address.port(), true);
    var parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    socket.setSoTimeout(timeout);
    socket.startHandshake();
    return socket;
  }

  /** Behind a proxy, the tracker's name is the proxy's to look up. */
  private String firstHost() {
    URI proxy = route.proxy();
    return proxy == null ? address.host() : proxy.getHost();
  }

  private void read(InputStream in) throws IOException {
    long handshakeDeadline = now() + timing.response().toMillis();
    byte[] buffer = new byte[8192];
    while (!engine.isClosing() && !engine.isClosed() && !engine.isFlushAndClose()) {
      int count;
      try {
        count = in.read(buffer);
      } catch (SocketTimeoutException tick) {
        count = 0;
      }
      if (count < 0) {
        return;
      }
      if (count > 0) {
        liveness.heard(now());
        engine.decode(ByteBuffer.wrap(buffer, 0, count));
      }
      if (opened) {
        checkLiveness();
      } else if (now() > handshakeDeadline) {
        throw new SocketTimeoutException();
      }
    }
  }

  private void checkLiveness() throws SocketTimeoutException {
    Liveness.Verdict verdict = liveness.check(now(), System.currentTimeMillis());
    if (verdict == Liveness.Verdict.PING) {
      whileOpen(engine::sendPing);
    } else if (verdict == Liveness.Verdict.DEAD) {
      throw new SocketTimeoutException();
    }
  }

  private void write(OutputStream out) {
    try {
      for (var frame = engine.outQueue.take();
          frame != END_OF_OUTPUT;
          frame = engine.outQueue.take()) {
        out.write(frame.array(), 0, frame.limit());
      }
    } catch (IOException | InterruptedException e) {
      abort(describe(e));
    }
  }

  private void hangUp(@Nullable Thread writer) {
    engine.closeConnection(CloseFrame.ABNORMAL_CLOSE, "");
    engine.outQueue.add(END_OF_OUTPUT);
    join(writer);
    closeTcp();
    join(writer);
  }

  private void join(@Nullable Thread writer) {
    try {
      if (writer != null) {
        writer.join(timing.farewell().toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean hasRoom() {
    if (engine.outQueue.size() < MAX_QUEUED_MESSAGES) {
      return true;
    }
    abort("the tracker stopped reading: " + MAX_QUEUED_MESSAGES + " messages were waiting");
    return false;
  }

  private void whileOpen(Runnable send) {
    try {
      send.run();
    } catch (WebsocketNotConnectedException closedMeanwhile) {
      // The reader reports the end of the connection, and requests are dropped until the next.
    }
  }

  private void record(String failure) {
    firstFailure.compareAndSet(null, failure);
  }

  private void abort(String failure) {
    record(failure);
    closeTcp();
  }

  /**
   * Closes the TCP socket directly, because closing the TLS socket would wait for a blocked writer.
   */
  private void closeTcp() {
    dialer.close();
  }

  private String describe(Exception e) {
    if (e instanceof UnknownHostException) {
      return "unknown host " + firstHost();
    }
    if (e instanceof SocketTimeoutException) {
      return "no response within " + timing.response().toMillis() + " ms";
    }
    String message = e.getMessage() == null ? e.getClass().getSimpleName() : e.getMessage();
    return e instanceof SSLException ? "TLS failed: " + message : message;
  }

  private static long now() {
    return System.nanoTime() / 1_000_000;
  }

  @Override
  public void onWebsocketOpen(WebSocket socket, Handshakedata handshake) {
    openedAtMillis = now();
    opened = true;
    onOpen.run();
  }

  @Override
  public void onWebsocketMessage(WebSocket socket, String text) {
    onText.accept(text);
  }

  /** Every message comes this way, see {@link BoundedDraft}. Bad UTF-8 spoils only itself. */
  @Override
  public void onWebsocketMessage(WebSocket socket, ByteBuffer bytes) {
    onText.accept(StandardCharsets.UTF_8.decode(bytes).toString());
  }

  @Override
  public void onWebsocketPing(WebSocket socket, Framedata ping) {
    if (hasRoom()) {
      whileOpen(() -> super.onWebsocketPing(socket, ping));
    }
  }

  @Override
  public void onWebsocketClosing(
      WebSocket socket, int code, @Nullable String reason, boolean remote) {
    if (reason != null && !reason.isEmpty()) {
      record(
          (opened ? "the connection was closed: " : "the tracker refused the connection: ")
              + reason);
    }
  }

  @Override
  public void onWebsocketError(WebSocket socket, Exception e) {
    record(describe(e));
  }

  @Override
  public void onWebsocketClose(WebSocket socket, int code, String reason, boolean remote) {}

  @Override
  public void onWebsocketCloseInitiated(WebSocket socket, int code, String reason) {}

  @Override
  public void onWriteDemand(WebSocket socket) {}

  @Override
  public InetSocketAddress getLocalSocketAddress(WebSocket socket) {
    return (InetSocketAddress) tcp.getLocalSocketAddress();
  }

  @Override
  public InetSocketAddress getRemoteSocketAddress(WebSocket socket) {
    return (InetSocketAddress) tcp.getRemoteSocketAddress();
  }
}
