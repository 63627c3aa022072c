package dev.segswarm.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Which web pages may play through the gateway. */
class PageAccessTest extends GatewayFixture {
  private static final String NAMED = "https://tv.player.test";

  @Test
  void namedSiteMaySendCredentialsAndReadEveryHeader() throws IOException {
    URI play = named();
    Got segment = get(get(play).entries().get(0), "Origin", NAMED, "Range", "bytes=0-9");

    for (Got got : List.of(segment, get(play, "Origin", NAMED), preflight(play, NAMED))) {
      assertThat(got.header("access-control-allow-origin")).isEqualTo(NAMED);
      assertThat(got.header("access-control-allow-credentials")).isEqualTo("true");
      assertThat(got.header("vary")).isEqualTo("Origin");
    }
    assertThat(segment.header("access-control-expose-headers")).contains("content-range", "date");
  }

  @Test
  void otherSitesAreRefusedHoweverTheyAsk() throws IOException {
    URI play = named();

    assertThat(
            List.of(
                get(play, "Origin", "https://player.test.example"),
                get(play, "Origin", "null"),
                get(play, "Sec-Fetch-Site", "cross-site"),
                get(play, "Sec-Fetch-Site", "same-site", "Referer", "http://127.0.0.1:1/page"),
                preflight(play, "https://other.test")))
        .allMatch(
            got -> got.status() == 403 && got.header("access-control-allow-origin").isEmpty());
  }

  @Test
  void programsOwnPagesAndVideoElementsOfANamedSitePlay() throws IOException {
    URI play = named();

    assertThat(
            List.of(
                get(play),
                get(play, "Origin", "http://" + play.getAuthority()),
                get(play, "Sec-Fetch-Site", "cross-site", "Referer", NAMED + "/watch?v=1")))
        .allMatch(got -> got.status() == 200);
  }

  @Test
  void onlyANamedSiteMayComeFromThePublicWeb() throws IOException {
    String leave = "access-control-allow-private-network";

    assertThat(preflight(named(), NAMED).header(leave)).isEqualTo("true");
    assertThat(preflight(start(vod("a.ts")).playUrl(), NAMED).header(leave)).isEmpty();
  }

  @Test
  void malformedSiteIsRefusedAtOnce() {
    assertThatThrownBy(() -> Gateway.builder(node()).allowOrigin("player.test/page"))
        .hasMessageContaining("must look like https://example.com");
  }

  private URI named() throws IOException {
    return Gateway.builder(node()).stream(vod("a.ts"))
        .allowOrigin("https://*.player.test")
        .start()
        .playUrl();
  }

  private static Got preflight(URI url, String site) {
    return ask(request(url, "Origin", site, "Access-Control-Request-Private-Network", "true")
            .method("OPTIONS", BodyPublishers.noBody()))
        .join();
  }
}
