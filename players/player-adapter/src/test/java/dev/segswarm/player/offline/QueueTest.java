package dev.segswarm.player.offline;

import static dev.segswarm.player.offline.Download.State.DONE;
import static dev.segswarm.player.offline.Download.State.FAILED;
import static dev.segswarm.player.offline.Download.State.PAUSED;
import static dev.segswarm.player.offline.Download.State.QUEUED;
import static dev.segswarm.player.offline.Download.State.RUNNING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Patience;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Downloads that wait: for their turn, for a resumption, or for the user's answer. */
class QueueTest extends LibraryFixture {
  private final CompletableFuture<Boolean> answer = new CompletableFuture<>();
  private final AtomicInteger questions = new AtomicInteger();

  private StoreRequest asking(String path) {
    return request(path)
        .sizeCheckAsync(
            bytes -> {
              questions.incrementAndGet();
              return answer;
            })
        .build();
  }

  private List<Download.State> states() {
    return library.downloads().stream().map(Download::state).toList();
  }

  /** Paused with three of its four segments stored. */
  private Download pausedNearItsEnd() {
    origin.put("/v.m3u8", Samples.playlist("v", 4, ""));
    origin.answer(path -> path.contains("3.") ? HttpOrigin.SILENCE : 200);
    AtomicInteger stored = new AtomicInteger();
    Download download =
        library.enqueue(
            request("/v.m3u8")
                .sizeCheck(bytes -> questions.incrementAndGet() > 0)
                .onProgress(progress -> stored.set(progress.storedSegments()))
                .build());
    Patience.await().until(() -> stored.get() == 3);
    download.pause();
    origin.answer(path -> 200);
    return download;
  }

  @Test
  void queuedDownloadsTakeTurnsAndStoreDoesNotWait() throws IOException {
    Download first = library.enqueue(asking(Samples.DASH));
    Download second = library.enqueue(request(Samples.SMOOTH).build());
    store(request("/hls/360.m3u8"));
    assertThat(states()).containsExactly(RUNNING, QUEUED);

    answer.complete(true);
    second.await();

    assertThat(first.state()).isEqualTo(DONE);
    assertThat(library.downloads()).isEmpty();
    assertThat(library.list()).hasSize(3);
  }

  @Test
  void moreCanRunAtOneTime() {
    List.of(Samples.DASH, Samples.SMOOTH, "/hls/360.m3u8").forEach(p -> library.enqueue(asking(p)));

    library.setParallelDownloads(2);

    assertThat(states()).containsExactly(RUNNING, RUNNING, QUEUED);
  }

  @Test
  void aPausedDownloadGivesUpItsTurnAndGoesOnFromWhatItHas() throws IOException {
    Download paused = pausedNearItsEnd();
    library.enqueue(request(Samples.DASH).build()).await();
    assertThat(states()).containsExactly(PAUSED);
    origin.forgetRequests();

    paused.resume();
    Title title = paused.await();

    assertThat(origin.segmentRequests()).singleElement().asString().contains("3.");
    assertThat(questions).hasValue(1);
    assertPlaysOffline(title);
  }

  @Test
  void cancellingAPausedDownloadDeletesWhatItHas() throws IOException {
    Download paused = pausedNearItsEnd();

    paused.cancel();
    paused.resume();

    assertThatThrownBy(paused::await).hasMessageContaining("was cancelled");
    assertThat(paused.state()).isEqualTo(FAILED);
    assertNothingLeft();
  }

  @Test
  void closingTheLibraryEndsWhatWaitsAndKeepsItsFiles() throws IOException {
    Download paused = pausedNearItsEnd();
    library.enqueue(asking(Samples.DASH));
    Download queued = library.enqueue(request(Samples.SMOOTH).build());

    reopen();

    assertThatThrownBy(paused::await).hasMessageContaining("was stopped");
    assertThatThrownBy(queued::await).hasMessageContaining("was stopped");
    store(request("/v.m3u8"));
    assertThat(origin.segmentRequests()).hasSize(1);
  }

  @Test
  void nothingIsFetchedBeforeTheAnswerWhichOutlastsAPause() throws IOException {
    Download download = library.store(asking(Samples.DASH));
    Patience.await().until(() -> questions.get() == 1);
    download.pause();
    download.resume();

    answer.complete(false);

    assertThatThrownBy(download::await).hasMessageContaining("which was refused");
    assertThat(questions).hasValue(1);
    assertThat(origin.segmentRequests()).isEmpty();
    assertNothingLeft();
  }
}
