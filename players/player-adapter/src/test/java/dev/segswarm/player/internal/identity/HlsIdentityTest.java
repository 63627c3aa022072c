package dev.segswarm.player.internal.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.RenditionId;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.transport.Dialect;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HlsIdentityTest {
  private static final String URL = "https://origin.test/top.m3u8";
  private static final String LADDER =
      """
      #EXTM3U
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="g",NAME="audio_2",LANGUAGE="en",URI="en.m3u8"
      #EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="s",NAME="en",URI="subs.m3u8"
      #EXT-X-STREAM-INF:BANDWIDTH=2000000,RESOLUTION=640x360,CODECS="avc1.42c01e,mp4a.40.2",AUDIO="g"
      high.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=1042800,RESOLUTION=320x180,CODECS="avc1.42c014,mp4a.40.2",AUDIO="g"
      low.m3u8
      """;
  private static final String MEDIA = "#EXTM3U\n#EXT-X-MEDIA-SEQUENCE:500\n#EXTINF:2,\na.ts\n";

  @Test
  void infoHashesAreThoseCapturedFromBrowsers() throws Exception {
    RenditionId video = id(LADDER, "v1");
    RenditionId audio = id(LADDER, "a0");

    assertThat(
            HexFormat.of()
                .formatHex(hash(video, Dialect.V0_6).getBytes(StandardCharsets.ISO_8859_1)))
        .isEqualTo("d24f3f975678c32927a27ba35ec03af5cfce7961");
    assertThat(hash(video, Dialect.V2_2)).isEqualTo("M52M5ZHEP+20FTIClcjl");
    assertThat(hash(audio, Dialect.V2_2)).isEqualTo("6jrjUrvqSvtombnoyUTl");
    assertThat(hash(video, Dialect.V2_3)).isEqualTo("WwqxY4UHPcaRAOpAWeL2");
    assertThat(hash(audio, Dialect.V2_3)).isEqualTo("rQp1EBgbU8W3zZIf/oLI");
    assertThat(audio.streamSwarmId(Dialect.V0_6)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "BANDWIDTH=5,CODECS=\"mp4a.40.2, avc1.66.30\",FRAME-RATE=30.000,VIDEO-RANGE=pq|5-avc1.42001e------30-PQ",
        "AVERAGE-BANDWIDTH=7,CODECS=\"hvc1.2.4.L93,dvh1.05\",FRAME-RATE=29.970|7-dvh1.05,hvc1.2.4.l93------29.97-",
        "BANDWIDTH=64,CODECS=\"mp4a.40.2\"|64--------",
        "RESOLUTION=1x1|0--------"
      })
  void propertiesAreSpelledAsInABrowser(String attributes, String properties) throws Exception {
    assertThat(id("#EXTM3U\n#EXT-X-STREAM-INF:" + attributes + "\nv.m3u8", "v0").key())
        .isEqualTo("v2-example-show-main-" + StockProperties.hash(properties));
  }

  @Test
  void eachDialectHasItsOwnUrlAndNoneHasSecrets() throws Exception {
    Manifest top = read(MEDIA, "HTTPS://me:secret@CDN.test:443/x/../día 2.m3u8?token=secret");

    RenditionId id =
        StreamIdentity.of(top, "http://me:secret@short.test/v?token=secret", null)
            .rendition(top.renditions().get(0), top);

    assertThat(id.streamSwarmId(Dialect.V0_6)).hasValue("http://short.test/v");
    assertThat(id.streamSwarmId(Dialect.V2_2))
        .hasValue("v2-https://cdn.test/d%C3%ADa%202.m3u8-main-0");
    assertThat(id.key()).doesNotContain("secret").contains(StockProperties.hash("0--------"));
  }

  @Test
  void streamsThatDifferByTheirQueryAreStoredApart() throws Exception {
    Manifest top = read(MEDIA, URL);

    List<RenditionId> ids =
        Stream.of("?id=1", "?id=2", "?id=1&CMCD=bl%3D5")
            .map(query -> StreamIdentity.of(top, URL + query, null).parts(top.renditions().get(0)))
            .toList();

    assertThat(ids.get(0).key()).isNotEqualTo(ids.get(1).key()).isEqualTo(ids.get(2).key());
    assertThat(ids.get(0).streamSwarmId(Dialect.V2_3))
        .isEqualTo(ids.get(1).streamSwarmId(Dialect.V2_3));
  }

  @Test
  void onDemandSegmentsCountFromZeroInTheNewerDialects() throws Exception {
    Manifest top = read(LADDER, URL);
    StreamIdentity identity = StreamIdentity.of(top, URL, null);

    RenditionId live = identity.rendition(top.rendition("v0"), read(MEDIA, URL));
    RenditionId ended =
        identity.rendition(top.rendition("v0"), read(MEDIA + "#EXT-X-ENDLIST", URL));

    assertThat(Stream.of(Dialect.values()).map(live::numberOffset)).containsOnly(0L);
    assertThat(Stream.of(Dialect.values()).map(ended::numberOffset))
        .containsExactly(0L, -500L, -500L);
    assertThat(ended.key()).isEqualTo(live.key());
  }

  @Test
  void positionsFollowWhatHlsJsAddsAndLeavesOut() throws Exception {
    String text =
        """
        #EXTM3U
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="g",NAME="fr",URI="fr.m3u8"
        #EXT-X-STREAM-INF:BANDWIDTH=3,CODECS="novel.1"
        novel.m3u8
        #EXT-X-STREAM-INF:BANDWIDTH=2,CODECS="avc1.42c014,mp4a.40.2"
        v.m3u8
        #EXT-X-STREAM-INF:BANDWIDTH=4,CODECS="avc1.42c014,ac-3",AUDIO="g"
        v.m3u8
        """;

    assertThat(id(text, "v1").streamSwarmId(Dialect.V2_2)).hasValue("v2-example-show-main-0");
    assertThat(id(text, "v1").streamSwarmId(Dialect.V0_6)).hasValue("example-show+V1");
    assertThat(id(text, "a0").streamSwarmId(Dialect.V2_2)).hasValue("v2-example-show-secondary-1");
    assertThat(id(text, "v2")).isEqualTo(id(text, "v1"));
  }

  @Test
  void noTwoRenditionsOrPartListsShareAKeyOrASwarm() throws Exception {
    String twin = LADDER.lines().skip(5).findFirst().orElseThrow() + "\nother-angle.m3u8\n";
    Manifest top = read(LADDER + twin, URL);
    StreamIdentity identity = StreamIdentity.of(top, URL, null);

    List<RenditionId> all =
        top.renditions().stream()
            .flatMap(r -> Stream.of(identity.rendition(r, null), identity.parts(r)))
            .toList();

    assertThat(all).hasSize(10).extracting(RenditionId::key).doesNotHaveDuplicates();
    for (Dialect dialect : Dialect.values()) {
      assertThat(all.stream().flatMap(id -> id.streamSwarmId(dialect).stream()))
          .doesNotHaveDuplicates();
    }
  }

  private static RenditionId id(String text, String rendition) throws Exception {
    Manifest top = read(text, URL);
    return StreamIdentity.of(top, URL, "example-show").rendition(top.rendition(rendition), null);
  }

  private static String hash(RenditionId id, Dialect dialect) {
    return dialect.infoHash(id.streamSwarmId(dialect).orElseThrow());
  }

  private static Manifest read(String text, String url) throws Exception {
    return ManifestReader.read(text.getBytes(UTF_8), url);
  }
}
