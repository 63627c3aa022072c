package com.example.players;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.function.IntBinaryOperator;

/**
 * A clip whose every picture shows its own number as stripes, and an origin for it. {@code ts.m3u8}
 * has picture and sound together. {@code live.m3u8} has them apart in fragmented MP4, in two sizes,
 * and goes by the clock from its first request.
 */
final class Clip implements AutoCloseable {
  static final int SECONDS = 60;
  static final int PICTURES = SECONDS * 10;
  static final int WIDTH = 160;
  static final int HEIGHT = 96;

  private static final int STRIPES = 10;
  private static final int WINDOW = 8;

  private final Path folder;
  private final HttpServer server;
  private long liveSince;

  Clip(Path folder) throws IOException, InterruptedException {
    this.folder = folder;
    String stripes =
        "geq=lum='16+219*mod(floor(N/pow(2,floor(X*%d/W))),2)':cb=128:cr=128".formatted(STRIPES);
    String hls = " -c copy -f hls -hls_time 1 -hls_playlist_type vod ";
    String script =
        """
        ffmpeg -v error -f lavfi -i "color=size=%dx%d:rate=10,%s" -f lavfi -i sine -t %d \
          -map 0 -map 0 -map 1 -s:v:1 80x48 -c:v libx264 -preset ultrafast -g 10 -c:a aac all.mp4 &&
        ffmpeg -v error -i all.mp4 -map 0:0 -map 0:2 %s ts.m3u8 &&
        ffmpeg -v error -i all.mp4 -map 0 %s -hls_segment_type fmp4 \
          -var_stream_map 'v:0,name:large v:1,name:small a:0,name:sound' \
          -hls_segment_filename %%v-%%d.m4s %%v.m3u8
        """
            .formatted(WIDTH, HEIGHT, stripes, SECONDS, hls, hls);
    if (new ProcessBuilder("sh", "-c", script)
            .directory(folder.toFile())
            .inheritIO()
            .start()
            .waitFor()
        != 0) {
      throw new IOException("ffmpeg could not make the clip");
    }
    Files.writeString(
        folder.resolve("live.m3u8"),
        """
        #EXTM3U
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="sound",DEFAULT=YES,URI="sound.m3u8"
        #EXT-X-STREAM-INF:BANDWIDTH=100000,RESOLUTION=80x48,AUDIO="a"
        small.m3u8
        #EXT-X-STREAM-INF:BANDWIDTH=200000,RESOLUTION=160x96,AUDIO="a"
        large.m3u8
        """);
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::answer);
    server.setExecutor(Executors.newCachedThreadPool());
    server.start();
  }

  /** A picture's number, given its brightness from 0 to 255 at each place. */
  static int numberOf(int width, int height, IntBinaryOperator brightness) {
    int number = 0;
    for (int bit = 0; bit < STRIPES; bit++) {
      int x = (2 * bit + 1) * width / (2 * STRIPES);
      number |= brightness.applyAsInt(x, height / 2) > 127 ? 1 << bit : 0;
    }
    return number;
  }

  String url(String name) {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/" + name;
  }

  /** The size of all segments of {@code ts.m3u8}. */
  long bytes() throws IOException {
    try (var files = Files.list(folder)) {
      return files
          .filter(file -> file.toString().endsWith(".ts"))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    String name = Path.of(exchange.getRequestURI().getPath()).getFileName().toString();
    byte[] body = Files.readAllBytes(folder.resolve(name));
    if (name.matches("(large|small|sound)\\.m3u8")) {
      body = window(new String(body, StandardCharsets.UTF_8)).getBytes(StandardCharsets.UTF_8);
    }
    exchange.sendResponseHeaders(200, body.length);
    try (var out = exchange.getResponseBody()) {
      out.write(body);
    }
  }

  /** What a live encoder would have of a whole playlist by now. It ends with the clip. */
  private synchronized String window(String whole) {
    liveSince = liveSince == 0 ? System.nanoTime() : liveSince;
    String[] entries = whole.split("(?=#EXTINF)");
    int end = Math.min(entries.length - 1, WINDOW + (int) ((System.nanoTime() - liveSince) / 1e9));
    StringBuilder text =
        new StringBuilder(
            entries[0]
                .replace("#EXT-X-PLAYLIST-TYPE:VOD\n", "")
                .replace("SEQUENCE:0", "SEQUENCE:" + (end - WINDOW)));
    for (int i = end - WINDOW; i < end; i++) {
      text.append(entries[i + 1]);
    }
    return text.toString();
  }
}
