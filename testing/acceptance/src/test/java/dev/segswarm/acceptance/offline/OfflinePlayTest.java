package dev.segswarm.acceptance.offline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Program;
import dev.segswarm.trackerserver.TrackerServer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code segswarm store} keeps, ffmpeg decodes through the gateway with the origin gone. */
class OfflinePlayTest {
  @TempDir Path folder;

  @Test
  void hlsWithTheChosenTracksAlone() {
    List<String> expected;
    String id;
    try (HttpOrigin origin = HttpOrigin.serve(Clips.hlsLadder())) {
      expected = frames(origin.url("/low.m3u8"), "v");
      expected.addAll(frames(origin.url("/de.m3u8"), "a"));
      id = store(origin.url("/master.m3u8"), "--height", "100", "--language", "de");
    }

    try (Server gateway = play(id)) {
      assertThat(new String(gateway.get("/play").body(), StandardCharsets.UTF_8))
          .containsOnlyOnce("#EXT-X-STREAM-INF")
          .containsOnlyOnce("#EXT-X-MEDIA:")
          .contains("128x72", "LANGUAGE=\"de\"");
      assertThat(videoAndAudio(gateway.url("/play"))).isEqualTo(expected);
    }
  }

  @Test
  void encryptedHlsWithItsKey() {
    String options =
        "-map 0:v:1 -map 0:a:0 -c copy -f hls -hls_time 2 -hls_playlist_type vod -hls_enc 1 -hls_enc_key 0123456789abcdef media.m3u8";
    assertSameFrames(Clips.make("locked", options), "/media.m3u8", "--keep-keys");
  }

  @Test
  void dash() {
    assertSameFrames(Clips.dash(), "/manifest.mpd");
  }

  /** ffmpeg reads such a file from end to end, and pays no heed to its index. */
  @Test
  void dashInSingleFiles(@TempDir Path clip) throws IOException {
    String indexed = " -c copy -movflags dash+global_sidx -frag_duration 2000000 ";
    Path files =
        Clips.make(
            "indexed", "-map 0:v:1" + indexed + "video.mp4 -map 0:a:0" + indexed + "audio.mp4");
    StringBuilder sets = new StringBuilder();
    for (String kind : List.of("video", "audio")) {
      byte[] bytes =
          Files.readAllBytes(Files.copy(files.resolve(kind + ".mp4"), clip.resolve(kind + ".mp4")));
      int index = new String(bytes, StandardCharsets.ISO_8859_1).indexOf("sidx") - 4;
      sets.append(
          """
          <AdaptationSet mimeType="%1$s/mp4"><Representation id="%1$s" bandwidth="100000">
          <BaseURL>%1$s.mp4</BaseURL><SegmentBase indexRange="%2$d-%3$d"/>
          </Representation></AdaptationSet>"""
              .formatted(kind, index, index + ByteBuffer.wrap(bytes).getInt(index) - 1));
    }
    Files.writeString(
        clip.resolve("manifest.mpd"),
        """
        <MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="static" mediaPresentationDuration="PT60S"
          profiles="urn:mpeg:dash:profile:isoff-on-demand:2011"><Period>%s</Period></MPD>"""
            .formatted(sets));
    assertSameFrames(clip, "/manifest.mpd");
  }

  @Test
  @Isolated
  void downloadTakesWhatPeersHave(@TempDir Path theirs) throws IOException {
    List<String> expected;
    String id;
    try (HttpOrigin origin = HttpOrigin.serve(Clips.dash());
        TrackerServer tracker = TrackerServer.builder().port(0).start()) {
      String url = origin.url("/manifest.mpd");
      expected = videoAndAudio(url);
      id =
          Program.run(Segswarm.command(List.of("store", url, "--store=" + theirs, "--no-p2p")))
              .strip();
      String meet = "--tracker=" + tracker.url();
      try (Server seeder =
          Segswarm.serve("seed", "offline:" + id, "--store=" + theirs, meet, "--stun=none")) {
        Server status = new Server(null, Ports.LOOPBACK, tracker.port());
        Patience.await("its swarms")
            .until(() -> status.json("/stats.json").get("swarms").asInt() >= 2);

        try (Program download =
            Segswarm.start(
                "store",
                url,
                "--store=" + folder,
                meet,
                "--stun=none",
                "--p2p-only",
                "--set=p2pOnlyTimeout=1m")) {
          assertThat(download.exitCode()).as(download.err()).isZero();
          assertThat(download.err()).contains("100% from peers");
        }
        assertThat(seeder.json("/stats.json").get("httpBytes").asLong()).isZero();
      }
    }

    try (Server gateway = play(id)) {
      assertThat(videoAndAudio(gateway.url("/play"))).isEqualTo(expected);
    }
  }

  private void assertSameFrames(Path clip, String manifest, String... flags) {
    List<String> expected;
    String id;
    try (HttpOrigin origin = HttpOrigin.serve(clip)) {
      expected = videoAndAudio(origin.url(manifest));
      id = store(origin.url(manifest), flags);
    }
    try (Server gateway = play(id)) {
      assertThat(videoAndAudio(gateway.url("/play"))).isEqualTo(expected);
      assertThat(gateway.program().err()).doesNotContain("WARN");
    }
  }

  private String store(String url, String... flags) {
    List<String> arguments =
        new ArrayList<>(List.of("store", url, "--store=" + folder, "--no-p2p"));
    arguments.addAll(List.of(flags));
    return Program.run(Segswarm.command(arguments)).strip();
  }

  private Server play(String id) {
    return Segswarm.serve("proxy", "offline:" + id, "--store=" + folder, "--no-p2p");
  }

  private static List<String> videoAndAudio(String url) {
    List<String> both = frames(url, "v");
    both.addAll(frames(url, "a"));
    return both;
  }

  /** The hash of each decoded frame. */
  private static List<String> frames(String url, String kind) {
    String command =
        "ffmpeg -nostdin -loglevel error -allowed_extensions ALL -i %s -map 0:%s:0 -f framemd5 -";
    List<String> hashes =
        Program.run(List.of(command.formatted(url, kind).split(" ")))
            .lines()
            .filter(line -> !line.startsWith("#"))
            .map(line -> line.substring(line.lastIndexOf(' ')))
            .toList();
    assertThat(hashes).hasSizeGreaterThanOrEqualTo(10 * Clips.SECONDS);
    return new ArrayList<>(hashes);
  }
}
