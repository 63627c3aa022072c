package dev.segswarm.player.offline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.storage.DiskStorage;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Opens a store that the first release wrote. If this fails, mend the code and not the store. */
class FormatOneTest {
  @TempDir Path parent;
  private Path folder;

  @BeforeEach
  void copy() throws IOException, URISyntaxException {
    folder = parent.resolve("store");
    Path original = Path.of(getClass().getResource("/store-format-1").toURI());
    try (Stream<Path> all = Files.walk(original)) {
      for (Path path : all.toList()) {
        Files.copy(path, folder.resolve(original.relativize(path)));
      }
    }
  }

  @Test
  void titlesPlay() throws IOException {
    try (OfflineLibrary library = OfflineLibrary.open(folder)) {
      List<Title> titles = library.list();
      assertThat(titles).extracting(Title::format).containsExactly("hls", "dash", "smooth");
      assertThat(titles).extracting(Title::metadata).containsOnly(Map.of("name", "Am\u00e9lie"));
      assertThat(titles).map(LibraryFixture::names).containsOnly(List.of("video 480p"));

      assertThat(play(library, titles.get(0)))
          .isEqualTo(media("/hls/", "secret.key", "480-0.m4s", "secret.key", "480-1.m4s"));
      assertThat(play(library, titles.get(1)).stream().distinct())
          .isEqualTo(media("/dash/480", ".mp4", "-0.m4s", "-1.m4s", "-2.m4s", "-3.m4s"));
      assertThat(play(library, titles.get(2)))
          .isEqualTo(
              media(
                  "/film.ism/QualityLevels(1000000)/Fragments(video=",
                  "0)",
                  "20000000)",
                  "40000000)",
                  "60000000)"));
    }
  }

  @Test
  void cachedSegmentIsFound() throws IOException {
    try (DiskStorage cache = DiskStorage.builder(folder).open()) {
      SegmentKey key = new SegmentKey("swarm", "seven", 7);
      assertThat(cache.list("swarm")).isCompletedWithValue(List.of(key));
      assertThat(cache.get(key).toCompletableFuture().join()).contains(media("/", "seven").get(0));
    }
  }

  private static List<SegmentBytes> play(OfflineLibrary library, Title title) {
    LoaderSettings unplugged =
        Watcher.ALONE.toBuilder()
            .httpRequestSetup(
                (request, url, kind) -> {
                  throw new IllegalStateException("the origin was asked");
                })
            .build();
    return Watcher.watch(library.withTitles(unplugged), title.offlineUrl())
        .values()
        .iterator()
        .next();
  }

  private static List<SegmentBytes> media(String start, String... endings) {
    return Stream.of(endings).map(end -> SegmentBytes.wrap(Publisher.media(start + end))).toList();
  }
}
