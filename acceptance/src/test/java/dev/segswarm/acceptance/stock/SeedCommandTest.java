package dev.segswarm.acceptance.stock;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.FileOrigin;
import dev.segswarm.acceptance.support.Isolated;
import dev.segswarm.acceptance.support.Patience;
import dev.segswarm.acceptance.support.Program;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.player.StreamSegment;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.RtcConfig;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code segswarm seed} as a service. */
@Isolated
class SeedCommandTest {
  @AutoClose private final FileOrigin origin = FileOrigin.serve(Clips.hlsLadder());
  @AutoClose private TrackerServer tracker;
  @TempDir private Path folder;

  @BeforeEach
  void start() throws IOException {
    tracker = TrackerServer.builder().port(0).start();
  }

  @Test
  void seedsWhatAConfigFileNamesAndFetchesNothingAgainAfterARestart() throws IOException {
    Path config = folder.resolve("seed.conf");
    Files.write(
        config,
        List.of(
            "url = " + origin.url("/master.m3u8?token=hush"),
            "url = " + origin.url("/high.m3u8"),
            "max-height = 100",
            "language = de",
            "store = " + folder.resolve("store"),
            "tracker = " + tracker.url(),
            "stun = none"));
    long total = size("low") + size("de") + size("high");

    try (Server seeder = Segswarm.serve("seed", "--config", config.toString())) {
      Patience.await("all segments").until(() -> stat(seeder, "httpBytes") == total);
      assertThat(seeder.get("/health").statusCode()).isEqualTo(200);
      Patience.await("every dialect's swarms").until(() -> swarms() == 3 + 2 + 3);
      seeder.program().signal("TERM");

      assertThat(seeder.program().exitCode()).isZero();
      assertThat(seeder.program().err()).contains("video 72p", "audio de").doesNotContain("hush");
      Patience.await("the swarms to be left").until(() -> swarms() == 0);
    }
    try (Server seeder = Segswarm.serve("seed", "--config", config.toString())) {
      assertServes(origin.url("/high.m3u8"));
      assertThat(stat(seeder, "httpBytes")).isZero();
      assertThat(stat(seeder, "uploadedBytes")).isPositive();
    }
    assertThat(origin.bytesSent(".m4s")).isEqualTo(total);
  }

  @Test
  void seedsAStoredTitleWithoutItsOriginAndOutlastsItsTracker() throws IOException {
    String url = origin.url("/high.m3u8");
    String store = folder.toString();
    String id =
        Program.run(Segswarm.command(List.of("store", url, "--store", store, "--no-p2p"))).strip();
    int requests = origin.log().size();
    String trackerUrl = tracker.url().toString();

    try (Server seeder =
        Segswarm.serve(
            "seed", "offline:" + id, "--store", store, "--tracker", trackerUrl, "--stun", "none")) {
      Patience.await("the swarms").until(() -> swarms() == 3);
      int port = tracker.port();
      tracker.close();
      tracker = TrackerServer.builder().port(port).start();
      assertThat(origin.log()).hasSize(requests);

      assertServes(url);
      assertThat(stat(seeder, "httpBytes")).isZero();
    }
  }

  @Test
  void aChoiceThatMatchesNothingEndsItWithTheRenditionsThatThereAre() {
    String url = origin.url("/master.m3u8");
    try (Program seeder =
        Segswarm.start("seed", url, "--min-height", "720", "--no-p2p", "--port", "0")) {
      assertThat(seeder.exitCode()).isOne();
      assertThat(seeder.err()).contains("segswarm: no rendition of " + url, "video 108p");
    }
  }

  /** A viewer that may not use the origin gets the last segment of the larger video. */
  private void assertServes(String url) throws IOException {
    try (SwarmNode node =
        SwarmNode.builder()
            .trackerAnnounce(List.of(tracker.url().toString()))
            .rtcConfig(RtcConfig.withoutServers())
            .p2pOnly(true)
            .p2pOnlyTimeout(Patience.LIMIT)
            .build()) {
      SwarmStream stream = SwarmStream.open(node, url).join();
      StreamSegment last = stream.segments(stream.tracks().get(0)).get(29);
      assertThat(stream.read(last).join().toArray())
          .isEqualTo(Files.readAllBytes(Clips.hlsLadder().resolve("high-29.m4s")));
    }
  }

  private int swarms() {
    return new Server(null, Server.LOOPBACK, tracker.port())
        .json("/stats.json")
        .get("swarms")
        .asInt();
  }

  private static long stat(Server node, String name) {
    return node.json("/stats.json").get(name).asLong();
  }

  private static long size(String rendition) {
    File[] files =
        Clips.hlsLadder().toFile().listFiles((dir, name) -> name.startsWith(rendition + "-"));
    return Arrays.stream(files).mapToLong(File::length).sum();
  }
}
