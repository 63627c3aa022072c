package dev.segswarm.acceptance.formats;

import dev.segswarm.acceptance.support.Clips;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** The test clip in each way that DASH and Smooth Streaming address segments. */
public final class DashClips {
  private static final String LADDER =
      "-map 0:v:1 -map 0:v:0 -map 0:a:0 -c copy -f dash -seg_duration 2 -adaptation_sets 'id=0,streams=v id=1,streams=a' ";

  private DashClips() {}

  /** Two videos and one audio, by a template with a timeline. */
  static Path timeline() {
    return Clips.make("dash-timeline", LADDER + "manifest.mpd");
  }

  /** By a template with a duration. */
  public static Path numbers() {
    return Clips.make("dash-numbers", LADDER + "-use_timeline 0 manifest.mpd");
  }

  /**
   * As {@link #numbers}, in two periods of which the second is remote. The first BaseURL leads
   * nowhere.
   */
  static Path periods() throws IOException {
    Path folder = Clips.make("dash-periods", LADDER + "-use_timeline 0 whole.mpd");
    String whole = Files.readString(folder.resolve("whole.mpd"));
    String period = whole.substring(whole.indexOf("<Period"), whole.indexOf("</MPD>"));
    Files.writeString(
        folder.resolve("second.xml"),
        period
            .replaceFirst("<Period[^>]*>", "<Period id=\"1\" start=\"PT30S\">")
            .replace(
                "startNumber=\"1\"", "startNumber=\"16\" presentationTimeOffset=\"30000000\""));
    String periods =
        "<BaseURL>gone/</BaseURL><BaseURL>./</BaseURL>"
            + period
            + "<Period xlink:href=\"second.xml\" xlink:actuate=\"onLoad\"/>";
    Files.writeString(folder.resolve("manifest.mpd"), whole.replace(period, periods));
    return folder;
  }

  /** By a list of byte ranges. */
  static Path ranges() {
    return Clips.make("dash-ranges", LADDER + "-single_file 1 manifest.mpd");
  }

  /** By a sidx box. ffmpeg writes the box, but no MPD that names it. */
  public static Path sidx() throws IOException {
    Path folder =
        Clips.make(
            "dash-sidx", "-map 0:v:0 -c copy -movflags dash+global_sidx+frag_keyframe video.mp4");
    byte[] file = Files.readAllBytes(folder.resolve("video.mp4"));
    int box = new String(file, StandardCharsets.ISO_8859_1).indexOf("sidx") - 4;
    String index = box + "-" + (box + ByteBuffer.wrap(file).getInt(box) - 1);
    return withMpd(folder, "video/mp4", "avc1.42c00b", 192, "video.mp4", box, index);
  }

  /** By WebM cues, which ffmpeg puts at the end. */
  static Path webm() throws IOException {
    Path folder =
        Clips.make(
            "dash-webm",
            "-map 0:v:1 -c:v libvpx -deadline realtime -cpu-used 8 -g 20 -keyint_min 20 -dash 1 video.webm");
    String file = Files.readString(folder.resolve("video.webm"), StandardCharsets.ISO_8859_1);
    String index = file.lastIndexOf("\u001cS\u00bbk") + "-" + (file.length() - 1);
    return withMpd(
        folder, "video/webm", "vp8", 128, "video.webm", file.indexOf("\u001fC\u00b6u"), index);
  }

  /** Its manifest is {@code Manifest}; that of the others is {@code manifest.mpd}. */
  public static Path smooth() {
    return Clips.make(
        "smooth", "-map 0:v:0 -c copy -b:v 300k -f smoothstreaming -min_frag_duration 1900000 .");
  }

  private static Path withMpd(
      Path folder, String type, String codec, int width, String file, int headLength, String index)
      throws IOException {
    String mpd =
        """
        <MPD xmlns="urn:mpeg:dash:schema:mpd:2011" profiles="urn:mpeg:dash:profile:isoff-on-demand:2011"
             type="static" mediaPresentationDuration="PT60S" minBufferTime="PT2S">
          <Period><AdaptationSet mimeType="%s"><Representation id="v" bandwidth="300000" codecs="%s" width="%d">
            <BaseURL>%s</BaseURL>
            <SegmentBase indexRange="%s"><Initialization range="0-%d"/></SegmentBase>
          </Representation></AdaptationSet></Period>
        </MPD>
        """;
    Files.writeString(
        folder.resolve("manifest.mpd"),
        mpd.formatted(type, codec, width, file, index, headLength - 1));
    return folder;
  }
}
