package dev.segswarm.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.fixtures.Patience;
import dev.segswarm.storage.internal.SegmentFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** With no memory in front, so that every read is from the disk. */
class DiskStorageTest extends SegmentStorageContract {
  @TempDir Path folder;

  @Override
  SegmentStorage open(long maxBytes) throws IOException {
    return DiskStorage.builder(folder).maxBytes(maxBytes).memoryBytes(0).open();
  }

  @Test
  void segmentsAndTheirOrderOfUseSurviveARestart() throws IOException {
    for (int n = 0; n < 5; n++) {
      storage.store(key(n), bytes(n, 300));
    }
    storage.remove(key(4));
    restart();
    assertThat(done(storage.get(key(0)))).contains(bytes(0, 300));
    restart();

    assertThat(done(storage.clean(Set.of()))).containsExactly(key(1));
    restart();
    assertThat(done(storage.list("swarm"))).containsExactlyInAnyOrder(key(0), key(2), key(3));
  }

  @Test
  void recentSegmentsComeFromMemory() throws IOException {
    storage.close();
    storage = DiskStorage.builder(folder).memoryBytes(150).open();
    done(storage.store(key(1), bytes(1, 100)));
    done(storage.store(key(2), bytes(2, 100)));
    Files.delete(fileOf(key(1)));
    Files.delete(fileOf(key(2)));

    assertThat(storage.get(key(2))).isCompleted();
    assertThat(done(storage.get(key(2)))).contains(bytes(2, 100));
    assertThat(done(storage.get(key(1)))).isEmpty();
  }

  @Test
  void noAlteredByteAndNoCutGoesUnnoticed() throws IOException {
    done(storage.store(key(1), bytes(1, 40)));
    byte[] sound = Files.readAllBytes(fileOf(key(1)));
    for (int at = 0; at < sound.length; at++) {
      byte[] altered = sound.clone();
      altered[at] ^= (byte) (1 << (at % 8));
      for (byte[] damaged : List.of(altered, Arrays.copyOf(sound, at))) {
        done(storage.store(key(1), bytes(1, 40)));
        Files.write(fileOf(key(1)), damaged);
        if (at % 2 == 0) {
          restart();
        }

        assertThat(done(storage.get(key(1)))).as("damage at %d", at).isEmpty();
        assertThat(done(storage.list("swarm"))).isEmpty();
      }
    }
  }

  @Test
  void fileOfAnotherSegmentIsNotServed() throws IOException {
    done(storage.store(key(1), bytes(1, 40)));
    done(storage.store(key(2), bytes(2, 40)));
    Files.copy(fileOf(key(1)), fileOf(key(2)), StandardCopyOption.REPLACE_EXISTING);

    assertThat(done(storage.get(key(2)))).isEmpty();
  }

  @Test
  void namesOnDiskAreHashes() throws IOException {
    done(storage.store(new SegmentKey("../../outside", "/etc/passwd", 1), bytes(1, 10)));

    try (Stream<Path> paths = Files.walk(folder.resolve("cache"))) {
      assertThat(paths.skip(1).map(path -> path.getFileName().toString()))
          .hasSize(2)
          .allMatch(name -> name.matches("[0-9a-f]{32}"));
    }
  }

  @Test
  void failedWriteLeavesTheSegmentAbsentAndTheStoreUsable() throws IOException {
    Files.createDirectories(folder.resolve("cache"));
    Files.writeString(fileOf(key(1)).getParent(), "a file where the swarm's folder belongs");

    assertThatThrownBy(() -> done(storage.store(key(1), bytes(1, 10))))
        .hasMessageContaining("cannot write to the store");
    assertThat(done(storage.list("swarm"))).isEmpty();
    assertThat(folder.resolve("segswarm-store.tmp")).isEmptyDirectory();

    restart();
    done(storage.store(key(1), bytes(1, 10)));
    assertThat(done(storage.get(key(1)))).contains(bytes(1, 10));
  }

