package dev.segswarm.acceptance.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Responses;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The Smooth Streaming clip as a live event. As on a real server, the manifest is read once: each
 * fragment names the next two, and a request for one that is not made yet gets 412.
 */
final class LiveSmoothStream implements AutoCloseable {
  private static final long FRAGMENT_TICKS = 20_000_000;
  private static final int LOOK_AHEAD = 2;
  private static final int HEAD_START = 10;
  private static final Pattern TIME = Pattern.compile("=(\\d+)\\)$");

  private final Path clip =
      Clips.make(
          "smooth-live",
          "-map 0:v:0 -c copy -b:v 300k -f smoothstreaming -min_frag_duration 1900000 -lookahead_count "
              + LOOK_AHEAD
              + " .");
  private final String whole = Files.readString(clip.resolve("Manifest"));
  private final HttpOrigin origin = new HttpOrigin().forBrowsers().otherwise(this::answer);
  private final long startedAt = System.nanoTime();

  LiveSmoothStream() throws IOException {}

  String url(String path) {
    return origin.url(path);
  }

  /** How many fragments can be had. */
  int published() {
    return HEAD_START + (int) ((System.nanoTime() - startedAt) / 100 / FRAGMENT_TICKS);
  }

  @Override
  public void close() {
    origin.close();
  }

  private void answer(HttpExchange exchange) throws IOException {
    Matcher time = TIME.matcher(exchange.getRequestURI().getPath());
    if (!time.find()) {
      Responses.send(exchange, manifest().getBytes(UTF_8));
    } else if (Long.parseLong(time.group(1)) / FRAGMENT_TICKS >= published()) {
      exchange.sendResponseHeaders(412, -1);
    } else {
      Responses.sendFile(exchange, clip);
    }
  }

  private String manifest() {
    String live =
        "Duration=\"0\" IsLive=\"true\" LookAheadFragmentCount=\"2\" DVRWindowLength=\""
            + 30 * FRAGMENT_TICKS
            + "\"";
    String fragments =
        "<c t=\"0\" d=\"" + FRAGMENT_TICKS + "\" r=\"" + HEAD_START + "\"/></StreamIndex>";
    return whole
        .replaceFirst("Duration=\"\\d+\"", live)
        .replaceAll("<c [^>]*>\\s*", "")
        .replace("</StreamIndex>", fragments);
  }
}
