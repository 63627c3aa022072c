package dev.segswarm.acceptance.formats;

import static dev.segswarm.player.MediaTrack.Kind.AUDIO;
import static dev.segswarm.player.MediaTrack.Kind.VIDEO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Program;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.StreamOptions;
import dev.segswarm.player.SwarmStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What a reader gives is decoded by ffmpeg, as from a pipe, and compared with the file that all the
 * clips are packaged from.
 */
class ReaderDecodingTest {
  private static final String HLS = "-map 0:v:0 -c copy -f hls -hls_time 2 -hls_playlist_type vod ";
  private static final Map<MediaTrack.Kind, List<String>> ORIGINAL = new HashMap<>();

  @TempDir Path folder;

  static Stream<Arguments> streams() throws IOException {
    String oneFile = HLS + "-hls_flags single_file ";
    return Stream.of(
        arguments("HLS in TS", Clips.hls(), "/master.m3u8", VIDEO),
        arguments("HLS in fMP4", Clips.hlsLadder(), "/master.m3u8", VIDEO),
        arguments("HLS audio", Clips.hlsLadder(), "/master.m3u8", AUDIO),
        arguments(
            "HLS in ranges of TS", Clips.make("ts-ranges", oneFile + "v.m3u8"), "/v.m3u8", VIDEO),
        arguments(
            "HLS in ranges of fMP4",
            Clips.make("mp4-ranges", oneFile + "-hls_segment_type fmp4 v.m3u8"),
            "/v.m3u8",
            VIDEO),
        arguments(
            "HLS with AES-128",
            Clips.make("aes", HLS + "-hls_enc 1 -hls_enc_key 0123456789abcdef v.m3u8"),
            "/v.m3u8",
            VIDEO),
        arguments("DASH by timeline", DashClips.timeline(), "/manifest.mpd", VIDEO),
        arguments("DASH by numbers", DashClips.numbers(), "/manifest.mpd", VIDEO),
        arguments("DASH in periods", DashClips.periods(), "/manifest.mpd", VIDEO),
        arguments("DASH in listed ranges", DashClips.ranges(), "/manifest.mpd", VIDEO),
        arguments("DASH in one indexed file", DashClips.sidx(), "/manifest.mpd", VIDEO),
        arguments("Smooth", DashClips.smooth(), "/Manifest", VIDEO),
        arguments("Smooth audio", smoothAudio(), "/Manifest", AUDIO));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("streams")
  void decodesToTheOriginalFrames(String name, Path clip, String manifest, MediaTrack.Kind kind)
      throws IOException {
    List<String> original = ORIGINAL.computeIfAbsent(kind, key -> checksums(original(), kind));

    List<String> read = checksums(read(clip, manifest, kind, Duration.ZERO), kind);

    assertThat(original).hasSizeGreaterThanOrEqualTo(Clips.SECONDS * 10);
    assertThat(read).isEqualTo(original);
  }

  @Test
  void smoothFragmentsKeepTheirTimesAfterASeek() throws IOException {
    Path file = read(DashClips.smooth(), "/Manifest", VIDEO, Duration.ofSeconds(41));

    String probe = "ffprobe -v error -show_entries packet=pts_time -of csv=p=0 " + file;
    List<String> times = Program.run(List.of(probe.split(" "))).lines().toList();

    assertThat(times).startsWith("40.000000", "40.100000").endsWith("59.900000");
  }

  private Path read(Path clip, String manifest, MediaTrack.Kind kind, Duration from)
      throws IOException {
    StreamOptions best = StreamOptions.builder().maxHeight(108).build();
    try (HttpOrigin origin = HttpOrigin.serve(clip);
        SwarmNode node = SwarmNode.builder().useP2P(false).build();
        SwarmStream stream = SwarmStream.open(node, origin.url(manifest), best).join()) {
      if (!from.isZero()) {
        stream.seek(from);
      }
      Files.copy(stream.reader(kind).asInputStream(), folder.resolve("read"));
      return folder.resolve("read");
    }
  }

  /** With both kinds in one stream, ffmpeg names the video's files by other times than it lists. */
  private static Path smoothAudio() {
    return Clips.make(
        "smooth-audio",
        "-map 0:a:0 -c copy -b:a 32k -f smoothstreaming -min_frag_duration 1900000 .");
  }

  private static Path original() {
    return Clips.make("plain", "-map 0:v:0 -map 0:a:0 -c copy -movflags faststart plain.mp4")
        .resolve("plain.mp4");
  }

  /** Of each frame. An edit list would hide the first of the sound in some containers only. */
  private static List<String> checksums(Path file, MediaTrack.Kind kind) {
    String command =
        "ffmpeg -v error -xerror -flags2 +skip_manual -i - -map 0:%s:0 -fps_mode passthrough -f framemd5 - <\"$0\""
            .formatted(kind == VIDEO ? "v" : "a");
    return Program.run(List.of("sh", "-c", command, file.toString()))
        .lines()
        .filter(line -> !line.startsWith("#"))
        .map(line -> line.split(",")[5].strip())
        .toList();
  }
}
