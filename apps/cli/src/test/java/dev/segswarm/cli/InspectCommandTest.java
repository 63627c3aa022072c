package dev.segswarm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Responses;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InspectCommandTest {
  private static final String MASTER =
      """
      #EXTM3U
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="g",NAME="Fran\u00e7ais\u001b[2J",LANGUAGE="fr",URI="fr.m3u8"
      #EXT-X-STREAM-INF:BANDWIDTH=1042800,RESOLUTION=320x180,CODECS="avc1.42c014,mp4a.40.2",AUDIO="g"
      low.m3u8
      """;
  private static final String MPD =
      """
      <MPD mediaPresentationDuration="PT5S"><Period><AdaptationSet>
        <SegmentTemplate media="$RepresentationID$-$Number$.m4s" duration="2"/>
        <Representation id="a"/><Representation id="b"/>
      </AdaptationSet></Period></MPD>""";

  @TempDir Path folder;
  @AutoClose private final HttpOrigin server = new HttpOrigin();
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void jsonHasOneLineForEachInputInOrder() throws Exception {
    String page = file("page", "<html><title>Forbidden</title></html>");

    int exit =
        inspect(
            "--json",
            "--base",
            "https://o.test/a/b",
            file("mpd", MPD),
            page,
            "missing",
            file("m", MASTER));

    assertThat(exit).isEqualTo(1);
    assertThat(out.toString().lines())
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .startsWith(
                        "{\"kind\":\"dash-static\",\"streams\":2,\"segments\":6,"
                            + "\"firstUrl\":\"https://o.test/a/a-1.m4s\",\"lastUrl\":\"https://o.test/a/b-3.m4s\""),
            line ->
                assertThat(line)
                    .startsWith("{\"error\":")
                    .contains("an HTML page titled 'Forbidden'"),
            line -> assertThat(line).isEqualTo("{\"error\":\"missing: no such file or folder\"}"),
            line ->
                assertThat(line)
                    .startsWith("{\"kind\":\"hls-master\",\"streams\":1,\"segments\":null")
                    .isASCII());
  }

  @Test
  void theTableShowsTracksAndInfoHashesAsPlainText() throws Exception {
    assertThat(inspect("--swarm-id", "example-show", file("m", MASTER))).isZero();

    assertThat(out.toString())
        .containsPattern("v0 +video +1043 +320x180 +avc1.42c014,mp4a.40.2")
        .containsPattern("v0 +2.3 +\\p{XDigit}{40} +WwqxY4UHPcaRAOpAWeL2 +v2-example-show-main-")
        .contains("Fran\u00e7ais\\u001b[2J")
        .doesNotContain("\u001b", "-parts");
  }

  @Test
  void aUrlIsFetchedAloneAndNamedAsEachDialectNamesIt() throws Exception {
    server.otherwise(
        exchange -> {
          exchange.getResponseHeaders().add("Location", "/moved?token=secret");
          Responses.sendWhole(exchange, 302, MASTER.getBytes(UTF_8));
        });
    server.put("/moved", MASTER);
    String origin = server.url("");

    assertThat(inspect("--parts", "-H", "X-Pass: 1", origin + "/show?token=secret")).isZero();

    assertThat(server.log().stream().map(a -> a.path() + " " + a.headers().getFirst("X-Pass")))
        .containsExactly("/show 1", "/moved 1");
    assertThat(out.toString())
        .contains(origin + "/show+V0", "v2-" + origin + "/moved-main-0", "-parts")
        .doesNotContain("secret");
  }

  @Test
  void aBaseThatIsNoUrlIsWrongUse() throws Exception {
    assertThat(inspect("--base", "somewhere", file("m", MASTER))).isEqualTo(2);
    assertThat(err.toString()).contains("--base must be an http or https URL");
  }

  private String file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toString();
  }

  private int inspect(String... arguments) {
    String[] all = Stream.concat(Stream.of("inspect"), Stream.of(arguments)).toArray(String[]::new);
    return Main.run(all, Map.of(), new PrintWriter(out, true), new PrintWriter(err, true));
  }
}
