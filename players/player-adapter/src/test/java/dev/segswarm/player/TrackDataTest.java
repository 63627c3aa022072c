package dev.segswarm.player;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** What tracks tell of their picture, sound, purpose and protection. */
class TrackDataTest extends StreamFixture {
  private static final UUID KEY = UUID.fromString("00112233-4455-6677-8899-aabbccddeeff");
  private static final String WIDEVINE = "edef8ba9-79d6-4ace-a3c8-27dcd51d21ed";
  private static final String PLAYREADY = "9a04f079-9840-4286-ab92-e65be0885f95";

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }

  private List<MediaTrack> dash(String... sets) {
    StringBuilder mpd = new StringBuilder("<MPD mediaPresentationDuration=\"PT4S\"><Period>");
    for (String set : sets) {
      mpd.append("<AdaptationSet ")
          .append(set)
          .append("<SegmentTemplate duration=\"2\" media=\"$Number$\"/>")
          .append("<Representation id=\"" + mpd.length() + "\" bandwidth=\"1\"/></AdaptationSet>");
    }
    return open(origin.put("v.mpd", mpd + "</Period></MPD>")).tracks();
  }

  @Test
  void inHls() {
    origin.put("v.m3u8", playlist("%d.ts", 0, 2, true));
    String master =
        """
        #EXTM3U
        #EXT-X-STREAM-INF:BANDWIDTH=1,VIDEO-RANGE=PQ,FRAME-RATE=59.94,AUDIO="a",CLOSED-CAPTIONS="c"
        v.m3u8
        #EXT-X-MEDIA:TYPE=CLOSED-CAPTIONS,GROUP-ID="c",NAME="Español",LANGUAGE="es",INSTREAM-ID="CC3"
        #EXT-X-MEDIA:TYPE=CLOSED-CAPTIONS,GROUP-ID="other",NAME="x",INSTREAM-ID="CC1"
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="a",CHANNELS="16/JOC",\
        CHARACTERISTICS="public.accessibility.describes-video",URI="v.m3u8?a"
        #EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="s",NAME="s",FORCED=YES,URI="v.m3u8?s"
        """;

    List<MediaTrack> tracks = open(origin.put("m.m3u8", master)).tracks();

    assertThat(tracks.get(0).videoRange()).isEqualTo("PQ");
    assertThat(tracks.get(0).frameRate()).isEqualTo(59.94);
    assertThat(tracks.get(0).closedCaptions())
        .containsExactly(new ClosedCaptions("CC3", "es", "Español"));
    assertThat(tracks).map(MediaTrack::channels).containsExactly(0, 16, 0);
    assertThat(tracks).map(MediaTrack::describesVideo).containsExactly(false, true, false);
    assertThat(tracks).map(MediaTrack::isForced).containsExactly(false, false, true);
  }

  @Test
  void inDash() {
    List<MediaTrack> tracks =
        dash(
            """
            mimeType="video/mp4">
            <SupplementalProperty schemeIdUri="urn:mpeg:mpegB:cicp:TransferCharacteristics" value="18"/>
            <Accessibility schemeIdUri="urn:scte:dash:cc:cea-608:2015" value="eng;deu"/>
            <Accessibility schemeIdUri="urn:scte:dash:cc:cea-708:2015" value="2=lang:spa,war:1"/>
            """,
            """
            mimeType="audio/mp4">
            <Accessibility schemeIdUri="urn:tva:metadata:cs:AudioPurposeCS:2007" value="1"/>
            """,
            "mimeType=\"text/vtt\"><Role value=\"forced-subtitle\"/>",
            "mimeType=\"text/vtt\"><Accessibility schemeIdUri=\"urn:mpeg:dash:role:2011\" value=\"caption\"/>");

    assertThat(tracks.get(0).videoRange()).isEqualTo("HLG");
    assertThat(tracks.get(0).closedCaptions())
        .map(captions -> captions.channel() + " " + captions.language())
        .containsExactly("CC1 eng", "CC3 deu", "SERVICE2 spa");
    assertThat(tracks).map(MediaTrack::describesVideo).containsExactly(false, true, false, false);
    assertThat(tracks).map(MediaTrack::isForced).containsExactly(false, false, true, false);
    assertThat(tracks).map(MediaTrack::describesSound).containsExactly(false, false, false, true);
    assertThat(tracks).flatMap(MediaTrack::protection).isEmpty();
  }

  @Test
  void dashGivesEachDrmSystemItsData() {
    byte[] box =
        HexFormat.of()
            .parseHex("000000227073736800000000" + WIDEVINE.replace("-", "") + "000000020801");
    String common =
        "mimeType=\"video/mp4\"><ContentProtection schemeIdUri=\"urn:mpeg:dash:mp4protection:2011\""
            + " value=\"cbcs\" cenc:default_KID=\""
            + KEY
            + "\"/>";
    String systems =
        """
        <ContentProtection schemeIdUri="urn:uuid:%s">
          <cenc:pssh>%s</cenc:pssh><dashif:Laurl>https://licence.test/</dashif:Laurl>
        </ContentProtection>
        <ContentProtection schemeIdUri="URN:UUID:%s"><cenc:pssh>not base 64!</cenc:pssh></ContentProtection>
        """
            .formatted(WIDEVINE, base64(box), PLAYREADY);

    List<MediaTrack> tracks = dash(common + systems, common);

    List<Protection> both = tracks.get(0).protection();
    assertThat(both).map(one -> one.systemId().toString()).containsExactly(WIDEVINE, PLAYREADY);
    assertThat(both.get(0).scheme()).isEqualTo("cbcs");
    assertThat(both.get(0).pssh().orElseThrow()).isEqualTo(box);
    assertThat(both.get(0).licenseUrl()).contains("https://licence.test/");
    assertThat(both.get(1).pssh()).isEmpty();
    assertThat(tracks)
        .flatMap(MediaTrack::protection)
        .flatMap(Protection::keyIds)
        .containsExactly(KEY, KEY, KEY);
  }

  @Test
  void smoothGivesPlayReadysHeaderAsABoxAndItsKeyInTheUsualByteOrder() {
    String keyId = base64(HexFormat.of().parseHex("33221100554477668899aabbccddeeff"));
    byte[] header = ("12345<WRMHEADER><KID>" + keyId + "</KID></WRMHEADER>").getBytes(UTF_16LE);
    String manifest =
        """
        <SmoothStreamingMedia TimeScale="1" Duration="2">
          <Protection><ProtectionHeader SystemID="{%s}">%s</ProtectionHeader></Protection>
          <StreamIndex Type="video" Url="{start time}">
            <QualityLevel Bitrate="1" FourCC="H264"/><c d="2"/>
          </StreamIndex>
        </SmoothStreamingMedia>
        """
            .formatted(PLAYREADY, base64(header));
    SwarmStream stream = open(origin.put("Manifest", manifest));

    Protection protection = video(stream).protection().get(0);

    assertThat(protection.systemId()).hasToString(PLAYREADY);
    assertThat(protection.keyIds()).containsExactly(KEY);
    byte[] box = protection.pssh().orElseThrow();
    assertThat(box).endsWith(header).hasSize(ByteBuffer.wrap(box).getInt());
    assertThat(failureOf(stream.reader(MediaTrack.Kind.VIDEO).next())).hasMessageContaining("DRM");
  }
}
