package dev.segswarm.acceptance.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** mpv and VLC get every picture through the gateway. On request only, as both are large. */
@Isolated
@EnabledIfSystemProperty(named = "segswarm.desktop", matches = "true")
class DesktopPlayersTest {
  private static final int PICTURES = Clips.SECONDS * 10;

  static Stream<Arguments> hlsAndDash() {
    return Stream.of(
        arguments(Clips.hls(), "/master.m3u8"),
        arguments(Clips.hlsLadder(), "/master.m3u8"),
        arguments(encrypted(), "/media.m3u8"),
        arguments(DashClips.timeline(), "/manifest.mpd"),
        arguments(DashClips.numbers(), "/manifest.mpd"));
  }

  /** VLC repeats the pictures of the first of these, also when it plays from the origin. */
  static Stream<Arguments> onlyInMpv() throws IOException {
    return Stream.of(
        arguments(DashClips.sidx(), "/manifest.mpd"), arguments(DashClips.webm(), "/manifest.mpd"));
  }

  /** mpv stops early in the first of these, also from the origin, and lacks Smooth Streaming. */
  static Stream<Arguments> onlyInVlc() {
    return Stream.of(
        arguments(DashClips.ranges(), "/manifest.mpd"), arguments(DashClips.smooth(), "/Manifest"));
  }

  @ParameterizedTest
  @MethodSource({"hlsAndDash", "onlyInMpv"})
  void mpvDecodesEveryPicture(Path clip, String manifest, @TempDir Path folder) {
    Path output = folder.resolve("pictures.nut");
    try (HttpOrigin origin = HttpOrigin.serve(clip);
        Server gateway = Segswarm.serve("proxy", origin.url(manifest), "--no-p2p")) {
      Program.run(
          List.of(
              "mpv",
              "--no-config",
              "--quiet",
              "--ytdl=no",
              "--ovc=rawvideo",
              "--oac=pcm_s16le",
              "--o=" + output,
              gateway.url("/play")));

      assertThat(pictures(output)).isEqualTo(PICTURES);
      assertThat(agents(origin)).noneMatch(agent -> agent.contains("mpv"));
    }
  }

  @ParameterizedTest
  @MethodSource({"hlsAndDash", "onlyInVlc"})
  void vlcReadsEveryPicture(Path clip, String manifest, @TempDir Path folder) throws IOException {
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
    Path output = folder.resolve("pictures.ts");
    try (HttpOrigin origin = HttpOrigin.serve(clip);
        Server gateway = Segswarm.serve("proxy", origin.url(manifest), "--no-p2p")) {
      // VLC refuses to run as root. Writing to a file frees it from the clock.
      String vlc =
          "setpriv --reuid=65534 --regid=65534 --clear-groups vlc --intf=dummy --ignore-config"
              + " --play-and-exit --adaptive-logic=highest --no-sout-all --sout=file/ts:"
              + output;
      Program.run(List.of((vlc + " " + gateway.url("/play")).split(" ")));

      // Its muxer keeps the last few for itself.
      assertThat(pictures(output)).isBetween(PICTURES - 10, PICTURES);
      assertThat(agents(origin)).noneMatch(agent -> agent.contains("VLC"));
    }
  }

  private static Path encrypted() {
    return Clips.make(
        "encrypted",
        "-map 0:v:0 -map 0:a:0 -c copy -f hls -hls_time 2 -hls_playlist_type vod -hls_enc 1 -hls_enc_key 0123456789abcdef media.m3u8");
  }

  private static Stream<String> agents(HttpOrigin origin) {
    return origin.log().stream().map(asked -> String.valueOf(asked.headers().get("User-Agent")));
  }

  private static int pictures(Path file) {
    String count =
        "ffprobe -v error -select_streams v:0 -count_packets -show_entries stream=nb_read_packets -of default=nw=1:nk=1 ";
    return Integer.parseInt(
        Program.run(List.of((count + file).split(" "))).lines().findFirst().orElse("0"));
  }
}
