package dev.segswarm.acceptance.browsers;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Server;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A five-minute stream of 2 Mbit/s, live or on demand, from an origin that is 40 ms away. */
final class DistantOrigin implements AutoCloseable {
  static final int SEGMENTS = 150;

  private static final int SEGMENT_MILLIS = 2000;
  private static final int WINDOW = 20;
  private static final int DELAY_MILLIS = 40;
  private static final int BYTES_PER_MILLI = 2500;
  private static final int CHUNK = 50_000;
  private static final Pattern SEGMENT = Pattern.compile("/s(\\d+)\\.ts");
  private static final Pattern RANGE = Pattern.compile("bytes=(\\d+)-(\\d*)");

  /** The picture is small, so that many players can decode it, and the stream is padded. */
  private final Path clip =
      Clips.make(
          "padded",
          "-f lavfi -i testsrc2=size=128x72:rate=10 -f lavfi -i sine -map 1 -map 2 -t 300"
              + " -c:v libx264 -preset ultrafast -pix_fmt yuv420p -g 20 -sc_threshold 0 -c:a aac"
              + " -b:v 1900k -maxrate 1900k -bufsize 1900k -x264-params nal-hrd=cbr -b:a 32k"
              + " -f hls -hls_time 2 -hls_list_size 0 -hls_segment_filename s%d.ts unused.m3u8");

  private final boolean live;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final AtomicLongArray sent = new AtomicLongArray(SEGMENTS);
  private final Instant recordedFrom = Instant.now().minusMillis((long) WINDOW * SEGMENT_MILLIS);
  private final HttpServer server;

  DistantOrigin(boolean live) throws IOException {
    this.live = live;
    server = HttpServer.create(new InetSocketAddress(Server.LOOPBACK, 0), 64);
    server.setExecutor(threads);
    server.createContext("/", this::answer);
    server.start();
  }

  String url() {
    return "http://" + Server.LOOPBACK + ":" + server.getAddress().getPort() + "/master.m3u8";
  }

  /** How many segments there are by now. */
  int published() {
    long recorded = Duration.between(recordedFrom, Instant.now()).toMillis() / SEGMENT_MILLIS;
    return live ? (int) Math.min(SEGMENTS, recorded) : SEGMENTS;
  }

  /** How often it sent those of some segments that anyone asked for. */
  double copies(int first, int end) {
    double all = 0;
    double once = 0;
    for (int number = first; number < end; number++) {
      all += sent.get(number);
      once += sent.get(number) == 0 ? 0 : clip.resolve("s" + number + ".ts").toFile().length();
    }
    return all / once;
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      Thread.sleep(DELAY_MILLIS);
      exchange.getResponseHeaders().set("Access-Control-Allow-Origin", "*");
      exchange.getResponseHeaders().set("Access-Control-Allow-Headers", "*");
      exchange.getResponseHeaders().set("Cache-Control", "no-store");
      String path = exchange.getRequestURI().getPath();
      Matcher segment = SEGMENT.matcher(path);
      if (exchange.getRequestMethod().equals("OPTIONS")) {
        exchange.sendResponseHeaders(204, -1);
      } else if (segment.matches()) {
        sendSegment(exchange, Integer.parseInt(segment.group(1)));
      } else {
        String master = "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=2200000\nmedia.m3u8\n";
        byte[] text =
            (path.equals("/media.m3u8") ? playlist() : master).getBytes(StandardCharsets.UTF_8);
        exchange.sendResponseHeaders(200, text.length);
        exchange.getResponseBody().write(text);
      }
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private String playlist() {
    int end = published();
    int first = live ? end - WINDOW : 0;
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:2\n");
    text.append("#EXT-X-MEDIA-SEQUENCE:").append(first).append("\n#EXT-X-PROGRAM-DATE-TIME:");
    text.append(
            recordedFrom.plusMillis((long) first * SEGMENT_MILLIS).truncatedTo(ChronoUnit.MILLIS))
        .append('\n');
    for (int number = first; number < end; number++) {
      text.append("#EXTINF:2,\ns").append(number).append(".ts\n");
    }
    return text + (live ? "" : "#EXT-X-ENDLIST\n");
  }

  private void sendSegment(HttpExchange exchange, int number)
      throws IOException, InterruptedException {
    byte[] bytes = Files.readAllBytes(clip.resolve("s" + number + ".ts"));
    Matcher range = RANGE.matcher(String.valueOf(exchange.getRequestHeaders().getFirst("Range")));
    int first = 0;
    int end = bytes.length;
    if (range.matches()) {
      first = Integer.parseInt(range.group(1));
      end = range.group(2).isEmpty() ? end : Math.min(end, Integer.parseInt(range.group(2)) + 1);
      String span = "bytes %d-%d/%d".formatted(first, end - 1, bytes.length);
      exchange.getResponseHeaders().set("Content-Range", span);
    }
    exchange.sendResponseHeaders(range.matches() ? 206 : 200, end - first);
    for (int at = first; at < end; at += CHUNK) {
      int length = Math.min(CHUNK, end - at);
      Thread.sleep(length / BYTES_PER_MILLI);
      exchange.getResponseBody().write(bytes, at, length);
      exchange.getResponseBody().flush();
      sent.addAndGet(number, length);
    }
  }
}
