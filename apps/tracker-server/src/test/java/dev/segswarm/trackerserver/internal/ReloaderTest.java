package dev.segswarm.trackerserver.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReloaderTest {
  @Test
  void aChangeIsLoadedOnceItHasSettledAndABrokenFileChangesNothing(@TempDir Path folder)
      throws IOException {
    Path file = Files.writeString(folder.resolve("list"), "a".repeat(20));
    var sizes = new ArrayList<Integer>();
    var reloader = new Reloader(List.of(file), () -> sizes.add(AllowList.read(file).size()));

    Files.writeString(file, "");
    reloader.poll();
    Files.writeString(file, "broken");
    reloader.poll();
    reloader.poll();
    Files.delete(file);
    reloader.poll();
    reloader.poll();
    assertThat(sizes).containsExactly(1);

    Files.writeString(file, "a".repeat(20) + "\n" + "b".repeat(40));
    for (int i = 0; i < 4; i++) {
      reloader.poll();
    }
    assertThat(sizes).containsExactly(1, 2);
  }

  @Test
  void aFileThatCouldNotBeReadIsTriedAgainThoughItHasNotChanged(@TempDir Path folder)
      throws IOException {
    Path file = Files.writeString(folder.resolve("list"), "old");
    var texts = new ArrayList<String>();
    var outOfDescriptors = new AtomicBoolean();
    var reloader =
        new Reloader(
            List.of(file),
            () -> {
              if (outOfDescriptors.get()) {
                throw new IOException("Too many open files");
              }
              texts.add(Files.readString(file));
            });

    outOfDescriptors.set(true);
    Files.writeString(file, "newer");
    reloader.poll();
    reloader.poll();
    assertThat(reloader.isFailing()).isTrue();

    outOfDescriptors.set(false);
    for (int i = 0; i < 30; i++) {
      reloader.poll();
    }
    assertThat(texts).containsExactly("old", "newer");
    assertThat(reloader.isFailing()).isFalse();
  }
}
