package dev.segswarm.benchmarks.rig;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.Segment;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves a programme at any address, counts what it sends, and fails if asked to. */
public final class StreamOrigin implements AutoCloseable {
  private static final Pattern SEGMENT = Pattern.compile("/s(\\d+)\\.ts");
  private static final Pattern RANGE = Pattern.compile("bytes=(\\d+)-(\\d*)");
  private static final int CHUNK_BYTES = 32_768;
  private static final int THREADS = 24;
  private static final int SILENCE_MILLIS = 3000;

  /** What goes wrong with one response. */
  public enum Fault {
    NONE,
    UNAVAILABLE,
    CUT_SHORT,
    SILENT
  }

  private final Broadcast broadcast;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final Map<Long, Long> sent = new ConcurrentHashMap<>();
  private volatile Supplier<Fault> faults = () -> Fault.NONE;

  public StreamOrigin(StreamContent programme, String host) throws IOException {
    broadcast = new Broadcast(programme, System::nanoTime);
    System.setProperty("sun.net.httpserver.nodelay", "true");
    server = HttpServer.create(new InetSocketAddress(host, 0), 512);
    server.createContext("/", this::answer);
    server.setExecutor(threads);
    server.start();
  }

  public Broadcast broadcast() {
    return broadcast;
  }

  /** The URL of the media playlist, which is the whole stream. */
  public String playlistUrl() {
    return url("media.m3u8");
  }

  public Segment segment(long sequence) {
    return Segment.builder("s" + sequence, url("s" + sequence + ".ts")).sequence(sequence).build();
  }

  /** Whether a loader got the right bytes. */
  public boolean matches(LoaderEvent.SegmentLoaded event) {
    return event.data().equals(broadcast.get(event.segment().url()));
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
    return bytes / broadcast.programme().part(0).size() / (end - first);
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

  /** The JDK's server forgets a broken connection only if its handler throws. */
  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      Fault fault = faults.get();
      String path = exchange.getRequestURI().getPath();
      SegmentBytes body = broadcast.get(path);
      if (fault == Fault.SILENT) {
        Thread.sleep(SILENCE_MILLIS);
        throw new IOException("silent on purpose");
      } else if (fault == Fault.UNAVAILABLE || body == null) {
        exchange.sendResponseHeaders(body == null ? 404 : 503, -1);
      } else {
        Matcher segment = SEGMENT.matcher(path);
        long sequence = segment.matches() ? Long.parseLong(segment.group(1)) : -1;
        send(
            exchange,
            body,
            fault == Fault.CUT_SHORT,
            bytes -> sent.merge(sequence, bytes, Long::sum));
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private static void send(HttpExchange exchange, SegmentBytes body, boolean cut, LongConsumer left)
      throws IOException {
    int size = body.size();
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
    for (int at = first; at < end; at += CHUNK_BYTES) {
      byte[] chunk = body.slice(at, Math.min(end, at + CHUNK_BYTES)).toArray();
      exchange.getResponseBody().write(chunk);
      left.accept(chunk.length);
    }
    if (cut) {
      throw new IOException("cut short on purpose");
    }
  }
}
