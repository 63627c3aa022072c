package dev.segswarm.core;

import static dev.segswarm.core.LoaderFixture.PATIENCE;
import static dev.segswarm.core.LoaderFixture.alone;
import static dev.segswarm.core.LoaderFixture.bytesOf;
import static dev.segswarm.core.LoaderFixture.hear;
import static dev.segswarm.core.LoaderFixture.next;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.segswarm.core.LoaderEvent.SegmentError;
import dev.segswarm.core.LoaderEvent.SegmentLoaded;
import dev.segswarm.storage.DiskStorage;
import dev.segswarm.storage.SegmentStorage;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What an application plugs into a loader is used, and cannot harm it. */
class HooksTest {
  private final LoaderFixture origin = new LoaderFixture();
  private final CompletableFuture<Boolean> released = new CompletableFuture<>();

  @AfterEach
  void stop() {
    released.complete(true);
    origin.close();
  }

  @Test
  void listenerThatThrowsCostsNoOtherListenerAnEvent() throws Exception {
    try (HybridLoader loader = alone().build()) {
      loader.on(
          LoaderEvent.class,
          event -> {
            throw new IllegalStateException("faulty");
          });
      loader.on(
          LoaderEvent.class,
          event -> {
            throw new NoClassDefFoundError("faulty");
          });
      loader.on(
          LoaderEvent.class,
          event -> HooksTest.<RuntimeException>sneak(new IOException("as Kotlin may")));
      var loaded = hear(loader, SegmentLoaded.class);
      loader.load(origin.segments("a", "b"), "swarm");

      assertThat(List.of(next(loaded).data(), next(loaded).data()))
          .containsOnly(bytesOf("a"), bytesOf("b"));
    }
  }

  @Test
  void listenerThatBlocksHoldsUpNoTransferAndMissesNothing() throws Exception {
    SegmentValidator accept = (segment, data, method, peer) -> completedFuture(true);
    try (HybridLoader loader =
        alone().simultaneousHttpDownloads(1).segmentValidator(accept).build()) {
      loader.on(LoaderEvent.class, event -> released.join());
      var loaded = hear(loader, SegmentLoaded.class);
      List<String> ids = List.of("a", "b", "c");
      for (String id : ids) {
        loader.load(origin.segments(id), "swarm");
        await().atMost(PATIENCE).until(() -> loader.getSegment(id).isPresent());
      }
      assertThat(loaded).isEmpty();

      released.complete(true);
      for (String id : ids) {
        assertThat(next(loaded).segment().id()).isEqualTo(id);
      }
    }
  }

