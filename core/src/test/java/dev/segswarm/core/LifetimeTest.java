package dev.segswarm.core;

import static dev.segswarm.core.LoaderFixture.PATIENCE;
import static dev.segswarm.core.LoaderFixture.alone;
import static dev.segswarm.core.LoaderFixture.hear;
import static dev.segswarm.core.LoaderFixture.next;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.segswarm.core.LoaderEvent.SegmentAbort;
import dev.segswarm.core.LoaderEvent.SegmentLoaded;
import dev.segswarm.fixtures.Isolated;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LifetimeTest {
  private static final Path TASKS = Path.of("/proc/self/task");

  private final LoaderFixture origin = new LoaderFixture();

  @AfterEach
  void stop() {
    origin.close();
  }

  @Test
  void destroyLeavesNoThreadBehind() throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();

    useAndDestroy(alone().build(), 1);

    assertThat(threadsSince(before)).isEmpty();
  }

  @Test
  @Isolated
  void destroyLeavesNoThreadOfWebRtcBehind() throws Exception {
    assertThat(HybridLoader.isSupported().reason()).isEmpty();
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<String> nativeBefore = nativeThreads();

    HybridLoader loader = origin.seekingPeers().build();
    loader.load(List.of(), "swarm");
    eventually(() -> assertThat(nativeThreads()).hasSizeGreaterThan(nativeBefore.size()));
    useAndDestroy(loader, 2);

    eventually(() -> assertThat(threadsSince(before)).isEmpty());
    eventually(() -> assertThat(nativeThreads()).isEqualTo(nativeBefore));
  }

  @Test
  void listenerMayDestroyItsLoader() throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    HybridLoader loader = alone().build();
    CompletableFuture<Boolean> returned = new CompletableFuture<>();
    loader.on(
        SegmentLoaded.class,
        event -> {
          loader.destroy();
          returned.complete(true);
        });
    loader.load(origin.segments("a"), "swarm");

    returned.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    eventually(() -> assertThat(threadsSince(before)).isEmpty());
  }

  @Test
  void loaderOnASharedNodeTakesOnlyItsOwnQueueWithIt() throws Exception {
    try (SwarmNode node = SwarmNode.builder().useP2P(false).build()) {
      HybridLoader video = node.loader().build();
      HybridLoader audio = node.loader().build();
      var aborted = hear(video, SegmentAbort.class);
      var loaded = hear(audio, SegmentLoaded.class);
      video.load(origin.segments("silent"), "video");
      eventually(() -> assertThat(origin.http.paths()).contains("/silent"));

      video.destroy();
      audio.load(origin.segments("a"), "audio");

      assertThat(next(aborted).segment().id()).isEqualTo("silent");
      assertThat(next(loaded).data()).isEqualTo(LoaderFixture.bytesOf("a"));
    }
  }

  /** Destroys it with one segment cached and so many requests under way. */
  private void useAndDestroy(HybridLoader loader, int hanging) throws InterruptedException {
    var loaded = hear(loader, SegmentLoaded.class);
    var aborted = hear(loader, SegmentAbort.class);
    loader.load(origin.segments("a", "silent"), "swarm");
    next(loaded);
    eventually(
        () ->
            assertThat(origin.http.paths())
                .filteredOn("/silent"::equals)
                .hasSizeGreaterThanOrEqualTo(hanging));
    assertThat(loader.getSegment("a")).isPresent();

    loader.destroy();
    loader.destroy();

    assertThat(aborted).extracting(event -> event.segment().id()).containsExactly("silent");
    assertThat(loader.getSegment("a")).isEmpty();
    assertThat(loader.getDetails().peers()).isEmpty();
    assertThat(loader.node().traffic().httpBytes()).isEqualTo(2);
    assertThatThrownBy(() -> loader.load(List.of(), "swarm"))
        .hasMessage("the loader was destroyed");
  }

  /** But for those that the JDK and JUnit keep for the whole process. */
  static List<String> threadsSince(Set<Thread> before) {
    Set<Thread> now = new HashSet<>(Thread.getAllStackTraces().keySet());
    now.removeAll(before);
    return now.stream()
        .map(Thread::getName)
        .filter(name -> !name.matches("ForkJoinPool.commonPool.*|CompletableFutureDelay.*|junit.*"))
        .toList();
  }

  /** Threads that Java does not know, by the names that WebRTC gives them. */
  private static List<String> nativeThreads() {
    List<String> names = new ArrayList<>();
    for (String task : TASKS.toFile().list()) {
      try {
        names.add(Files.readString(TASKS.resolve(task).resolve("comm")).strip());
      } catch (IOException endedMeanwhile) {
        continue;
      }
    }
    return names.stream()
        .filter(name -> name.matches("(?i).*(network|signal+ing|worker)_?thr.*|.*webrtc.*|rtc.*"))
        .sorted()
        .toList();
  }

  private static void eventually(ThrowingRunnable assertion) {
    await().pollInSameThread().atMost(PATIENCE).untilAsserted(assertion);
  }
}
