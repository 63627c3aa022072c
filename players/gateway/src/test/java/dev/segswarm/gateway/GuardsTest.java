package dev.segswarm.gateway;

import static dev.segswarm.fixtures.Playlists.playlist;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.HttpOrigin;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The gateway serves its own streams and nothing else. */
class GuardsTest extends GatewayFixture {
  private static final String KEY = "#EXT-X-KEY:METHOD=AES-128,URI=\"k?token=SECRET\"";

  private final HttpOrigin bystander = newOrigin();

  @AfterEach
  void theBystanderWasLeftAlone() {
    bystander.close();
    assertThat(bystander.log()).isEmpty();
  }

  @Test
  void onlyItsOwnHostNamesAreServed() throws IOException {
    Gateway gateway = Gateway.builder(node()).stream(vod("a.ts")).hostName("TV.test").start();

    for (String own : List.of("localhost:1", "127.0.0.1", "[::1]:80", "tv.test.")) {
      assertThat(rawGet(gateway, "/play", own)).as(own).startsWith("HTTP/1.1 200");
    }
    for (String foreign : List.of("other.test", "localhost.other.test", "a@localhost", "")) {
      assertThat(rawGet(gateway, "/play", foreign)).as(foreign).startsWith("HTTP/1.1 403");
      assertThat(rawGet(gateway, "/stats.json", foreign)).as(foreign).startsWith("HTTP/1.1 403");
    }
  }

  @Test
  void streamsOfAnAllowedHostPlayInTurn() throws IOException {
    Gateway gateway = Gateway.builder(node()).allow(origin.host()).start();
    String one = origin.put("/one.m3u8", playlist(0, true, "one.ts"));
    String two = origin.put("/two.m3u8", playlist(0, true, "two.ts"));

    URI first = get(playing(gateway, one)).entries().get(0);
    URI second = get(URI.create(gateway.playUrl() + "?url=" + two + "?a=1&b=%2F")).entries().get(0);

    assertThat(get(first).body()).isEqualTo(bytesOf("/one.ts"));
    assertThat(get(second).body()).isEqualTo(bytesOf("/two.ts"));
    assertThat(origin.asked("/two.m3u8").get(0).url().getRawQuery()).isEqualTo("a=1&b=%2F");
    assertThat(get(gateway.playUrl()).status()).isEqualTo(404);
  }

  @Test
  void otherHostsAndSchemesAreRefused() throws IOException {
    Gateway gateway = Gateway.builder(node()).allow(origin.host()).start();

    for (String url :
        List.of(
            bystander.put("/v.m3u8", playlist(0, true, "a.ts")),
            "http://" + origin.host() + "@" + bystander.host() + "/v.m3u8",
            "http://" + bystander.host() + "#@" + origin.host(),
            "file://" + origin.host() + "/v.m3u8",
            "offline:0123456789ab",
            "")) {
      assertThat(get(playing(gateway, url)).status()).as(url).isEqualTo(403);
    }
  }

  @Test
  void theApplicationMayNameAnyStream() throws IOException {
    Gateway gateway = Gateway.builder(node()).start();

    URI url = gateway.playUrl(vod("a.ts") + "?token=SECRET");

    assertThat(url.toString()).doesNotContain("SECRET");
    assertThat(origin.log()).isEmpty();
    assertThat(get(get(url).entries().get(0)).body()).isEqualTo(bytesOf("/a.ts"));
  }

  @Test
  void noPathOrQueryLeadsToAnotherAddress() throws IOException {
    Gateway gateway = start(vod(KEY, "a.ts"));
    String there = bystander.url("/a.ts");
    String forged = Base64.getUrlEncoder().encodeToString(("KEY false " + there).getBytes(UTF_8));
    String segment = get(gateway.playUrl()).entries().get(0).getPath();

    for (String path :
        List.of(
            there,
            "/" + there,
            "/s/main/" + there,
            "/s/main/media/../../" + there,
            "/s/main/file/" + forged.replace("=", ""),
            "/s/main/hls/media/s1.ts",
            "/s/main/hls/other/s0.ts",
            "/s/other/manifest")) {
      assertThat(rawGet(gateway, path, "localhost")).as(path).matches("(?s)HTTP/1.1 40[34].*");
    }
    assertThat(rawGet(gateway, segment + "?url=" + there, "localhost")).startsWith("HTTP/1.1 200");
    assertThat(origin.log().stream().map(asked -> asked.url().toString()))
        .containsOnly("/v.m3u8", "/a.ts");
  }

  @Test
  void aKeysUrlWorksNeitherChangedNorInAnotherStream() throws IOException {
    Gateway gateway = start(vod(KEY, "a.ts"));
    URI key = get(gateway.playUrl()).uris("#EXT-X-KEY").get(0);
    URI other = gateway.playUrl(origin.put("/other.m3u8", playlist(0, true, "b.ts")));
    String token = key.getPath().replaceAll(".*/", "");
    String changed =
        token.substring(0, 30) + (token.charAt(30) == 'A' ? 'B' : 'A') + token.substring(31);

    assertThat(get(key).status()).isEqualTo(200);
    assertThat(get(key.resolve(changed)).status()).isEqualTo(404);
    assertThat(get(other.resolve("file/" + token)).status()).isEqualTo(404);
    assertThat(origin.asked("/k")).hasSize(1);
  }

  @Test
  void tokensAppearInNoPlaylistErrorOrStatusPage() throws IOException {
    origin.refuse("/k", 403);
    origin.refuse("/a.ts", 500);
    String url = vod(KEY, "a.ts?token=SECRET").replace("//", "//me:SECRET@");
    Gateway gateway = start(url + "?token=SECRET");
    Got playlist = get(gateway.playUrl());

    List<Got> answers =
        List.of(
            playlist,
            get(playlist.uris("#EXT-X-KEY").get(0)),
            get(playlist.entries().get(0)),
            get(gateway.url().resolve("/stats.json")));

    assertThat(answers.stream().map(Got::status)).containsExactly(200, 403, 500, 200);
    assertThat(answers).noneMatch(got -> got.text().contains("SECRET"));
  }

  @Test
  void aPageFromTheOriginCannotRunAsTheGateways() throws IOException {
    Got got = get(play(vod("page.html")).entries().get(0));

    assertThat(got.header("content-security-policy")).isEqualTo("sandbox");
    assertThat(got.header("x-content-type-options")).isEqualTo("nosniff");
  }

  private static URI playing(Gateway gateway, String url) {
    return URI.create(gateway.playUrl() + "?url=" + URLEncoder.encode(url, UTF_8));
  }
}
