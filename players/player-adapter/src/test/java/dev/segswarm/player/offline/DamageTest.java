package dev.segswarm.player.offline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.storage.DiskStorage;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DamageTest extends LibraryFixture {
  private static final String SEGMENT = "/dash/480-2.m4s";

  enum Harm {
    CUT,
    ALTERED,
    DELETED
  }

  @ParameterizedTest
  @EnumSource
  void damagedSegmentIsNeverServedAndIsFetchedAgain(Harm harm) throws IOException {
    Title title = store(request(Samples.DASH));
    var sound = Watcher.offline(library, title);
    damage(Publisher.media(SEGMENT), harm);

    origin.answer(path -> 404);
    assertThatThrownBy(() -> Watcher.offline(library, title)).hasMessageContaining(SEGMENT);

    origin.answer(path -> 200);
    assertThat(Watcher.offline(library, title)).isEqualTo(sound);
    assertThat(origin.requests()).containsExactly(SEGMENT);
    assertPlaysOffline(title);
  }

  @Test
  void readerFetchesWhatIsDamagedAndWritesNothing() throws IOException {
    Title title = store(request(Samples.DASH));
    var sound = Watcher.offline(library, title);
    damage(Publisher.media(SEGMENT), Harm.DELETED);
    damage(Publisher.media("/dash/en.mp4"), Harm.DELETED);
    List<Path> before = files();

    try (OfflineLibrary reader = OfflineLibrary.openReadOnly(folder)) {
      assertThat(Watcher.offline(reader, title)).isEqualTo(sound);
      assertThatThrownBy(reader::deleteAll).hasMessageContaining("read-only");
    }
    assertThat(files()).isEqualTo(before);
  }

  @Test
  void aSegmentWhoseFileWasAwayPlaysAgainWithoutARestart(@TempDir Path aside) throws IOException {
    Title title = store(request(Samples.DASH));
    var sound = Watcher.offline(library, title);
    Path file = filesHolding(Publisher.media(SEGMENT)).get(0);
    origin.answer(path -> 404);

    try (SwarmNode node = SwarmNode.start(library.withTitles(Watcher.ALONE))) {
      Files.move(file, aside.resolve("away"));
      assertThatThrownBy(() -> Watcher.watch(node, title.offlineUrl()))
          .hasMessageContaining(SEGMENT);

      Files.move(aside.resolve("away"), file);
      Patience.await("the segment")
          .ignoreExceptions()
          .until(() -> Watcher.watch(node, title.offlineUrl()).equals(sound));
    }
  }

  @Test
  void storingATitleAgainRepairsIt() throws IOException {
    Title title = store(request(Samples.DASH).language("de").metadata("name", "kept"));
    damage(Publisher.media(SEGMENT), Harm.ALTERED);
    damage("<MPD".getBytes(UTF_8), Harm.CUT);
    assertThatThrownBy(() -> Watcher.offline(library, title))
        .hasMessageContaining("'segswarm store " + title.offlineUrl() + "' repairs it");
    origin.forgetRequests();

    Title repaired = store(StoreRequest.builder(title).settings(Watcher.ALONE));

    assertThat(origin.segmentRequests()).containsExactly(SEGMENT);
    assertThat(repaired.tracks()).isEqualTo(title.tracks());
    assertThat(repaired.metadata()).containsEntry("name", "kept");
    assertPlaysOffline(repaired);
  }

  @Test
  void damagedRecordHidesOnlyItsOwnTitle() throws IOException {
    Title good = store(request(Samples.HLS));
    Title bad = store(request(Samples.DASH + "?token=hidden"));
    Path record = folder.resolve("titles/" + bad.id() + "/title.json");
    Files.writeString(record, Files.readString(record).substring(0, 400));
    reopen();

    assertThat(library.list()).extracting(Title::id).containsExactly(good.id());
    assertThatThrownBy(() -> library.find(bad.id()))
        .hasMessageContaining("is damaged")
        .hasMessageNotContaining("hidden");
    origin.forgetRequests();
    store(request(Samples.DASH + "?token=hidden"));
    assertThat(origin.segmentRequests()).isEmpty();
    assertThat(library.list()).hasSize(2);
  }

  @Test
  void evictionSparesTitles() throws IOException {
    Title title = store(request(Samples.HLS));
    library.close();
    SegmentKey cached = new SegmentKey("swarm", "a", 1);
    try (DiskStorage cache = DiskStorage.builder(folder).maxBytes(0).open()) {
      cache.store(cached, SegmentBytes.wrap(new byte[10]));
      assertThat(cache.clean(Set.of())).isCompletedWithValue(List.of(cached));
    }
    open();

    assertPlaysOffline(title);
  }

  @Test
  void storeOfANewerVersionIsRefusedAndLeftAlone() throws IOException {
    store(request(Samples.HLS));
    library.close();
    Files.writeString(folder.resolve("segswarm-store"), "format 2\n");
    Files.writeString(folder.resolve("segswarm-store.tmp/1"), "what version 1 would clear away");
    List<Path> before = files();

    assertThatThrownBy(() -> OfflineLibrary.open(folder)).hasMessageContaining("newer segswarm");
    assertThatThrownBy(() -> OfflineLibrary.openReadOnly(folder))
        .hasMessageContaining("newer segswarm");
    assertThat(files()).isEqualTo(before);
  }

  private void damage(byte[] content, Harm harm) throws IOException {
    Path file = filesHolding(content).get(0);
    byte[] bytes = Files.readAllBytes(file);
    if (harm == Harm.DELETED) {
      Files.delete(file);
    } else if (harm == Harm.CUT) {
      Files.write(file, Arrays.copyOf(bytes, bytes.length - 1));
    } else {
      bytes[bytes.length - 100] ^= 1;
      Files.write(file, bytes);
    }
  }
}
