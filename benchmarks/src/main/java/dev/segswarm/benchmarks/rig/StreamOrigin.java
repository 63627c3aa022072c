package dev.segswarm.benchmarks.rig;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves a {@link SyntheticStream} over HTTP with byte ranges, and with faults if asked to. */
public final class StreamOrigin implements AutoCloseable {
  private static final Pattern SEGMENT = Pattern.compile("/(\\d+)\\.ts");
  private static final Pattern RANGE = Pattern.compile("bytes=(\\d+)-(\\d*)");
  private static final int THREADS = 24;
  private static final int SILENCE_MILLIS = 3000;

  /** What goes wrong with one response. */
  public enum Fault {
    NONE,
    UNAVAILABLE,
    CUT_SHORT,
    SILENT
  }

  private final SyntheticStream stream;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final Map<Long, Long> sent = new ConcurrentHashMap<>();
  private volatile Supplier<Fault> faults = () -> Fault.NONE;

  public StreamOrigin(SyntheticStream stream, String host) throws IOException {
    this.stream = stream;
    System.setProperty("sun.net.httpserver.nodelay", "true");
    server = HttpServer.create(new InetSocketAddress(host, 0), 512);
    server.createContext("/", this::answer);
    server.setExecutor(threads);
    server.start();
  }

  public String playlistUrl() {
    return url("stream.m3u8");
  }

  public String segmentUrl(long sequence) {
    return url(sequence + ".ts");
  }

  /** The supplier is asked once for each request. */
  public void faults(Supplier<Fault> supplier) {
    faults = supplier;
  }

  /** How many times the average segment from {@code first} up to {@code end} was sent. */
  public double copies(long first, long end) {
    double bytes = 0;
    for (long sequence = first; sequence < end; sequence++) {
      bytes += sent.getOrDefault(sequence, 0L);
    }
    return bytes / stream.segmentBytes() / (end - first);
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private String url(String file) {
    InetSocketAddress address = server.getAddress();
    return "http://" + address.getHostString() + ":" + address.getPort() + "/" + file;
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      Fault fault = faults.get();
      Matcher segment = SEGMENT.matcher(exchange.getRequestURI().getPath());
      if (fault == Fault.SILENT) {
        Thread.sleep(SILENCE_MILLIS);
      } else if (fault == Fault.UNAVAILABLE) {
        exchange.sendResponseHeaders(503, -1);
      } else if (segment.matches()) {
        sendSegment(exchange, Long.parseLong(segment.group(1)), fault == Fault.CUT_SHORT);
      } else {
        byte[] playlist = stream.playlist().getBytes(StandardCharsets.UTF_8);
        exchange.sendResponseHeaders(200, playlist.length);
        exchange.getResponseBody().write(playlist);
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private void sendSegment(HttpExchange exchange, long sequence, boolean cut) throws IOException {
    ByteBuffer body = stream.segment(sequence);
    int size = body.remaining();
    Matcher range = RANGE.matcher(String.valueOf(exchange.getRequestHeaders().getFirst("Range")));
    int first = 0;
    int end = size;
    if (range.matches()) {
      first = Integer.parseInt(range.group(1));
      end = range.group(2).isEmpty() ? size : Math.min(size, Integer.parseInt(range.group(2)) + 1);
      exchange
          .getResponseHeaders()
          .set("Content-Range", "bytes " + first + "-" + (end - 1) + "/" + size);
    }
    if (first >= end) {
      exchange.sendResponseHeaders(416, -1);
      return;
    }
    exchange.sendResponseHeaders(range.matches() ? 206 : 200, end - first);
    end = cut ? (first + end) / 2 : end;
    for (int at = first; at < end; at += 1 << 15) {
      int length = Math.min(1 << 15, end - at);
      exchange.getResponseBody().write(body.array(), body.position() + at, length);
      sent.merge(sequence, (long) length, Long::sum);
    }
  }
}
