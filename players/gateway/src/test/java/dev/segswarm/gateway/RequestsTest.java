package dev.segswarm.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Responses;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What goes to the origin with a request, and what comes back with its answer. */
class RequestsTest extends GatewayFixture {
  @Test
  void theHookKnowsWhatEachRequestIsFor() throws IOException {
    settings.httpRequestSetup((request, url, kind) -> request.header("X-Kind", kind.name()));
    Got got = play(vod("#EXT-X-MAP:URI=\"i.mp4\"", "#EXT-X-KEY:METHOD=AES-128,URI=\"k\"", "a.m4s"));

    get(got.uris("#EXT-X-MAP").get(0));
    get(got.uris("#EXT-X-KEY").get(0));
    get(got.entries().get(0));

    assertThat(origin.log().stream().map(a -> a.url() + " " + a.headers().getFirst("x-kind")))
        .containsOnly("/v.m3u8 MANIFEST", "/i.mp4 SEGMENT", "/k KEY", "/a.m4s SEGMENT");
  }

  @Test
  void cmcdHeadersGoOnWithoutOurUrlsAndOtherHeadersDoNot() throws IOException {
    URI segment = play(vod("a.ts")).entries().get(0);

    get(
        segment,
        "CMCD-Request",
        "bl=0,nor=\"s1,.ts\",su",
        "CMCD-Session",
        "cid=\"a,\\\"b\",sid=\"7\"",
        "Cookie",
        "of=localhost",
        "Authorization",
        "Basic eDp5");

    var headers = origin.asked("/a.ts").get(0).headers();
    assertThat(headers.getFirst("cmcd-request")).isEqualTo("bl=0,su");
    assertThat(headers.getFirst("cmcd-session")).isEqualTo("cid=\"a,\\\"b\",sid=\"7\"");
    assertThat(headers.keySet()).doesNotContain("Cookie", "Authorization");
  }

  @Test
  void cmcdInTheQueryGoesOnAndDoesNotMakeItAnotherSegment() throws IOException {
    URI segment = play(vod("a.ts?token=1")).entries().get(0);

    Got first = get(URI.create(segment + "?CMCD=bl%3D0%2Csid%3D%22a%26b%22&token=2"));
    Got again = get(URI.create(segment + "?CMCD=bl%3D4000%2Csid%3D%22c%22"));

    assertThat(List.of(first.body(), again.body())).containsOnly(bytesOf("/a.ts"));
    assertThat(origin.asked("/a.ts").stream().map(asked -> asked.url().getRawQuery()))
        .containsExactly("token=1&CMCD=bl%3D0%2Csid%3D%22a%26b%22");
  }

  @Test
  void malformedCmcdDoesNotStopASegment() throws IOException {
    URI segment = play(vod("a.ts")).entries().get(0);

    Got got = get(URI.create(segment + "?CMCD=%0D%0Ax"), "CMCD-Request", "bl=1e99,pr=-1,\"=");

    assertThat(got.body()).isEqualTo(bytesOf("/a.ts"));
  }

  @Test
  void cmsdComesBackAndCookiesDoNot() throws IOException {
    origin.on(
        "/a.ts",
        exchange -> {
          exchange.getResponseHeaders().set("CMSD-Static", "ot=v");
          exchange.getResponseHeaders().set("CMSD-Dynamic", "\"edge\";etp=4800");
          exchange.getResponseHeaders().set("Set-Cookie", "pass=1");
          Responses.send(exchange, bytesOf("/a.ts"));
        });

    Got got = get(play(vod("a.ts")).entries().get(0));

    assertThat(got.header("cmsd-static")).isEqualTo("ot=v");
    assertThat(got.header("cmsd-dynamic")).isEqualTo("\"edge\";etp=4800");
    assertThat(got.header("set-cookie")).isEmpty();
  }
}