  @Test
  void destroyInterruptsAListenerThatNeverReturns() throws Exception {
    HybridLoader loader = alone().build();
    BlockingQueue<Thread> stuck = new LinkedBlockingQueue<>();
    loader.on(
        SegmentLoaded.class,
        event -> {
          stuck.add(Thread.currentThread());
          try {
            new Semaphore(0).acquire();
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
        });
    loader.load(origin.segments("a"), "swarm");
    Thread thread = next(stuck);

    loader.destroy();

    await().atMost(PATIENCE).until(() -> !thread.isAlive());
  }

  @Test
  void validatorThatThrowsRejectsOnlyThatSegment() throws Exception {
    RuntimeException fault = new IllegalStateException("faulty");
    SegmentValidator validator =
        (segment, data, method, peer) ->
            switch (segment.id()) {
              case "throws" -> throw fault;
              case "null" -> null;
              case "pending" -> new CompletableFuture<>();
              default -> completedFuture(true);
            };
    try (HybridLoader loader =
        alone().simultaneousHttpDownloads(1).segmentValidator(validator).build()) {
      var errors = hear(loader, SegmentError.class);
      var loaded = hear(loader, SegmentLoaded.class);
      loader.load(origin.segments("throws", "null", "pending", "good"), "swarm");

      assertThat(next(loaded).segment().id()).isEqualTo("good");
      List<LoadException> failures = List.of(next(errors).error(), next(errors).error());
      assertThat(failures)
          .extracting(LoadException::code)
          .containsOnly(LoadException.Code.VALIDATION);
      assertThat(failures).extracting(Throwable::getCause).contains(fault);
      assertThat(List.of("throws", "null", "pending"))
          .allMatch(id -> loader.getSegment(id).isEmpty());
    }
  }

  @Test
  void validatorThatBlocksHoldsUpNoTransferAndNoListener() throws Exception {
    SegmentValidator validator = (segment, data, method, peer) -> completedFuture(released.join());
    try (HybridLoader loader =
        alone().simultaneousHttpDownloads(1).segmentValidator(validator).build()) {
      var pieces = hear(loader, LoaderEvent.PieceBytesDownloaded.class);
      var loaded = hear(loader, SegmentLoaded.class);
      loader.load(origin.segments("a", "b", "c"), "swarm");
      await().atMost(PATIENCE).until(() -> pieces.stream().mapToInt(one -> one.bytes()).sum() == 6);
      assertThat(loader.getSegment("a")).isEmpty();

      released.complete(true);
      await().atMost(PATIENCE).until(() -> loaded.size() == 3);
    }
  }

  @Test
  void urlBuilderAndRequestSetupShapeTheRequestOrRefuseIt() throws Exception {
    var builder =
        alone()
            .segmentUrlBuilder(segment -> segment.url() + "-" + 6 / (segment.id().length() - 1))
            .httpRequestSetup((request, url, kind) -> request.header("X-Kind", kind.name()));
    try (HybridLoader loader = builder.build()) {
      var errors = hear(loader, SegmentError.class);
      var loaded = hear(loader, SegmentLoaded.class);
      loader.load(origin.segments("a", "bb"), "swarm");

      assertThat(next(loaded).data()).isEqualTo(bytesOf("bb-6"));
      assertThat(next(errors).error().code()).isEqualTo(LoadException.Code.REFUSED);
      assertThat(origin.http.log().get(0).headers().get("X-Kind")).containsExactly("SEGMENT");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NEVER", "NORMAL"})
  void ownHttpClientIsUsedAndLeftOpen(HttpClient.Redirect redirects) throws Exception {
    HttpClient throughProxy =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(redirects)
            .proxy(ProxySelector.of(origin.http.address()))
            .build();
    try (LoaderFixture behindIt = new LoaderFixture()) {
      List<Segment> queue = behindIt.segments("a");
      try (HybridLoader loader = alone().httpClient(throughProxy).build()) {
        var loaded = hear(loader, SegmentLoaded.class);
        loader.load(queue, "swarm");
        assertThat(next(loaded).data()).isEqualTo(bytesOf("a"));
      }
      HttpRequest later = HttpRequest.newBuilder(URI.create(queue.get(0).url())).build();
      assertThat(throughProxy.send(later, HttpResponse.BodyHandlers.ofString()).body())
          .isEqualTo("/a");
      assertThat(behindIt.http.log()).isEmpty();
    }
  }

  @Test
  void ownStorageIsFilledReadAndClosed(@TempDir Path folder) throws Exception {
    for (int run = 0; run < 2; run++) {
      try (HybridLoader loader =
          alone().segmentsStorage(DiskStorage.builder(folder).open()).build()) {
        loader.load(origin.segments("a"), "swarm");
        await().atMost(PATIENCE).until(() -> loader.getSegment("a").isPresent());
        assertThat(loader.getSegment("a").orElseThrow().data()).isEqualTo(bytesOf("a"));
      }
    }
    assertThat(origin.http.paths()).containsExactly("/a");
  }

  @Test
  void storageThatAlwaysThrowsCostsOnlyTheCache() throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<String> called = new CopyOnWriteArrayList<>();
    SegmentStorage broken =
        (SegmentStorage)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {SegmentStorage.class},
                (self, method, arguments) -> {
                  called.add(method.getName());
                  throw new IllegalStateException("faulty");
                });
    try (HybridLoader loader = alone().segmentsStorage(broken).build()) {
      var loaded = hear(loader, SegmentLoaded.class);
      loader.load(origin.segments("a"), "swarm");
      assertThat(next(loaded).data()).isEqualTo(bytesOf("a"));
    }
    assertThat(called).contains("list", "store").endsWith("close");
    assertThat(LifetimeTest.threadsSince(before)).isEmpty();
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void sneak(Throwable checked) throws T {
    throw (T) checked;
  }
}
