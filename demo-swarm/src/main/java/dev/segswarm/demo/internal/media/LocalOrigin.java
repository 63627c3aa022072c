package dev.segswarm.demo.internal.media;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves a broadcast over HTTP on loopback, and counts the segment bytes that it sends. */
public final class LocalOrigin implements AutoCloseable {
  private static final Pattern RANGE = Pattern.compile("bytes=(\\d{1,9})-(\\d{0,9})");

  private final HttpServer server;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(work -> new Thread(work, "segswarm-local-origin"));
  private final AtomicLong segmentBytes = new AtomicLong();
  private final Broadcast broadcast;

  public LocalOrigin(Broadcast broadcast) throws IOException {
    this.broadcast = broadcast;
    server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  /** The master playlist's URL. */
  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + Broadcast.MASTER;
  }

  public long segmentBytes() {
    return segmentBytes.get();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      // The demo's tabs play it from another port.
      exchange.getResponseHeaders().set("Access-Control-Allow-Origin", "*");
      exchange.getResponseHeaders().set("Access-Control-Expose-Headers", "Content-Range");
      String url = exchange.getRequestURI().toString();
      TimeUnit.NANOSECONDS.sleep(broadcast.holdFor(url));
      SegmentBytes body = broadcast.get(url);
      if (body == null) {
        exchange.sendResponseHeaders(404, -1);
      } else {
        send(exchange, body, url.contains(".ts"));
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  private void send(HttpExchange exchange, SegmentBytes whole, boolean segment) throws IOException {
    String type = segment ? "video/mp2t" : "application/vnd.apple.mpegurl";
    exchange.getResponseHeaders().set("Content-Type", type);
    Matcher range = RANGE.matcher(String.valueOf(exchange.getRequestHeaders().getFirst("Range")));
    SegmentBytes body = whole;
    if (range.matches()) {
      int first = Integer.parseInt(range.group(1));
      int asked = range.group(2).isEmpty() ? whole.size() : Integer.parseInt(range.group(2));
      int last = Math.min(asked, whole.size() - 1);
      if (first > last) {
        exchange.sendResponseHeaders(416, -1);
        return;
      }
      body = whole.slice(first, last + 1);
      exchange
          .getResponseHeaders()
          .set("Content-Range", "bytes " + first + "-" + last + "/" + whole.size());
    }
    exchange.sendResponseHeaders(range.matches() ? 206 : 200, body.size());
    segmentBytes.addAndGet(segment ? body.size() : 0);
    body.stream().transferTo(exchange.getResponseBody());
  }
}