  @Test
  void whileTheDiskFailsSegmentsAreServedFromMemoryAndAreWrittenLater() throws IOException {
    storage.close();
    DiskStorage disk = DiskStorage.builder(folder).memoryBytes(250).open();
    storage = disk;
    Path obstacle = Files.writeString(folder.resolve("cache"), "a file where the folder belongs");

    for (int n = 0; n < 3; n++) {
      done(storage.store(key(n), bytes(n, 100)));
    }

    assertThat(storage.problem()).get().asString().contains("cannot write to the store");
    assertThat(disk.capacity()).isEqualTo(250);
    assertThat(done(storage.get(key(0)))).contains(bytes(0, 100));
    assertThat(done(storage.clean(Set.of()))).containsExactly(key(1));

    Files.delete(obstacle);
    Patience.await().until(() -> storage.problem().isEmpty());
    restart();
    assertThat(done(storage.list("swarm"))).containsExactlyInAnyOrder(key(0), key(2));
    assertThat(done(storage.get(key(2)))).contains(bytes(2, 100));
  }

  @Test
  void aFolderThatVanishesIsMadeAgainAndOneThatReturnsIsUsedAgain(@TempDir Path aside)
      throws IOException {
    done(storage.store(key(1), bytes(1, 10)));

    Files.move(folder, aside.resolve("first"));
    done(storage.store(key(2), bytes(2, 10)));
    assertThat(done(storage.clean(Set.of()))).containsExactly(key(1));
    assertThat(done(storage.get(key(2)))).contains(bytes(2, 10));

    Files.move(folder, aside.resolve("second"));
    Files.move(aside.resolve("first"), folder);
    done(storage.store(key(3), bytes(3, 10)));
    assertThat(done(storage.clean(Set.of()))).containsExactly(key(2));
    assertThat(done(storage.get(key(1)))).contains(bytes(1, 10));
    restart();
    assertThat(done(storage.list("swarm"))).containsExactlyInAnyOrder(key(1), key(3));
  }

  @Test
  void openingClearsWhatACrashLeftAndFollowsNoLink(@TempDir Path elsewhere) throws IOException {
    done(storage.store(key(1), bytes(1, 10)));
    Path precious = Files.writeString(elsewhere.resolve("precious"), "not the store's");
    Path halfWritten = Files.writeString(folder.resolve("segswarm-store.tmp/7"), "half");
    Files.createSymbolicLink(folder.resolve("cache/link"), elsewhere);
    Files.createSymbolicLink(folder.resolve("segswarm-store.tmp/link"), elsewhere);

    restart();

    assertThat(halfWritten).doesNotExist();
    assertThat(precious).exists();
    assertThat(done(storage.list("swarm"))).containsExactly(key(1));
  }

  @Test
  void secondWriterIsRefused() {
    assertThatIOException()
        .isThrownBy(() -> open(LIMIT))
        .withMessageContaining(folder + " is already open for writing");
  }

  @Test
  void storeOfANewerVersionIsRefusedAndLeftAlone(@TempDir Path newer) throws IOException {
    Path format = Files.writeString(newer.resolve("segswarm-store"), "format 2\n");

    assertThatIOException()
        .isThrownBy(() -> DiskStorage.builder(newer).open())
        .withMessageContaining("format 2, from a newer segswarm");
    try (Stream<Path> files = Files.list(newer)) {
      assertThat(files).containsExactly(format);
    }
  }

  @Test
  void someoneElsesCacheFolderIsLeftAlone(@TempDir Path home) throws IOException {
    Path theirs = Files.createDirectories(home.resolve("cache/theirs"));

    assertThatIOException()
        .isThrownBy(() -> DiskStorage.builder(home).open())
        .withMessageContaining("is no store");
    assertThat(theirs).exists();
  }

  private void restart() throws IOException {
    storage.close();
    storage = open(LIMIT);
  }

  private Path fileOf(SegmentKey key) {
    return SegmentFile.pathOf(folder.resolve("cache"), key);
  }
}
