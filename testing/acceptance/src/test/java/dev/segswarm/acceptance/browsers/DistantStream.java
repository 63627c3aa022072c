package dev.segswarm.acceptance.browsers;

import com.sun.net.httpserver.HttpExchange;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Responses;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** A five-minute stream of 2 Mbit/s, live or on demand, from an origin that is 40 ms away. */
final class DistantStream implements AutoCloseable {
  static final int SEGMENTS = 150;

  static final int BYTES_PER_SECOND = 250_000;
  private static final int SEGMENT_MILLIS = 2000;
  private static final int WINDOW = 20;
  private static final Duration DELAY = Duration.ofMillis(40);
  private static final int BYTES_PER_MILLI = 2500;

  /** The picture is small, so that many players can decode it, and the stream is padded. */
  private final Path clip =
      Clips.make(
          "padded",
          "-f lavfi -i testsrc2=size=128x72:rate=10 -f lavfi -i sine -map 1 -map 2 -t 300"
              + " -c:v libx264 -preset ultrafast -pix_fmt yuv420p -g 20 -sc_threshold 0 -c:a aac"
              + " -b:v 1900k -maxrate 1900k -bufsize 1900k -x264-params nal-hrd=cbr -b:a 32k"
              + " -f hls -hls_time 2 -hls_list_size 0 -hls_segment_filename s%d.ts unused.m3u8");

  private final boolean live;
  private final Instant recordedFrom = Instant.now().minusMillis((long) WINDOW * SEGMENT_MILLIS);
  private final HttpOrigin origin = new HttpOrigin().forBrowsers();

  /** Live, the five minutes repeat for ever. */
  DistantStream(boolean live) {
    this.live = live;
    origin.put("/master.m3u8", "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=2200000\nmedia.m3u8\n");
    origin.generate("/media.m3u8", this::playlist).otherwise(this::sendSegment);
    origin.delay(DELAY);
  }

  String url() {
    return origin.url("/master.m3u8");
  }

  /** How many segments there are by now. */
  int published() {
    long recorded = Duration.between(recordedFrom, Instant.now()).toMillis() / SEGMENT_MILLIS;
    return live ? (int) recorded : SEGMENTS;
  }

  /** How often it sent those of some segments that anyone asked for. */
  double copies(int first, int end) {
    double all = 0;
    double once = 0;
    for (int number = first; number < end; number++) {
      long sent = origin.bytesSent("/s" + number + ".ts");
      all += sent;
      once += sent == 0 ? 0 : clip.resolve("s" + number + ".ts").toFile().length();
    }
    return all / once;
  }

  @Override
  public void close() {
    origin.close();
  }

  private String playlist() {
    int end = published();
    int first = live ? end - WINDOW : 0;
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:2\n");
    text.append("#EXT-X-DISCONTINUITY-SEQUENCE:").append(first / SEGMENTS).append('\n');
    text.append("#EXT-X-MEDIA-SEQUENCE:").append(first).append("\n#EXT-X-PROGRAM-DATE-TIME:");
    text.append(
            recordedFrom.plusMillis((long) first * SEGMENT_MILLIS).truncatedTo(ChronoUnit.MILLIS))
        .append('\n');
    for (int number = first; number < end; number++) {
      text.append(number > first && number % SEGMENTS == 0 ? "#EXT-X-DISCONTINUITY\n" : "");
      text.append("#EXTINF:2,\ns").append(number).append(".ts\n");
    }
    return text + (live ? "" : "#EXT-X-ENDLIST\n");
  }

  private void sendSegment(HttpExchange exchange) throws IOException {
    Responses.beforeEachWrite(exchange, bytes -> Thread.sleep(bytes / BYTES_PER_MILLI));
    int number = Integer.parseInt(exchange.getRequestURI().getPath().replaceAll("\\D", ""));
    Responses.send(exchange, Files.readAllBytes(clip.resolve("s" + number % SEGMENTS + ".ts")));
  }
}
