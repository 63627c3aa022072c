package dev.segswarm.player.offline;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.ToIntFunction;

/** An origin that has the {@link Samples}, and at any other path bytes that follow from it. */
final class Publisher implements AutoCloseable {
  static final int SEGMENT_BYTES = 300;

  /** In place of a status: no answer until the origin closes. */
  static final int SILENCE = -1;

  final List<String> requests = new CopyOnWriteArrayList<>();
  private final Map<String, byte[]> files = new ConcurrentHashMap<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final CountDownLatch closed = new CountDownLatch(1);
  private final HttpServer server;
  private volatile ToIntFunction<String> status = path -> 200;

  Publisher() {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    Samples.ALL.forEach(this::put);
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.setExecutor(threads);
    server.createContext("/", this::answer);
    server.start();
  }

  static byte[] media(String path) {
    byte[] bytes = new byte[path.endsWith(".key") ? 16 : SEGMENT_BYTES];
    new Random(path.hashCode()).nextBytes(bytes);
    return bytes;
  }

  String url(String path) {
    return "http://127.0.0.1:" + server.getAddress().getPort() + path;
  }

  String put(String path, String text) {
    return put(path, text.getBytes(UTF_8));
  }

  String put(String path, byte[] bytes) {
    files.put(path, bytes);
    return path;
  }

  /** Decides the status of each path from now on, and forgets the requests so far. */
  void answer(ToIntFunction<String> statusOfPath) {
    status = statusOfPath;
    requests.clear();
  }

  List<String> segmentRequests() {
    return requests.stream().filter(path -> path.matches(".*(\\.ts|\\.m4s|\\.vtt|\\))")).toList();
  }

  @Override
  public void close() {
    closed.countDown();
    server.stop(0);
    threads.shutdownNow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      String path = exchange.getRequestURI().getPath();
      int code = status.applyAsInt(path);
      requests.add(path);
      if (code == SILENCE) {
        closed.await();
      } else if (code != 200) {
        exchange.sendResponseHeaders(code, -1);
      } else {
        send(exchange, files.getOrDefault(path, media(path)));
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private static void send(HttpExchange exchange, byte[] whole) throws IOException {
    String range = exchange.getRequestHeaders().getFirst("Range");
    byte[] body = whole;
    if (range != null) {
      String[] ends = range.substring("bytes=".length()).split("-");
      int first = Integer.parseInt(ends[0]);
      int last = Math.min(whole.length - 1, ends.length > 1 ? Integer.parseInt(ends[1]) : 1 << 30);
      body = Arrays.copyOfRange(whole, first, last + 1);
      exchange
          .getResponseHeaders()
          .set("Content-Range", "bytes " + first + "-" + last + "/" + whole.length);
    }
    exchange.sendResponseHeaders(range == null ? 200 : 206, body.length);
    exchange.getResponseBody().write(body);
  }
}
