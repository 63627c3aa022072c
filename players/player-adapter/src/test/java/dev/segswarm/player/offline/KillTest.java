package dev.segswarm.player.offline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.fixtures.Program;
import dev.segswarm.player.internal.offline.TitleFolder;
import dev.segswarm.player.internal.offline.TitleRecord;
import dev.segswarm.storage.DiskStorage;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import dev.segswarm.storage.internal.StoreFolder;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Kills a process at 50 random moments of its work on one store. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class KillTest extends LibraryFixture {
  private static final int KILLED = 128 + 9;

  private final Random random = new Random(6);

  @Test
  void whileStoring() throws Exception {
    for (int round = 0; round < 14; round++) {
      // A title takes six requests, and as many again for its second video.
      kill("storing", origin.url(Samples.DASH + "?" + round), 1 + random.nextInt(14), 30_000);
      assertEveryListedTitleIsWhole();
    }

    for (int round = 0; round < 14; round++) {
      store(request(Samples.DASH + "?" + round + "-0"));
    }
    assertEveryListedTitleIsWhole();
    library.deleteAll();
    assertNothingLeft();
  }

  @Test
  void whileRemoving() throws Exception {
    Title title = store(request(Samples.DASH).allTracks());
    Path spare = Files.move(folder.resolve("titles/" + title.id()), folder.resolve("spare"));
    for (int round = 0; round < 18; round++) {
      for (int copy = library.list().size(); copy < 10; copy++) {
        link(spare, folder.resolve("titles/%06x%06x".formatted(round, copy)));
      }
      kill("removing", "", 1 + random.nextInt(2), 3000);

      assertEveryListedTitleIsWhole();
      assertThat(folder.resolve("titles").toFile().list()).hasSameSizeAs(library.list());
    }
  }

  @Test
  void whileEvicting() throws Exception {
    store(request(Samples.DASH));
    for (int round = 0; round < 18; round++) {
      kill("evicting", "", 4 + random.nextInt(10), 2000);
      assertThat(library.list()).hasSize(1);
      assertEveryListedTitleIsWhole();

      library.close();
      try (DiskStorage cache = DiskStorage.builder(folder).open()) {
        List<SegmentKey> keys = cache.list(Victim.SWARM).toCompletableFuture().join();
        assertThat(keys).hasSizeBetween(3, 5);
        for (SegmentKey key : keys) {
          assertThat(cache.get(key).toCompletableFuture().join())
              .contains(Victim.cached(key.number()));
        }
      }
    }
  }

  /** Lets a victim take some steps, kills it within so many microseconds, and opens the store. */
  private void kill(String work, String url, int steps, int micros) throws Exception {
    library.close();
    Process victim =
        new ProcessBuilder(
                Program.java(Victim.class.getName(), List.of(work, folder.toString(), url)))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try (BufferedReader lines = victim.inputReader()) {
      for (int step = 0; step < steps; step++) {
        assertThat(lines.readLine()).as("step %d of %s", step, work).isNotNull();
        if (step == 0) {
          assertThatThrownBy(this::open).hasMessageContaining("is in use by another process");
        }
      }
      LockSupport.parkNanos(1000L * random.nextInt(micros));
      assertThat(victim.destroyForcibly().waitFor()).isEqualTo(KILLED);
    } finally {
      victim.destroyForcibly();
    }
    open();
    assertThat(folder.resolve("segswarm-store.tmp")).isEmptyDirectory();
  }

  private void assertEveryListedTitleIsWhole() throws IOException {
    StoreFolder store = StoreFolder.read(folder);
    for (Title title : library.list()) {
      TitleFolder files = TitleFolder.forId(store, title.id());
      for (TitleRecord.File file : title.record.files()) {
        assertThat(files.read(file.key())).as(file.url()).isNotNull();
      }
      for (TitleRecord.Track track : title.record.tracks()) {
        assertThat(track.numbers()).hasSize(4);
        int height = track.description().height();
        String name = height > 0 ? String.valueOf(height) : track.description().language();
        for (int i = 0; i < 4; i++) {
          String path = "/dash/" + name + "-" + i + ".m4s";
          assertThat(files.read(track.key(track.numbers().get(i))))
              .as(path)
              .isEqualTo(SegmentBytes.wrap(Publisher.media(path)));
        }
      }
    }
  }

  private static void link(Path from, Path to) throws IOException {
    try (Stream<Path> all = Files.walk(from)) {
      for (Path path : all.toList()) {
        Path copy = to.resolve(from.relativize(path));
        if (Files.isDirectory(path)) {
          Files.createDirectory(copy);
        } else {
          Files.createLink(copy, path);
        }
      }
    }
  }
}
