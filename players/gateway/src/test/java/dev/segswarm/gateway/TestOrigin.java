package dev.segswarm.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An origin on loopback. A path that was given nothing has bytes that follow from its name. */
final class TestOrigin implements AutoCloseable {
  static final int SIZE = 10_000;

  private static final Pattern RANGE = Pattern.compile("bytes=(\\d+)-(\\d*)");

  record Asked(URI url, Headers headers) {}

  final List<Asked> log = new CopyOnWriteArrayList<>();

  private final Map<String, HttpHandler> handlers = new ConcurrentHashMap<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer server;

  TestOrigin() {
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.setExecutor(threads);
    server.createContext("/", this::answer);
    server.start();
  }

  static byte[] bytesOf(String path) {
    byte[] bytes = new byte[SIZE];
    new Random(path.hashCode()).nextBytes(bytes);
    return bytes;
  }

  /** A playlist of two-second segments. An entry that starts with # is a tag. */
  static String playlist(long first, boolean ended, String... entries) {
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:2\n");
    text.append("#EXT-X-MEDIA-SEQUENCE:").append(first).append('\n');
    for (String entry : entries) {
      text.append(entry.startsWith("#") ? "" : "#EXTINF:2,\n").append(entry).append('\n');
    }
    return text + (ended ? "#EXT-X-ENDLIST\n" : "");
  }

  static void send(HttpExchange exchange, byte[] body) throws IOException {
    Matcher range = RANGE.matcher(String.valueOf(exchange.getRequestHeaders().getFirst("Range")));
    if (!range.matches()) {
      exchange.sendResponseHeaders(200, body.length);
      exchange.getResponseBody().write(body);
      return;
    }
    int first = Integer.parseInt(range.group(1));
    long last = range.group(2).isEmpty() ? body.length : Long.parseLong(range.group(2));
    int end = (int) Math.min(body.length, last + 1);
    if (first >= end) {
      exchange.sendResponseHeaders(416, -1);
      return;
    }
    String sent = "bytes " + first + "-" + (end - 1) + "/" + body.length;
    exchange.getResponseHeaders().set("Content-Range", sent);
    exchange.sendResponseHeaders(206, end - first);
    exchange.getResponseBody().write(body, first, end - first);
  }

  String host() {
    return "127.0.0.1:" + server.getAddress().getPort();
  }

  String url(String path) {
    return "http://" + host() + path;
  }

  /** Gives the path's URL, as do the other ways to fill a path. */
  String on(String path, HttpHandler handler) {
    handlers.put(path, handler);
    return url(path);
  }

  String put(String path, String text) {
    return on(path, exchange -> send(exchange, text.getBytes(UTF_8)));
  }

  String refuse(String path, int status) {
    return on(path, exchange -> exchange.sendResponseHeaders(status, -1));
  }

  String vod(String... entries) {
    return put("/v.m3u8", playlist(0, true, entries));
  }

  List<Asked> asked(String path) {
    return log.stream().filter(asked -> asked.url.getPath().equals(path)).toList();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    log.add(new Asked(exchange.getRequestURI(), exchange.getRequestHeaders()));
    handlers.getOrDefault(path, plain -> send(plain, bytesOf(path))).handle(exchange);
    exchange.close();
  }
}
