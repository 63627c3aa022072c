package dev.segswarm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import dev.segswarm.player.offline.OfflineLibrary;
import dev.segswarm.player.offline.StoreRequest;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands store, list and remove. */
class LibraryCommandsTest {
  @TempDir Path folder;
  private Swarm swarm;

  @BeforeEach
  void start() throws IOException {
    swarm = Swarm.local().stream(TestStream.vod(5, 2000));
  }

  @AfterEach
  void stop() {
    swarm.close();
  }

  @Test
  void titleIsStoredListedAndRemoved() {
    Outcome stored =
        run("store", swarm.streamUrl() + "?token=hush", "--meta", "name=Am\u00e9lie\033[2J");
    String id = stored.out().strip();
    assertThat(id).matches("[0-9a-f]{12}");
    assertThat(stored.err()).as("with no bar").matches("Stored video.*: 10.0 kB, 0% from peers\n");
    assertThat(run("store", "offline:" + id).err()).contains("all there already");

    assertThat(run("list").out().lines())
        .satisfiesExactly(
            line -> assertThat(line).matches("ID +STORED +LENGTH +SIZE +TRACKS +NAME"),
            line ->
                assertThat(line)
                    .startsWith(id)
                    .contains("0:00:10", "10.0 kB", "Am\u00e9lie\\u001b[2J"));
    assertThat(run("list", "--json").out())
        .hasLineCount(1)
        .startsWith(
            "{\"id\":\"" + id + "\",\"url\":\"" + swarm.streamUrl() + "\",\"format\":\"hls\"")
        .contains(
            "\"seconds\":10.0,\"bytes\":10000,",
            "\"metadata\":{\"name\":\"Am\\u00E9lie\\u001B[2J\"}}");

    run("remove", "0123456789ab", id).assertFailed(1, "has no title '0123456789ab'");
    assertThat(run("list", "--json")).isEqualTo(new Outcome(0, "", ""));
  }

  @Test
  void removeTakesIdsOrAllAndOnlyFromAStore() {
    run("remove", "--all").assertFailed(1, "is no store");
    assertThat(folder).isEmptyDirectory();
    run("store", swarm.streamUrl());
    run("remove").assertFailed(2, "--all");
    run("remove", "--all", "0123456789ab").assertFailed(2, "--all");

    assertThat(run("remove", "--all").code()).isZero();
    assertThat(run("list")).isEqualTo(new Outcome(0, "", "The store has no titles.\n"));
  }

  @Test
  void whatCannotBeStoredIsOneLine() throws IOException {
    run("store", URI.create(swarm.streamUrl()).resolve("/no/where?token=hush").toString())
        .assertFailed(1, "/no/where answered with status 404");
    run("store", "film.m3u8").assertFailed(2, "http");
    run("store", swarm.streamUrl(), "--all-tracks", "--height", "720")
        .assertFailed(2, "--all-tracks");
    run("store", swarm.streamUrl(), "--height", "0").assertFailed(2, "--height");
    run("proxy", "offline:0123456789ab").assertFailed(1, "has no title");
    try (Swarm live = Swarm.local().stream(TestStream.live(100))) {
      run("store", live.streamUrl()).assertFailed(1, "is live");
    }
  }

  @Test
  void barShowsSpeedAndThePeersShare() throws IOException {
    StringWriter screen = new StringWriter();
    AtomicLong now = new AtomicLong();
    ProgressBar bar = new ProgressBar(new PrintWriter(screen), true, now::get);
    StoreRequest.Builder request =
        StoreRequest.builder(swarm.streamUrl())
            .settings(LoaderSettings.builder().useP2P(false).build())
            .onProgress(
                progress -> {
                  now.set(progress.storedSegments() < 5 ? 0 : 2_000_000_000);
                  bar.show(progress);
                });
    try (OfflineLibrary library = OfflineLibrary.open(folder)) {
      library.store(request.build()).await();
    }

    assertThat(screen.toString())
        .startsWith("\r[--------------------]   0%")
        .endsWith("\r[####################] 100%  10.0 kB of 10.0 kB  5.0 kB/s  peers 0%\033[K");
  }

  private Outcome run(String... arguments) {
    return Outcome.of(
        Map.of("SEGSWARM_STORE", folder.toString(), "SEGSWARM_NO_P2P", "1"), arguments);
  }
}
