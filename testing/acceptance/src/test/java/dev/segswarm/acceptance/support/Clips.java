package dev.segswarm.acceptance.support;

import dev.segswarm.fixtures.Program;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Small test clips, made by ffmpeg on first use and kept under {@code target/clips}. */
public final class Clips {
  public static final int SECONDS = 60;
  public static final int SEGMENT_SECONDS = 2;

  private static final Path CACHE = Project.ACCEPTANCE.resolve("target/clips");
  private static final String HLS = "-f hls -hls_time 2 -hls_playlist_type vod ";

  private Clips() {}

  /** {@code master.m3u8} and {@code media.m3u8}, with segments {@code s0.ts} to {@code s29.ts}. */
  public static Path hls() {
    return make(
        "hls",
        "-map 0:v:0 -map 0:a:0 -c copy "
            + HLS
            + "-master_pl_name master.m3u8 -hls_segment_filename s%d.ts media.m3u8");
  }

  /**
   * {@code master.m3u8} with the variants {@code high} and {@code low}, in that order, and the
   * audio renditions {@code en} and {@code de}. Each has {@code NAME.m3u8} and {@code NAME-N.m4s}.
   */
  public static Path hlsLadder() {
    return make(
        "ladder",
        "-map 0:v:0 -map 0:v:1 -map 0:a:0 -map 0:a:0 -c copy "
            + HLS
            + "-hls_segment_type fmp4 -hls_fmp4_init_filename init.mp4 -master_pl_name master.m3u8"
            + " -var_stream_map 'v:0,agroup:sound,name:high v:1,agroup:sound,name:low"
            + " a:0,agroup:sound,language:en,default:yes,name:en"
            + " a:1,agroup:sound,language:de,name:de'"
            + " -hls_segment_filename %v-%d.m4s %v.m3u8");
  }

  /** {@code manifest.mpd}, with one video and one audio representation. */
  public static Path dash() {
    return make("dash", "-map 0:v:0 -map 0:a:0 -c copy -f dash -seg_duration 2 manifest.mpd");
  }

  /**
   * Repackages the source clip, which is input 0: H.264 at 192x108 ({@code 0:v:0}) and at 128x72
   * ({@code 0:v:1}) with a key frame each second, and AAC ({@code 0:a:0}).
   *
   * @param options ffmpeg's options after the input, in shell syntax; outputs are relative paths
   * @return the folder of the outputs
   */
  public static Path make(String name, String options) {
    Path source =
        ffmpeg(
            "source",
            "-f lavfi -i testsrc2=size=192x108:rate=10 -f lavfi -i sine=sample_rate=44100"
                + " -map 0 -map 0 -map 1 -t "
                + SECONDS
                + " -c:v libx264 -preset ultrafast -pix_fmt yuv420p -g 10 -sc_threshold 0"
                + " -b:v:0 300k -b:v:1 100k -s:v:1 128x72 -c:a aac -b:a 32k source.mp4");
    return ffmpeg(name, "-i ../" + source.getFileName() + "/source.mp4 " + options);
  }

  private static synchronized Path ffmpeg(String name, String options) {
    Path folder = CACHE.resolve(name + "-" + Integer.toHexString(options.hashCode()));
    try {
      if (!Files.isDirectory(folder)) {
        Path unfinished = Files.createTempDirectory(Files.createDirectories(CACHE), name);
        List<String> command = new ArrayList<>(List.of("sh", "-c"));
        command.add("cd \"$0\" && ffmpeg -nostdin -loglevel error " + options);
        command.add(unfinished.toString());
        Program.run(command);
        Files.move(unfinished, folder);
      }
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
