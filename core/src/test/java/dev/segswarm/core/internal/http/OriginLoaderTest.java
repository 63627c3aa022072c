package dev.segswarm.core.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.OriginLoader;
import dev.segswarm.core.OriginLoader.Response;
import dev.segswarm.core.RequestKind;
import dev.segswarm.fixtures.RawServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An application's own loader gets all that segswarm does around an exchange. */
class OriginLoaderTest extends OriginFixture {
  private static final String URL = "http://bucket.test/film/s.ts";

  @Test
  void plainLoaderGetsRangesRedirectsAndCookies() {
    List<OriginLoader.Request> asked = new CopyOnWriteArrayList<>();
    load(
        request -> {
          asked.add(request);
          return request.url().equals(URL)
              ? Response.of(
                  302,
                  Map.of("Location", List.of("../all.ts"), "SET-COOKIE", List.of("a=b; Path=/")),
                  InputStream.nullInputStream())
              : Response.of(200, Map.of(), new ByteArrayInputStream(FILE));
        });

    assertThat(get(URL).range(100_000, 100_099).body()).isEqualTo(part(100_000, 100_100));
    assertThat(asked.get(1).url()).isEqualTo("http://bucket.test/all.ts");
    assertThat(asked.get(1).kind()).isEqualTo(RequestKind.SEGMENT);
    assertThat(asked.get(1).headers().get("cookie")).containsExactly("a=b");
  }

  @Test
  void itsFailuresAreReportedWithoutItsSecrets() {
    load(
        request -> {
          throw new IllegalStateException("key hush");
        });
    assertThat(get(URL).failure(LoadException.Code.NETWORK)).hasMessageNotContaining("hush");

    load(
        request -> {
          throw new LoadException(LoadException.Code.REFUSED, request.url(), "not licensed");
        });
    assertThat(get(URL).failure(LoadException.Code.REFUSED)).hasMessage("not licensed");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void loaderThatIgnoresInterruptsHearsOfATimeoutOrAClose(boolean closing) {
    Semaphore cancelled = new Semaphore(0);
    CompletableFuture<Boolean> freed = new CompletableFuture<>();
    load(
        request -> {
          request.onCancel(cancelled::release);
          cancelled.acquireUninterruptibly();
          freed.complete(true);
          throw new IOException("cancelled");
        });
    Fetch fetch = get(URL);
    fetch.firstByte = closing ? LONG : Duration.ofSeconds(1);
    fetch.start();
    if (closing) {
      await().atMost(LONG).until(cancelled::hasQueuedThreads);
      origin.close();
    } else {
      fetch.failure(LoadException.Code.TIMEOUT);
    }

    assertThat(freed).succeedsWithin(LONG);
  }

  @Test
  void applicationsHttpClientHangsUpOnASilentBody() throws IOException {
    RawServer server = server(x -> x.head(200, "Content-Length: 5000"));
    use(LoaderSettings.builder().httpClient(HttpClient.newHttpClient()));
    Fetch fetch = get(server.url("/"));
    fetch.idle = Duration.ofMillis(100);

    fetch.failure(LoadException.Code.TIMEOUT);

    await().atMost(LONG).until(() -> server.open.get() == 0);
  }

  private void load(OriginLoader loader) {
    use(LoaderSettings.builder().allowPrivateAddresses(true).originLoader(loader));
  }
}
