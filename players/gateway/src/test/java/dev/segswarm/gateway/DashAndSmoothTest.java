package dev.segswarm.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.Responses;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DashAndSmoothTest extends GatewayFixture {
  private static final String BASE_URL = "<BaseURL>([^<]*)";
  private static final int HEADER = 100;
  private static final int INDEX = 68;
  private static final int SEGMENT = 700_000;

  @Test
  void aTemplateGivesTheInitializationSegmentAndEachNumber() throws IOException {
    Got mpd =
        play(
            mpd(
                "",
                "<SegmentTemplate duration='2' initialization='i.mp4' media='s$Number$.m4s'/>"));
    URI folder = mpd.find(BASE_URL).get(0);

    assertThat(mpd.header("content-type")).isEqualTo("application/dash+xml");
    assertThat(get(folder.resolve("init.mp4")).body()).isEqualTo(bytesOf("/i.mp4"));
    assertThat(get(folder.resolve("n3.m4s")).body()).isEqualTo(bytesOf("/s3.m4s"));
    assertThat(get(folder.resolve("n99.m4s")).status()).isEqualTo(404);
  }

  @Test
  void aSecondBaseUrlServesWhenTheFirstFails() throws IOException {
    origin.refuse("/a/1.m4s", 503);
    origin.refuse("/a/i.mp4", 404);
    String bases = "<BaseURL>a/</BaseURL><BaseURL>b/</BaseURL>";
    Got mpd =
        play(
            mpd(
                bases,
                "<SegmentTemplate duration='2' initialization='i.mp4' media='$Number$.m4s'/>"));
    URI folder = mpd.find(BASE_URL).get(0);

    assertThat(get(folder.resolve("init.mp4")).body()).isEqualTo(bytesOf("/b/i.mp4"));
    assertThat(get(folder.resolve("n1.m4s")).body()).isEqualTo(bytesOf("/b/1.m4s"));
  }

  @Test
  void theOriginsClockAndLocationAreReachedThroughTheGateway() throws IOException {
    origin.put("/time", "2030-01-01T00:00:00Z");
    String head =
        "<Location>v.mpd</Location>"
            + "<UTCTiming schemeIdUri='urn:mpeg:dash:utc:http-iso:2014' value='time'/>";
    Got mpd = play(mpd(head, "<SegmentTemplate duration='2' media='$Number$.m4s'/>"));

    assertThat(mpd.text()).doesNotContain(origin.host());
    assertThat(get(mpd.find("value=.([^'\"]*)").get(0)).text()).isEqualTo("2030-01-01T00:00:00Z");
    assertThat(get(mpd.find("<Location>([^<]*)").get(0)).text()).isEqualTo(mpd.text());
  }

  @ParameterizedTest
  @CsvSource({
    "0, 99", // the initialization segment
    "100, 167", // the index
    "700168, 1400167", // a segment
    "50, 1000", // across the index
    "700000, 1500000", // across segments
    "2100100, 2100217", // into what follows the last
    "2100200, 9999999"
  })
  void anyRangeOfAnIndexedFileIsServed(int first, int last) throws IOException {
    byte[] file = indexedFile();

    Got got = get(playFile(file), first, last);

    int end = Math.min(last + 1, file.length);
    assertThat(got.header("content-range")).startsWith("bytes " + first + "-" + (end - 1) + "/");
    assertThat(Arrays.mismatch(got.body(), Arrays.copyOfRange(file, first, end))).isEqualTo(-1);
  }

  @Test
  void aFileThatIsReadWholeIsLoadedSegmentBySegment() throws IOException {
    byte[] file = indexedFile();
    URI url = playFile(file);

    assertThat(head(url).header("content-length")).isEqualTo("" + file.length);
    assertThat(Arrays.mismatch(get(url).body(), file)).isEqualTo(-1);
    assertThat(Arrays.mismatch(get(url, "Range", "bytes=0-").body(), file)).isEqualTo(-1);
    assertThat(get(url, "Range", "bytes=-8").body()).hasSize(8);
    assertThat(get(url, "Range", "bytes=9999999-").status()).isEqualTo(416);

    assertThat(origin.asked("/f.mp4").stream().map(asked -> asked.headers().getFirst("range")))
        .containsOnlyOnce("bytes=168-700167", "bytes=700168-1400167", "bytes=1400168-2100167");
  }

  @Test
  void aFileWhoseIndexIsDamagedStillPlays() throws IOException {
    byte[] file = indexedFile();
    Arrays.fill(file, HEADER, HEADER + INDEX, (byte) 7);

    assertThat(Arrays.mismatch(get(playFile(file)).body(), file)).isEqualTo(-1);
  }

  @Test
  void smoothFragmentsAreFoundByBitrateAndTime() throws IOException {
    String manifest =
        """
        <SmoothStreamingMedia MajorVersion="2" MinorVersion="0" Duration="40000000">
          <StreamIndex Type="video" Url="QualityLevels({bitrate})/Fragments(video={start time})">
            <QualityLevel Index="0" Bitrate="500000" FourCC="H264"/>
            <c d="20000000"/><c d="20000000"/>
          </StreamIndex>
        </SmoothStreamingMedia>
        """;
    Got got = play(origin.put("/a.ism/Manifest", manifest));
    String template = got.text().replaceAll("(?s).*Url=\"([^\"]*).*", "$1");

    URI second =
        URI.create(template.replace("{bitrate}", "500000").replace("{start time}", "20000000"));

    assertThat(second.getAuthority()).isEqualTo(got.response().uri().getAuthority());
    assertThat(get(second).body())
        .isEqualTo(bytesOf("/a.ism/QualityLevels(500000)/Fragments(video=20000000)"));
  }

  private String mpd(String head, String addressing) {
    return origin.put(
        "/v.mpd",
        """
        <MPD type="static" mediaPresentationDuration="PT6S">%s<Period>
          <AdaptationSet mimeType="video/mp4">
            <Representation id="v" bandwidth="500000">%s</Representation>
          </AdaptationSet>
        </Period></MPD>
        """
            .formatted(head, addressing));
  }

  private URI playFile(byte[] file) throws IOException {
    origin.on("/f.mp4", exchange -> Responses.send(exchange, file));
    String addressing = "<BaseURL>f.mp4</BaseURL><SegmentBase indexRange='100-167'/>";
    return play(mpd("", addressing)).find(BASE_URL).get(0);
  }

  /** A header, a {@code sidx} box, three segments and a trailer. */
  private static byte[] indexedFile() {
    byte[] file = new byte[HEADER + INDEX + 3 * SEGMENT + 50];
    new Random(1).nextBytes(file);
    ByteBuffer box = ByteBuffer.wrap(file, HEADER, INDEX);
    box.putInt(INDEX).put(new byte[] {'s', 'i', 'd', 'x'}).putInt(0).putInt(1).putInt(1000);
    box.putInt(0).putInt(0).putInt(3);
    for (int i = 0; i < 3; i++) {
      box.putInt(SEGMENT).putInt(2000).putInt(0x9000_0000);
    }
    return file;
  }
}
