package dev.segswarm.manifest.internal.hls;

import static dev.segswarm.manifest.internal.Samples.read;
import static dev.segswarm.manifest.internal.Samples.rewritten;
import static dev.segswarm.manifest.internal.Samples.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestKind;
import dev.segswarm.manifest.internal.model.Placement;
import dev.segswarm.manifest.internal.model.Rendition;
import dev.segswarm.manifest.internal.model.Steering;
import dev.segswarm.manifest.internal.model.TrackType;
import dev.segswarm.manifest.internal.model.Traits;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class MasterPlaylistTest {
  private static final String LADDER =
      """
      #EXTM3U
      #EXT-X-SESSION-KEY:METHOD=AES-128,URI="k.key"
      #EXT-X-SESSION-DATA:DATA-ID="a",URI="d.json"
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="sound",NAME="English",LANGUAGE="en",DEFAULT=YES,URI="en.m3u8"
      #EXT-X-MEDIA:TYPE=AUDIO, GROUP-ID="sound", NAME="Fran, çais", CHANNELS="6", URI="fr.m3u8"
      #EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="subs",NAME="de",FORCED=YES,URI="de.m3u8"
      #EXT-X-MEDIA:TYPE=CLOSED-CAPTIONS,GROUP-ID="cc",NAME="cc",INSTREAM-ID="CC1"
      #EXT-X-STREAM-INF:BANDWIDTH=900,CODECS="avc1.4d401f,mp4a.40.2",RESOLUTION=640x360,AUDIO="sound",SUBTITLES="subs"
      high.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=300,SUBTITLES="subs",RESOLUTION=320x180,FRAME-RATE=29.970,AUDIO="sound"
      low.m3u8
      #EXT-X-STREAM-INF:BANDWIDTH=64,CODECS="mp4a.40.5"
      radio.m3u8
      #EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=50,URI="trick.m3u8"
      #EXT-X-IMAGE-STREAM-INF:BANDWIDTH=10,URI="tiles.m3u8"
      """;
  private static final String TWO_PATHWAYS =
      """
      #EXTM3U
      #EXT-X-CONTENT-STEERING:SERVER-URI="/steer",PATHWAY-ID="A"
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="en",URI="//a.test/en"
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="b",NAME="en",URI="//b.test/en"
      #EXT-X-STREAM-INF:BANDWIDTH=900,AUDIO="a",PATHWAY-ID="A"
      //a.test:8443/v?t=1&k=old
      #EXT-X-STREAM-INF:BANDWIDTH=900,AUDIO="b",PATHWAY-ID="B"
      //b.test/v
      """;

  @Test
  void sessionTagsAloneMakeAMasterPlaylist() throws Exception {
    String session = "#EXTM3U\n#EXT-X-SESSION-DATA:DATA-ID=\"title\",VALUE=\"Soon\"\n";

    assertThat(read(session).kind()).isEqualTo(ManifestKind.HLS_MASTER);
    assertThat(read(session + "#EXT-X-TARGETDURATION:2\n").kind())
        .isEqualTo(ManifestKind.HLS_MEDIA);
  }

  @Test
  void everyKindOfRenditionIsListed() throws Exception {
    Manifest master = read(LADDER);

    assertThat(master.renditions())
        .extracting(r -> r.id() + " " + r.type())
        .containsExactly(
            "a0 AUDIO",
            "a1 AUDIO",
            "s0 TEXT",
            "v0 VIDEO",
            "v1 VIDEO",
            "v2 AUDIO",
            "i0 TRICK",
            "t0 THUMBNAIL");
    assertThat(master.rendition("a1").traits())
        .isEqualTo(
            new Traits(0, "mp4a.40.2", "", 0, 0, 0, "", "", "6", "Fran, çais", List.of(), false));
    assertThat(master.rendition("s0").traits().roles()).containsExactly("forced");
    assertThat(master.rendition("v1").traits().frameRate()).isEqualTo(29.97);
    assertThat(master.rendition("v1").placement())
        .isEqualTo(
            new Placement.Variant(
                1, Map.of(TrackType.AUDIO, "sound", TrackType.TEXT, "subs"), ".", null));
  }

  @Test
  void rewritingOffersEachUrlWithItsRendition() throws Exception {
    assertThat(rewritten(read(LADDER)))
        .isEqualTo(
            LADDER
                .replace("k.key", "/key.key")
                .replace("d.json", "/other.json")
                .replace("en.m3u8", "/playlista0.m3u8")
                .replace("fr.m3u8", "/playlista1.m3u8")
                .replace("de.m3u8", "/playlists0.m3u8")
                .replace("high.m3u8", "/playlistv0.m3u8")
                .replace("low.m3u8", "/playlistv1.m3u8")
                .replace("radio.m3u8", "/playlistv2.m3u8")
                .replace("trick.m3u8", "/playlisti0.m3u8")
                .replace("tiles.m3u8", "/playlistt0.m3u8"));
  }

  @Test
  void aFilteredPlaylistKeepsIdsAndNamesNoEmptyGroup() throws Exception {
    String kept = text(read(LADDER).keep(Set.of("v1", "a1")));

    assertThat(read(kept).renditions()).extracting(Rendition::id).containsExactly("a1", "v1");
    assertThat(kept)
        .contains("BANDWIDTH=300,RESOLUTION=320x180,FRAME-RATE=29.970,AUDIO=\"sound\"", "CC1")
        .doesNotContain("subs", "high.m3u8");
    assertThat(text(read(LADDER).keep(Set.of("v0"))))
        .contains("RESOLUTION=640x360,X-SEGSWARM-ID=\"v0\"\nhigh.m3u8");
  }

  @Test
  void redundantCopiesAreFailoverUrls() throws Exception {
    Manifest master = read(TWO_PATHWAYS.replaceFirst("#EXT-X-CONTENT.*\n", ""));

    assertThat(master.rendition("v1").playlist().urls())
        .containsExactly("https://b.test/v", "https://a.test:8443/v?t=1&k=old");
    assertThat(master.rendition("a0").playlist().urls())
        .containsExactly("https://a.test/en", "https://b.test/en");
    assertThat(master.rendition("a1").placement())
        .isEqualTo(new Placement.Alternative(1, "b", "a0"));
  }

  @Test
  void steeringReordersAndClonesPathways() throws Exception {
    String answer =
        """
        {"VERSION": 1, "TTL": 30, "RELOAD-URI": "again?s=\\u0031", "PATHWAY-PRIORITY": ["C", "B"],
         "PATHWAY-CLONES": [{"BASE-ID": "A", "ID": "C",
           "URI-REPLACEMENT": {"HOST": "c.test", "PARAMS": {"k": "new"}}}]}
        """;

    Manifest steered = read(TWO_PATHWAYS).steered(answer.getBytes(UTF_8));

    assertThat(steered.steering())
        .isEqualTo(new Steering("https://origin.test/again?s=1", "C", Duration.ofSeconds(30)));
    assertThat(steered.rendition("v0").playlist().urls())
        .containsExactly(
            "https://c.test:8443/v?t=1&k=new",
            "https://b.test/v",
            "https://a.test:8443/v?t=1&k=old");
    assertThatThrownBy(() -> steered.steered("<html>".getBytes(UTF_8)))
        .hasMessageContaining("not JSON");
  }
}
