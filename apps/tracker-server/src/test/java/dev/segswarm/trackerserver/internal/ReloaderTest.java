package dev.segswarm.trackerserver.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
}
