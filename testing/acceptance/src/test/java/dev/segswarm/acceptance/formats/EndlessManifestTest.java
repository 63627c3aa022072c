package dev.segswarm.acceptance.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Ports;
import java.io.IOException;
import java.io.OutputStream;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** A manifest without end, plain or packed, is refused by a gateway whose heap is small. */
class EndlessManifestTest {
  @Test
  void theGatewayNamesTheLimitAndGoesOn() {
    int port = Ports.free();
    List<String> command =
        Segswarm.command(
                List.of("proxy", "--no-p2p", "--allow", Ports.LOOPBACK, "--port", "" + port))
            .stream()
            .map(word -> word.startsWith("-Xmx") ? "-Xmx64m" : word)
            .toList();

    try (HttpOrigin origin = new HttpOrigin().otherwise(EndlessManifestTest::answer);
        Server gateway = Server.start(command, Ports.LOOPBACK, port)) {
      String play = "/play?url=" + origin.url("");
      for (String path : List.of("/plain", "/packed")) {
        HttpResponse<byte[]> refusal = gateway.get(play + path);
        assertThat(refusal.statusCode()).as(path).isEqualTo(502);
        assertThat(new String(refusal.body(), UTF_8)).contains("limit", "16777216");
      }
      origin.put(
          "/links.mpd",
          "<MPD>"
              + IntStream.range(0, 40)
                  .mapToObj("<Period href='links/%d'/>"::formatted)
                  .collect(Collectors.joining())
              + "</MPD>");
      assertThat(new String(gateway.get(play + "/links.mpd").body(), UTF_8))
          .contains("remote elements are over the limit");
      origin.put(
          "/keys",
          "#EXTM3U\n" + "#EXT-X-KEY:METHOD=AES-128,URI=\"k\"\n#EXTINF:2,\na.ts\n".repeat(80_000));
      assertThat(new String(gateway.get(play + "/keys").body(), UTF_8))
          .contains("maxManifestMemory");
      assertThat(gateway.get(play + "/short").statusCode()).isEqualTo(200);
    }
  }

  /** Writes until the gateway hangs up. */
  private static void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    if (path.equals("/packed")) {
      exchange.getResponseHeaders().set("Content-Encoding", "gzip");
    }
    exchange.sendResponseHeaders(200, 0);
    OutputStream raw = exchange.getResponseBody();
    try (exchange;
        OutputStream body = path.equals("/packed") ? new GZIPOutputStream(raw) : raw) {
      body.write("#EXTM3U\n".getBytes(UTF_8));
      byte[] segments = "#EXTINF:2,\na.ts\n".repeat(4096).getBytes(UTF_8);
      do {
        body.write(segments);
      } while (!path.equals("/short"));
    }
  }
}
