package dev.segswarm.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.RtcConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** An origin on loopback with one thread. It answers a path with the path, but "silent" never. */
final class LoaderFixture implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofMinutes(1);

  final List<HttpExchange> requests = new CopyOnWriteArrayList<>();
  private final HttpServer server;

  LoaderFixture() {
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext("/", this::answer);
    server.start();
  }

  static SettingsBuilder<HybridLoader> alone() {
    return HybridLoader.builder()
        .useP2P(false)
        .retryPolicy(RetryPolicy.defaults().withFirstByteTimeout(PATIENCE));
  }

  /** Uses WebRTC, with this origin as a tracker that never completes the handshake. */
  SettingsBuilder<HybridLoader> seekingPeers() {
    return alone()
        .useP2P(true)
        .trackerAnnounce(List.of("ws://127.0.0.1:" + address().getPort() + "/silent"))
        .rtcConfig(RtcConfig.withoutServers());
  }

  static SegmentBytes bytesOf(String id) {
    return SegmentBytes.wrap(("/" + id).getBytes(UTF_8));
  }

  static <E extends LoaderEvent> BlockingQueue<E> hear(HybridLoader loader, Class<E> type) {
    BlockingQueue<E> heard = new LinkedBlockingQueue<>();
    loader.on(type, heard::add);
    return heard;
  }

  static <E> E next(BlockingQueue<E> heard) throws InterruptedException {
    E event = heard.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    if (event == null) {
      throw new AssertionError("no event came");
    }
    return event;
  }

  InetSocketAddress address() {
    return server.getAddress();
  }

  List<Segment> segments(String... ids) {
    String base = "http://127.0.0.1:" + address().getPort() + "/";
    return Stream.of(ids).map(id -> Segment.of(id, base + id)).toList();
  }

  List<String> paths() {
    return requests.stream().map(request -> request.getRequestURI().getPath()).toList();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    requests.add(exchange);
    String path = exchange.getRequestURI().getPath();
    if (!path.equals("/silent")) {
      try (exchange) {
        exchange.sendResponseHeaders(200, path.length());
        exchange.getResponseBody().write(path.getBytes(UTF_8));
      }
    }
  }
}
