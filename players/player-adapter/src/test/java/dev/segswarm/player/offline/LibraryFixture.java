package dev.segswarm.player.offline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.segswarm.core.LoadException;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** An empty library, and an origin. */
abstract class LibraryFixture {
  final Publisher origin = new Publisher();
  @TempDir Path folder;
  OfflineLibrary library;

  @BeforeEach
  void open() throws IOException {
    library = OfflineLibrary.open(folder);
  }

  @AfterEach
  void close() {
    library.close();
    origin.close();
  }

  void reopen() throws IOException {
    library.close();
    open();
  }

  StoreRequest.Builder request(String path) {
    return StoreRequest.builder(origin.url(path)).settings(Watcher.ALONE);
  }

  Title store(StoreRequest.Builder request) throws IOException {
    return library.store(request.build()).await();
  }

  LoadException failureOf(StoreRequest.Builder request) {
    LoadException failure = catchThrowableOfType(LoadException.class, () -> store(request));
    assertThat(failure).as("the download's failure").isNotNull();
    return failure;
  }

  static List<String> names(Title title) {
    return title.tracks().stream().map(TitleTrack::toString).toList();
  }

  /** The title has the origin's bytes, and playing it asks the origin for nothing. */
  Map<String, List<SegmentBytes>> assertPlaysOffline(Title title) {
    origin.answer(path -> 200);
    Map<String, List<SegmentBytes>> online = Watcher.online(title.url());
    origin.answer(path -> 404);
    Map<String, List<SegmentBytes>> offline = Watcher.offline(library, title);
    assertThat(origin.requests()).isEmpty();
    assertThat(offline).isNotEmpty().allSatisfy((track, read) -> assertThat(read).isNotEmpty());
    assertThat(online).containsAllEntriesOf(offline);
    origin.answer(path -> 200);
    return offline;
  }

  void assertNothingLeft() throws IOException {
    assertThat(library.list()).isEmpty();
    assertThat(files().stream().map(file -> folder.relativize(file).toString()))
        .containsExactlyInAnyOrder("segswarm-store", "segswarm-store.lock");
  }

  List<Path> files() throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).sorted().toList();
    }
  }

  List<Path> filesHolding(byte[] bytes) throws IOException {
    String wanted = new String(bytes, StandardCharsets.ISO_8859_1);
    List<Path> found = new ArrayList<>();
    for (Path file : files()) {
      // Reading the lock file would release this process's lock.
      if (file.startsWith(folder.resolve("titles"))
          && Files.readString(file, StandardCharsets.ISO_8859_1).contains(wanted)) {
        found.add(file);
      }
    }
    return found;
  }
}
