package dev.segswarm.acceptance.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Program;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProxyCommandTest {
  /** Set aside for documentation, so it is nobody's, and yet it is in no private range. */
  private static final String PUBLIC = "203.0.113.7";

  private static final String HEAD = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n";

  @Test
  @Isolated
  void aPublicManifestReachesPrivateAddressesOnlyIfAllowed(@TempDir Path empty) {
    Program.run(List.of("ip", "address", "replace", PUBLIC + "/32", "dev", "lo"));
    try (HttpOrigin outside = HttpOrigin.serve(empty, PUBLIC);
        HttpOrigin inside = HttpOrigin.serve(empty)) {
      List.of("/k", "/i.mp4", "/a.ts", "/ad.m3u8")
          .forEach(p -> inside.generate(p, () -> HEAD + "#EXTINF:1,\na.ts"));
      String playlist =
          """
          #EXT-X-KEY:METHOD=AES-128,URI="%sk"
          #EXT-X-MAP:URI="%<si.mp4"
          #EXT-X-DATERANGE:ID="1",CLASS="com.apple.hls.interstitial",X-ASSET-URI="%<sad.m3u8"
          #EXTINF:1,
          %<sa.ts
          #EXT-X-ENDLIST
          """
              .formatted(inside.url("/"));
      String url = outside.generate("/v.m3u8", () -> HEAD + playlist).url("/v.m3u8");

      try (Server proxy = Segswarm.serve("proxy", url, "--no-p2p")) {
        assertThat(named(proxy).stream().map(path -> follow(proxy, path)))
            .hasSize(4)
            .allMatch(got -> got.statusCode() == 403 && text(got).contains("--allow-private"));
        assertThat(inside.log()).isEmpty();
      }
      try (Server proxy = Segswarm.serve("proxy", url, "--no-p2p", "--allow-private")) {
        assertThat(named(proxy)).allMatch(path -> follow(proxy, path).statusCode() == 200);
      }
    } finally {
      Program.run(List.of("ip", "address", "delete", PUBLIC + "/32", "dev", "lo"));
    }
  }

  @Test
  void goesOnAfterASuspensionPastTheLiveWindowAndShowsNoToken(@TempDir Path empty) {
    AtomicInteger first = new AtomicInteger();
    try (HttpOrigin origin = HttpOrigin.serve(empty)) {
      origin.generate("/v.m3u8", () -> window(first.get()));
      for (int n : List.of(0, 1, 500, 501, 502)) {
        origin.generate("/" + n + ".ts", () -> "segment " + n);
      }
      String url = origin.url("/v.m3u8?token=SECRET");
      try (Server proxy =
          Segswarm.serve("proxy", url, "--no-p2p", "-v", "-H", "Cookie: a=SECRET")) {
        List<String> before = named(proxy);
        assertThat(text(proxy.get(before.get(0)))).isEqualTo("segment 0");
        assertThat(proxy.get(before.get(2)).statusCode()).isEqualTo(404);

        proxy.program().signal("STOP");
        first.set(500);
        proxy.program().signal("CONT");
        Patience.await("the new window").until(() -> !named(proxy).equals(before));

        assertThat(named(proxy).stream().map(path -> text(proxy.get(path))))
            .containsExactly("segment 500", "segment 501", "segment 502");
        assertThat(List.of("/", "/stats.json", "/metrics", "/health", "/play"))
            .noneMatch(page -> text(proxy.get(page)).contains("SECRET"));
        proxy.program().signal("TERM");
        assertThat(proxy.program().exitCode()).isZero();
        assertThat(proxy.program().out()).contains(proxy.url("/play"));
        assertThat(proxy.program().err()).contains("2.ts").doesNotContain("SECRET");
      }
    }
  }

  @Test
  void withNothingToPlayItSaysWhatIsMissing() {
    try (Program proxy = Segswarm.start("proxy")) {
      assertThat(proxy.exitCode()).isEqualTo(2);
      assertThat(proxy.err()).contains("URL", "--allow");
    }
  }

  private static String window(int first) {
    return IntStream.range(first, first + 3)
        .mapToObj(n -> "#EXTINF:1,\n" + n + ".ts?token=SECRET\n")
        .collect(Collectors.joining("", HEAD + "#EXT-X-MEDIA-SEQUENCE:" + first + "\n", ""));
  }

  /** The local paths that the stream's playlist names. */
  private static List<String> named(Server proxy) {
    return Pattern.compile("s/main/[^\"\\s]+")
        .matcher(text(proxy.get("/play")))
        .results()
        .map(found -> "/" + found.group())
        .toList();
  }

  private static HttpResponse<byte[]> follow(Server proxy, String path) {
    HttpResponse<byte[]> got = proxy.get(path);
    return got.headers()
        .firstValue("location")
        .map(to -> proxy.get(got.uri().resolve(to).getPath()))
        .orElse(got);
  }

  private static String text(HttpResponse<byte[]> response) {
    return new String(response.body(), UTF_8);
  }
}
