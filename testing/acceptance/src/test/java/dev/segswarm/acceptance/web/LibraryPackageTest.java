package dev.segswarm.acceptance.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Project;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Program;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The scripts as the tracker serves them, and the npm package as a site's bundler takes it. */
@Isolated
class LibraryPackageTest {
  private static final Path WEB = Project.ROOT.resolve("players/web");
  private static final int MOST_BEFORE_PLAYBACK = 15_000;
  private static final int MOST_FOR_ONE_FORMAT = 200_000;

  private static Site site;

  @BeforeAll
  static void start() throws IOException {
    site = new Site();
  }

  @AfterAll
  static void stop() {
    site.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"hls", "dash"})
  void aPageLoadsLittleBeforePlaybackAndNotMuchAfter(String edition) throws Exception {
    int first = get(site.libraryUrl(), "Accept-Encoding", "gzip").body().length;
    int engine = get(urlOf(edition), "Accept-Encoding", "gzip").body().length;

    assertThat(first).isBetween(1000, MOST_BEFORE_PLAYBACK);
    assertThat(first + engine).isBetween(10 * first, MOST_FOR_ONE_FORMAT);
  }

  @Test
  void theTrackerServesThemCompressedAndCacheable() throws Exception {
    HttpResponse<byte[]> plain = get(site.libraryUrl() + "?v=1", "Accept-Encoding", "br;q=0");
    HttpResponse<byte[]> zipped = get(site.libraryUrl(), "Accept-Encoding", "deflate, gzip");
    String tag = plain.headers().firstValue("etag").orElseThrow();

    assertThat(new GZIPInputStream(new ByteArrayInputStream(zipped.body())))
        .hasBinaryContent(plain.body());
    assertThat(
            get(site.libraryUrl(), "Accept-Encoding", "gzip, br")
                .headers()
                .firstValue("content-encoding"))
        .contains("br");
    assertThat(get(site.libraryUrl(), "If-None-Match", tag).statusCode()).isEqualTo(304);
    assertThat(
            get(urlOf("hls"), "Accept", "*/*").headers().firstValue("cache-control").orElseThrow())
        .contains("immutable");
    assertThat(
            get(site.libraryUrl().replace(".js", "-hls-000000000000.js"), "Accept", "*/*")
                .statusCode())
        .isEqualTo(404);
  }

  @Test
  void theTarballWorksOnAServerAndInAFreshViteProject(@TempDir Path project) throws IOException {
    try (HttpOrigin origin = Site.origin(Clips.hls());
        SwarmNode seeder = site.seed(origin.url("/master.m3u8"))) {
      Files.writeString(project.resolve("package.json"), "{\"type\": \"module\"}");
      Files.writeString(project.resolve("index.html"), "<script type=module src=main.ts></script>");
      Files.writeString(
          project.resolve("main.ts"),
          """
          import { create, type Stats } from 'segswarm'
          const swarm = create({ trackers: ['%s'], iceServers: [] })
          const stats: Stats = swarm.stats()
          const fromPeers: string[] = []
          swarm.on('segmentLoaded', ({ url, peerId }) => peerId && fromPeers.push(url))
          // @ts-expect-error: the declarations know the options
          export const wrong = () => create({ uploadLimit: 'fast' })
          Object.assign(globalThis, { swarm, stats, fromPeers })
          """
              .formatted(site.tracker.url()));
      String steps =
          """
          cd "$0"
          npm pack --silent "$1/target/npm" >/dev/null
          npm install --silent --offline --no-audit --no-fund ./segswarm-*.tgz
          "$1/node_modules/.bin/tsc" --strict --noEmit --module nodenext --lib es2022,dom main.ts
          "$1/node_modules/.bin/vite" build --logLevel error --base ./ --no-minify
          node --input-type=module -e "
            const before = Object.keys(globalThis).length
            const { create } = await import('segswarm')
            console.log(Object.keys(globalThis).length - before, create().stats().problem)"
          """;

      String onServer =
          Program.run(List.of("sh", "-ec", steps, project.toString(), WEB.toString()));

      assertThat(onServer.strip()).isEqualTo("0 this is not a page");
      try (HttpOrigin built = HttpOrigin.serve(project.resolve("dist"));
          Visit visit = site.open()) {
        String html = Files.readString(project.resolve("dist/index.html"));
        String entry = html.replaceFirst("(?s).*src=\"\\.([^\"]+)\".*", "$1");
        visit.run("await import('" + built.url(entry) + "')");
        visit.play("hls.js", origin.url("/master.m3u8")).awaitPlayingFromPeers();
        assertThat(seeder.traffic().uploadedBytes()).isPositive();
        assertThat(built.paths()).hasSize(2);
      }
    }
  }

  private static String urlOf(String edition) throws Exception {
    String first = new String(get(site.libraryUrl(), "Accept", "*/*").body(), UTF_8);
    Matcher file = Pattern.compile("segswarm-" + edition + "-\\w+\\.js").matcher(first);
    assertThat(file.find()).isTrue();
    return URI.create(site.libraryUrl()).resolve(file.group()).toString();
  }

  private static HttpResponse<byte[]> get(String url, String header, String value)
      throws Exception {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create(url)).header(header, value).build(),
            HttpResponse.BodyHandlers.ofByteArray());
  }
}
