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
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real faults of a disk, which hold back root too, and Ctrl-C. */
class StoreFaultsTest {
  @AutoClose private final HttpOrigin origin = HttpOrigin.serve(Clips.hlsLadder());
  @TempDir Path folder;

  @Test
  @Isolated
  void fullDiskEndsADownloadAndHarmsNeitherTitlesNorPlayers() throws IOException {
    try (Volume volume = new Volume("1m")) {
      String kept =
          Program.run(volume.segswarm("store", origin.url("/de.m3u8"), "--no-p2p")).strip();
      String before = volume.shell("find . -type f | sort");

      String large = origin.url("/high.m3u8");
      assertFails(
          volume.segswarm("store", origin.url("/master.m3u8"), "--no-p2p"), "more than 75%");
      assertFails(
          volume.segswarm("store", large, "--no-p2p", "--any-size"), "No space left on device");
      assertThat(volume.shell("find . -type f | sort")).isEqualTo(before);

      volume.shell("cat /dev/zero > filler || true");
      assertPlays(volume, large, "high");
      Program.run(volume.segswarm("remove", kept));
      assertThat(Program.run(volume.segswarm("list"))).isEmpty();
    }
  }

  @Test
  @Isolated
  void readOnlyStoreIsListedAndPlayedButNotWritten() throws IOException {
    try (Volume volume = new Volume("4m")) {
      String id = Program.run(volume.segswarm("store", origin.url("/de.m3u8"), "--no-p2p")).strip();
      volume.shell("mount -o remount,ro .");
      origin.refuse(request -> true);

      assertThat(Program.run(volume.segswarm("list"))).contains(id);
      assertPlays(volume, "offline:" + id, "de");
      assertFails(
          volume.segswarm("remove", id),
          "cannot write to the store " + folder + ": Read-only file system");
    }
  }

  @Test
  void storeGoesOnAfterCtrlC() {
    List<String> store =
        Segswarm.command(
            List.of("store", origin.url("/low.m3u8"), "--store=" + folder, "--no-p2p"));
    origin.refuse(request -> request.getRequestURI().getPath().matches("/low-2\\d.m4s"));
    try (Program first = Program.start(store)) {
      Patience.await("the segments that fail")
          .until(() -> origin.log().stream().anyMatch(asked -> asked.path().equals("/low-20.m4s")));
      // A test's children may have been told to ignore SIGINT, and the JVM treats the two alike.
      first.signal("TERM");
      assertThat(first.exitCode()).isOne();
      assertThat(first.err()).contains("store it again to go on");
    }
    origin.refuse(request -> false);
    int before = origin.log().size();

    Program.run(store);

    assertThat(origin.log().stream().skip(before).map(HttpOrigin.Asked::path))
        .contains("/low-20.m4s", "/low-29.m4s")
        .as("of what is stored, only the two ends are compared with the origin")
        .doesNotContain("/low-1.m4s", "/low-9.m4s");
  }

  private static void assertFails(List<String> command, String message) {
    try (Program program = Program.start(command)) {
      assertThat(program.exitCode()).as(program.toString()).isOne();
      assertThat(program.err().lines().filter(line -> !line.contains(" WARN ")))
          .singleElement()
          .asString()
          .startsWith("segswarm: ")
          .contains(message);
    }
  }

  private static void assertPlays(Volume volume, String url, String rendition) throws IOException {
    int port = Ports.free();
    try (Server gateway =
        Server.start(
            volume.segswarm("proxy", url, "--no-p2p", "--port=" + port), Ports.LOOPBACK, port)) {
      var playlist = gateway.get("/play");
      List<String> segments =
          new String(playlist.body(), StandardCharsets.UTF_8)
              .lines()
              .filter(line -> line.matches("[^#].*"))
              .toList();
      assertThat(segments).hasSizeGreaterThanOrEqualTo(30);
      for (int i = 0; i < segments.size(); i++) {
        assertThat(gateway.get(playlist.uri().resolve(segments.get(i)).toString()).body())
            .isEqualTo(Files.readAllBytes(Clips.hlsLadder().resolve(rendition + "-" + i + ".m4s")));
      }
    }
  }

  /** A small file system on the test's folder, in a mount namespace that only its commands see. */
  private final class Volume implements AutoCloseable {
    private final Program holder =
        Program.start(List.of("unshare", "--mount", "sh", "-c", "echo ready; exec cat"));

    Volume(String size) {
      Patience.await("a namespace").until(() -> holder.out().contains("ready"));
      shell("mount -t tmpfs -o size=" + size + " store \"$0\"");
    }

    String shell(String commands) {
      return Program.run(inside(List.of("sh", "-ec", "cd \"$0\"; " + commands, folder.toString())));
    }

    List<String> segswarm(String... arguments) {
      List<String> command = inside(Segswarm.command(List.of(arguments)));
      command.add("--store=" + folder);
      return command;
    }

    @Override
    public void close() {
      holder.close();
    }

    private List<String> inside(List<String> command) {
      List<String> entered =
          new ArrayList<>(List.of("nsenter", "--mount", "--target", "" + holder.pid()));
      entered.addAll(command);
      return entered;
    }
  }
}
