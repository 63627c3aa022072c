package dev.segswarm.player.offline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.fixtures.HttpOrigin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DownloadTest extends LibraryFixture {
  private final String film = origin.put("/film.m3u8", Samples.playlist("film", 10, ""));

  @Test
  void titlesAreListedWithTheirMetadataUntilRemoved() throws IOException {
    Map<String, String> metadata = Map.of("name", "Am\u00e9lie \"1\"\n", "", "\ud83c\udfac");
    StoreRequest.Builder request = request(film);
    metadata.forEach(request::metadata);
    Title first = store(request);
    Title second = store(request(Samples.DASH));
    reopen();

    assertThat(library.list()).extracting(Title::id).containsExactly(first.id(), second.id());
    assertThat(library.find(first.offlineUrl()).orElseThrow().metadata()).isEqualTo(metadata);
    assertThat(library.list().get(1).tracks()).isEqualTo(second.tracks());

    assertThat(library.remove(first.id())).isTrue();
    assertThat(library.remove(first.id())).isFalse();
    assertThat(library.remove("..")).isFalse();
    assertThat(library.list()).extracting(Title::id).containsExactly(second.id());
    library.deleteAll();
    assertNothingLeft();
  }

  @Test
  void progressRunsFromNothingToAllEvenIfItsListenerThrows() throws IOException {
    List<Progress> heard = new CopyOnWriteArrayList<>();
    store(
        request(Samples.SMOOTH)
            .onProgress(
                progress -> {
                  heard.add(progress);
                  throw new IllegalStateException("a faulty listener");
                }));

    assertThat(heard).extracting(Progress::storedSegments).isSorted().startsWith(0).endsWith(16);
    assertThat(heard.get(0).expectedBytes()).isEqualTo(1_096_200);
    Progress last = heard.get(heard.size() - 1);
    assertThat(List.of(last.storedBytes(), last.expectedBytes(), last.httpBytes()))
        .containsOnly(4800L);
    assertThat(last.p2pBytes()).isZero();
  }

  @Test
  void liveStreamsAreRefusedWithTheReason() throws IOException {
    origin.put("/hls/720.m3u8", Samples.playlist("720", 3, "").replace("#EXT-X-ENDLIST", ""));
    origin.put(
        Samples.DASH,
        Samples.ALL
            .get(Samples.DASH)
            .replace("\"static\"", "\"dynamic\" availabilityStartTime=\"2020-01-01T00:00:00Z\"")
            .replace("mediaPresentationDuration", "minimumUpdatePeriod"));
    origin.put(
        Samples.SMOOTH,
        Samples.ALL.get(Samples.SMOOTH).replace("Duration=", "IsLive=\"TRUE\" Duration="));

    for (String path : List.of(Samples.HLS, "/hls/720.m3u8", Samples.DASH, Samples.SMOOTH)) {
      LoadException failure = failureOf(request(path + "?token=hidden"));
      assertThat(failure.code()).isEqualTo(Code.REFUSED);
      assertThat(failure).hasMessageContaining("is live").hasMessageNotContaining("hidden");
    }
    assertNothingLeft();
  }

  @Test
  void sizeIsRefusedByTheCallbackOrByTheFreeSpace() throws IOException {
    assertThat(failureOf(request(Samples.HLS).sizeCheck(bytes -> false)))
        .hasMessageContaining("needs about 1.0 MB, which was refused");

    // 8 s at so many bits a second are as many bytes.
    long bytes = Files.getFileStore(folder).getUsableSpace() / 100 * 95;
    origin.put(Samples.HLS, "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=" + bytes + "\n480.m3u8\n");
    LoadException failure = failureOf(request(Samples.HLS));

    assertThat(failure.code()).isEqualTo(Code.LIMIT);
    assertThat(failure).hasMessageContaining("more than 75%");
    assertThat(origin.segmentRequests()).isEmpty();
    assertNothingLeft();
    assertPlaysOffline(store(request(Samples.HLS).sizeCheck(estimate -> true)));
  }

  @Test
  void failureLeavesNothing() throws IOException {
    origin.answer(path -> path.equals("/film-8.m4s") ? 404 : 200);
    assertThat(failureOf(request(film)).status()).hasValue(404);
    assertThat(failureOf(request(origin.put("/page", "<html></html>"))).code())
        .isEqualTo(Code.MANIFEST);
    assertThatThrownBy(() -> store(request(film).sizeCheck(bytes -> 1 / bytes > 0)))
        .isInstanceOf(ArithmeticException.class);
    assertNothingLeft();
  }

  @Test
  void passingFaultsOfTheOriginAreWaitedOut() throws IOException {
    AtomicInteger tries = new AtomicInteger();
    origin.answer(path -> path.equals("/film-3.m4s") && tries.incrementAndGet() < 7 ? 503 : 200);
    var settings =
        Watcher.ALONE.toBuilder()
            .retryPolicy(Watcher.ALONE.retryPolicy().withBackoff(Duration.ofMillis(1)))
            .httpFailedSegmentTimeout(Duration.ofMillis(10));

    assertPlaysOffline(store(request(film).settings(settings.build())));
    assertThat(tries).hasValue(7);
  }

  @Test
  void cancellingLeavesNothing() throws IOException {
    Download download = stuckAfterSixSegments();
    assertThat(library.list()).isEmpty();
    assertThatThrownBy(() -> library.store(request(film).build()))
        .hasMessageContaining("being stored already");

    download.cancel();

    assertNothingLeft();
    assertThatThrownBy(download::await).hasMessageContaining("was cancelled");
  }

  @Test
  void removingAndDeletingAllCancelToo() throws IOException {
    assertThat(library.remove(stuckAfterSixSegments().id())).isTrue();
    assertNothingLeft();

    stuckAfterSixSegments();
    library.deleteAll();
    assertNothingLeft();
  }

  @Test
  void listenerMayCancelItsOwnDownload() throws IOException {
    CompletableFuture<Download> own = new CompletableFuture<>();
    own.complete(library.store(request(film).onProgress(progress -> own.join().cancel()).build()));

    assertThatThrownBy(own.join()::await).hasMessageContaining("was cancelled");
    assertNothingLeft();
  }

  @Test
  void interruptedDownloadGoesOnFromWhatIsThere() throws IOException {
    Download download = stuckAfterSixSegments();
    reopen();
    assertThatThrownBy(download::await).hasMessageContaining("store it again");
    assertThat(library.list()).isEmpty();

    origin.answer(path -> 403);
    assertThat(failureOf(request(film)).status()).as("an attempt that never began").hasValue(403);
    origin.answer(path -> 200);
    Title title = store(request(film));

    assertThat(origin.segmentRequests())
        .containsExactlyInAnyOrder("/film-6.m4s", "/film-7.m4s", "/film-8.m4s", "/film-9.m4s");
    assertPlaysOffline(title);
  }

  @Test
  void leftoversOfAStreamThatHasChangedAreNotUsed() throws IOException {
    stuckAfterSixSegments();
    reopen();
    origin.put(film, Samples.playlist("recut", 10, ""));
    origin.answer(path -> 200);

    assertPlaysOffline(store(request(film)));
    assertThat(filesHolding(Publisher.media("/film-0.m4s"))).isEmpty();
  }

  @Test
  void leftoversGoAfterAWeek() throws IOException {
    stuckAfterSixSegments();
    library.close();
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path path : all.toList()) {
        Files.setLastModifiedTime(path, FileTime.from(Instant.now().minus(Duration.ofDays(8))));
      }
    }
    open();

    assertNothingLeft();
  }

  @Test
  void titleStaysAsItWasIfStoringOtherTracksFails() throws IOException {
    Title title = store(request(Samples.HLS));
    List<Path> before = files();
    origin.answer(path -> path.equals("/hls/720-3.m4s") ? 404 : 200);

    failureOf(request(Samples.HLS).maxHeight(720));
    assertThat(files()).isEqualTo(before);
    assertPlaysOffline(title);

    store(request(Samples.HLS).maxHeight(720));
    assertThat(origin.segmentRequests()).hasSize(4).allMatch(path -> path.contains("720"));
    assertThat(files()).hasSameSizeAs(before);
  }

  private Download stuckAfterSixSegments() {
    origin.answer(path -> path.matches("/film-[6-9].m4s") ? HttpOrigin.SILENCE : 200);
    AtomicInteger stored = new AtomicInteger();
    Download download =
        library.store(request(film).onProgress(now -> stored.set(now.storedSegments())).build());
    await().atMost(Duration.ofMinutes(1)).until(() -> stored.get() == 6);
    return download;
  }
}
