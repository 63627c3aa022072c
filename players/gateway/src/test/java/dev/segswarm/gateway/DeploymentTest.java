package dev.segswarm.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The gateway behind a reverse proxy or a load balancer, and on a machine whose clock is wrong. */
class DeploymentTest extends GatewayFixture {
  private static final String MPD =
      """
      <MPD xmlns='urn:mpeg:dash:schema:mpd:2011' %s><Period start='PT0S'><AdaptationSet mimeType='video/mp4'>
      <Representation id='v' bandwidth='1000'><SegmentTemplate duration='2' startNumber='0' media='$Number$.m4s'/>
      </Representation></AdaptationSet></Period></MPD>""";

  private static final String SMOOTH =
      """
      <SmoothStreamingMedia MajorVersion='2' MinorVersion='0' Duration='20000000'>
      <StreamIndex Type='video' Url='QualityLevels({bitrate})/Fragments(video={start time})'>
      <QualityLevel Index='0' Bitrate='1000' FourCC='H264' MaxWidth='64' MaxHeight='36' CodecPrivateData=''/>
      <c t='0' d='20000000'/></StreamIndex></SmoothStreamingMedia>""";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '\'',
      textBlock =
          """
      X-Forwarded-Prefix: /tv                                   | http://OWN/tv/s/
      X-Forwarded-Prefix: tv/ + X-Forwarded-Proto: https, http  | https://OWN/tv/s/
      X-Forwarded-Prefix: /a, /b/c + X-Forwarded-Host: x.test   | http://x.test/a/b/c/s/
      X-Forwarded-Host: x.test, inner + X-Forwarded-Port: 8443  | http://x.test:8443/s/
      X-Forwarded-Host: x.test:81 + X-Forwarded-Port: 8443      | http://x.test:81/s/
      Forwarded: for=192.0.2.1;proto=https;host="x.test:444"    | https://x.test:444/s/
      X-Forwarded-Prefix: /../x + X-Forwarded-Host: a/<b>       | http://OWN/s/
      X-Forwarded-Prefix: /"><x                                 | http://OWN/s/
      """)
  void absoluteUrlsLeadThroughTheProxy(String headers, String root) throws IOException {
    for (String manifest : List.of(MPD.formatted("mediaPresentationDuration='PT4S'"), SMOOTH)) {
      Gateway gateway = start(origin.put("/Manifest", manifest));

      Got got = get(gateway.playUrl(), headers.split(": | \\+ "));

      assertThat(got.text()).contains(root.replace("OWN", gateway.url().getAuthority()));
      assertThat(get(gateway.playUrl()).text()).contains(gateway.url() + "s/");
    }
  }

  @Test
  void aLoadBalancerMayCheckWithOptionsAndUnderAnyName() throws IOException {
    Gateway gateway = start(vod("a.ts"));

    for (String target : List.of("/", "*", "/health")) {
      assertThat(raw(gateway, "OPTIONS " + target + " HTTP/1.0\r\n\r\n")).startsWith("HTTP/1.1 20");
    }
    assertThat(rawGet(gateway, "/health", "balancer")).startsWith("HTTP/1.1 200");
    assertThat(rawGet(gateway, "/ready", "balancer")).startsWith("HTTP/1.1 403");
  }

  @Test
  void readinessNamesWhatIsImpairedWhileHealthStaysUp() throws IOException {
    Gateway gateway = start(origin.refuse("/v.m3u8", 503) + "?token=secret");
    get(gateway.playUrl());

    Got impaired = get(gateway.url().resolve("/ready"));
    assertThat(impaired.status()).isEqualTo(503);
    assertThat(impaired.text())
        .startsWith("origin: ")
        .contains("/v.m3u8", "503")
        .doesNotContain("secret");
    assertThat(raw(gateway, "OPTIONS /ready HTTP/1.0\r\n\r\n")).startsWith("HTTP/1.1 503");
    assertThat(get(gateway.url().resolve("/health")).status()).isEqualTo(200);

    vod("a.ts");
    get(gateway.playUrl());
    assertThat(get(gateway.url().resolve("/ready")).text()).isEqualTo("ready\n");
  }

  @Test
  void thePlayerIsToldTheOriginsTime() throws IOException {
    String live =
        MPD.formatted(
                "type='dynamic' availabilityStartTime='2090-03-01T00:00:00Z' timeShiftBufferDepth='PT20S'")
            .replace(
                "</MPD>",
                "<UTCTiming schemeIdUri='urn:mpeg:dash:utc:direct:2014' value='2090-03-01T01:00:00Z'/></MPD>");

    assertThat(play(origin.put("/v.mpd", live)).header("date")).startsWith("Wed, 01 Mar 2090 01:0");
  }
}
