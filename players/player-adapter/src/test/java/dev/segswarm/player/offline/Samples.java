package dev.segswarm.player.offline;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One film in each format: 8 s in four segments, at 360, 480 and 720 lines, in two languages. */
final class Samples {
  static final String HLS = "/hls/master.m3u8";
  static final String DASH = "/dash/film.mpd";
  static final String SMOOTH = "/film.ism/Manifest";
  static final Map<String, String> ALL = new HashMap<>();

  static {
    ALL.put(
        HLS,
        """
        #EXTM3U
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="English",LANGUAGE="en",DEFAULT=YES,URI="en.m3u8"
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="Deutsch",LANGUAGE="de",URI="de.m3u8"
        #EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="s",NAME="French",LANGUAGE="fr",URI="fr.m3u8"
        #EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="s",NAME="Spanish",LANGUAGE="es",URI="es.m3u8"
        #EXT-X-STREAM-INF:BANDWIDTH=3000000,RESOLUTION=1280x720,AUDIO="a",SUBTITLES="s"
        720.m3u8
        #EXT-X-STREAM-INF:BANDWIDTH=1000000,RESOLUTION=854x480,AUDIO="a",SUBTITLES="s"
        480.m3u8
        #EXT-X-STREAM-INF:BANDWIDTH=500000,RESOLUTION=640x360,AUDIO="a",SUBTITLES="s"
        360.m3u8
        """);
    for (String name : List.of("720", "480", "360", "en", "de", "fr", "es")) {
      ALL.put("/hls/" + name + ".m3u8", playlist(name, 4, "#EXT-X-MAP:URI=\"" + name + ".mp4\""));
    }
    ALL.put(
        DASH,
        mpd(
            8,
            """
            <Period id="p">
            <SegmentTemplate duration="2" startNumber="0" initialization="$RepresentationID$.mp4"
                media="$RepresentationID$-$Number$.m4s"/>
            <AdaptationSet mimeType="video/mp4" codecs="avc1.4d401f">
              <Representation id="720" bandwidth="3000000" width="1280" height="720"/>
              <Representation id="480" bandwidth="1000000" width="854" height="480"/>
              <Representation id="360" bandwidth="500000" width="640" height="360"/>
            </AdaptationSet>
            <AdaptationSet mimeType="audio/mp4" lang="en"><Representation id="en" bandwidth="96000"/></AdaptationSet>
            <AdaptationSet mimeType="audio/mp4" lang="de"><Representation id="de" bandwidth="64000"/></AdaptationSet>
            <AdaptationSet mimeType="text/vtt" lang="fr"><Representation id="fr" bandwidth="100"/></AdaptationSet>
            <AdaptationSet mimeType="text/vtt" lang="es"><Representation id="es" bandwidth="100"/></AdaptationSet>
            </Period>
            """));
    ALL.put(
        SMOOTH,
        "<SmoothStreamingMedia MajorVersion=\"2\" MinorVersion=\"2\" Duration=\"80000000\">"
            + smooth(
                "video",
                "",
                """
                <QualityLevel Index="0" Bitrate="3000000" FourCC="H264" MaxWidth="1280" MaxHeight="720"/>
                <QualityLevel Index="1" Bitrate="1000000" FourCC="H264" MaxWidth="854" MaxHeight="480"/>
                <QualityLevel Index="2" Bitrate="500000" FourCC="H264" MaxWidth="640" MaxHeight="360"/>
                """)
            + smooth("audio", "en", "<QualityLevel Index=\"0\" Bitrate=\"96000\" FourCC=\"AACL\"/>")
            + smooth("audio", "de", "<QualityLevel Index=\"0\" Bitrate=\"64000\" FourCC=\"AACL\"/>")
            + smooth("text", "fr", "<QualityLevel Index=\"0\" Bitrate=\"100\" FourCC=\"TTML\"/>")
            + smooth("text", "es", "<QualityLevel Index=\"0\" Bitrate=\"100\" FourCC=\"TTML\"/>")
            + "</SmoothStreamingMedia>");
  }

  private Samples() {}

  /** A media playlist that has ended, with the segments {@code NAME-0.m4s} and so on. */
  static String playlist(String name, int segments, String tags) {
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:2\n" + tags + "\n");
    for (int i = 0; i < segments; i++) {
      text.append("#EXTINF:2,\n" + name + "-" + i + ".m4s\n");
    }
    return text + "#EXT-X-ENDLIST\n";
  }

  static String mpd(int seconds, String periods) {
    return """
        <MPD xmlns="urn:mpeg:dash:schema:mpd:2011" xmlns:xlink="http://www.w3.org/1999/xlink"
            type="static" mediaPresentationDuration="PT%dS">%s</MPD>
        """
        .formatted(seconds, periods);
  }

  private static String smooth(String type, String language, String levels) {
    return """
        <StreamIndex Type="%1$s" Name="%1$s%2$s" Language="%2$s"
            Url="QualityLevels({bitrate})/Fragments(%1$s%2$s={start time})">
        %3$s<c t="0" d="20000000" r="4"/></StreamIndex>
        """
        .formatted(type, language, levels);
  }
}
