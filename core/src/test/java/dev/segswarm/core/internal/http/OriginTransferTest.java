package dev.segswarm.core.internal.http;

import static dev.segswarm.core.LoadException.Code.HTTP_STATUS;
import static dev.segswarm.core.LoadException.Code.LIMIT;
import static dev.segswarm.core.LoadException.Code.NETWORK;
import static dev.segswarm.core.LoadException.Code.REFUSED;
import static dev.segswarm.core.LoadException.Code.TIMEOUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.fixtures.RawServer;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OriginTransferTest extends OriginFixture {
  @Test
  void plainRequestAsksForNoUpgradeAndNoCompressionOfMedia() throws IOException {
    RawServer server = server(x -> x.send(200, FILE, "Content-Type: video/mp2t"));
    Fetch fetch = get(server.url("/día 2|[x].ts?a=b c&sig=%2f#part"));

    assertThat(fetch.body()).isEqualTo(FILE);
    assertThat(fetch.response.resourceLength()).isEqualTo(FILE.length);
    assertThat(fetch.response.headers()).containsEntry("content-type", "video/mp2t");
    assertThat(server.last().target()).isEqualTo("/d%C3%ADa%202%7C[x].ts?a=b%20c&sig=%2f");
    assertThat(server.last().headers())
        .containsEntry("accept-encoding", "identity")
        .doesNotContainKeys("upgrade", "http2-settings");
  }

  @Test
  void connectionsAreUsedAgain() throws IOException {
    RawServer server = server(x -> x.send(200, part(0, 1000)));
    for (int i = 0; i < 30; i++) {
      get(server.url("/s.ts")).body();
    }

    assertThat(server.connections()).isLessThan(15);
  }

  @Test
  void bytesGoOnBeforeTheBodyHasEnded() throws IOException {
    CompletableFuture<Void> seen = new CompletableFuture<>();
    RawServer server =
        server(
            x -> {
              x.head(200, "Transfer-Encoding: chunked");
              x.chunk(part(0, 10));
              seen.join();
              x.chunk(part(10, 5000));
              x.chunk(new byte[0]);
            });
    Fetch fetch = get(server.url("/growing.m4s")).start();

    await().atMost(LONG).until(() -> fetch.received.size() == 10);
    seen.complete(null);
    assertThat(fetch.body()).isEqualTo(part(0, 5000));
    assertThat(fetch.response.length()).isEqualTo(-1);
  }

  @Test
  void emptyBodyIsABody() throws IOException {
    assertThat(get(server(x -> x.send(200, new byte[0])).url("/empty.vtt")).body()).isEmpty();
  }

  @Test
  void gzipOfSeveralMembersIsUndone() throws IOException {
    RawServer server =
        server(
            x -> {
              x.head(200, "Content-Encoding: GZIP", "Transfer-Encoding: chunked");
              x.chunk(gzip(part(0, 100_000)));
              x.chunk(gzip(part(100_000, FILE.length)));
              x.chunk(new byte[0]);
            });
    Fetch fetch = get(server.url("/v.m3u8"));
    fetch.kind = RequestKind.MANIFEST;

    assertThat(fetch.body()).isEqualTo(FILE);
    assertThat(server.last().header("accept-encoding")).isEqualTo("gzip");
  }

  @Test
  void charsetGivenAsAnEncodingIsOverlookedButBrotliIsRefused() throws IOException {
    RawServer server =
        server(x -> x.send(200, FILE, "Content-Encoding: " + x.target().substring(1)));

    assertThat(get(server.url("/UTF-8")).body()).isEqualTo(FILE);
    assertThat(get(server.url("/br")).failure(REFUSED)).hasMessageContaining("compressed with br");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/length", "/chunked", "/gzip", "/not-gzip"})
  void brokenBodyIsAFailure(String how) throws IOException {
    RawServer server =
        server(
            x -> {
              switch (x.target()) {
                case "/length" -> x.head(200, "Content-Length: 5000");
                case "/chunked" -> x.head(200, "Transfer-Encoding: chunked");
                default -> x.head(200, "Content-Encoding: gzip");
              }
              switch (x.target()) {
                case "/chunked" -> x.chunk(part(0, 1000));
                case "/gzip" -> x.write(Arrays.copyOf(gzip(FILE), 1000));
                default -> x.write(part(0, 1000));
              }
              x.socket().close();
            });

    get(server.url(how)).failure(NETWORK);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/stated", "/endless", "/bomb"})
  void bodyPastTheLimitIsRefused(String how) throws IOException {
    byte[] bomb = gzip(new byte[8 << 20]);
    RawServer server =
        server(
            x -> {
              if (how.equals("/bomb")) {
                x.send(200, bomb, "Content-Encoding: gzip");
              } else if (how.equals("/stated")) {
                x.head(200, "Content-Length: 99999999999");
              } else {
                x.head(200);
                for (int i = 0; i < 100; i++) {
                  x.write(FILE);
                }
              }
            });
    Fetch fetch = get(server.url(how));

    assertThat(fetch.failure(LIMIT)).hasMessageContaining("limit of 1048576 bytes");
    assertThat(fetch.received.size()).isLessThanOrEqualTo(1 << 20);
  }

  @Test
  void errorNamesTheStatusAndNoSecret() throws IOException {
    RawServer server = server(x -> x.send(403, new byte[100]));
    String url = server.url("/s.ts?token=hush").replace("//", "//me:hush@");

    LoadException failure = get(url).failure(HTTP_STATUS);

    assertThat(failure.status()).hasValue(403);
    assertThat(failure.url()).isEqualTo(url);
    assertThat(failure).hasMessage(server.url("/s.ts") + " answered with status 403");
  }

  @Test
  void closedPortIsANetworkFailure() throws IOException {
    RawServer gone = server(x -> {});
    gone.close();

    assertThat(get(gone.url("/")).failure(NETWORK)).hasMessageContaining("cannot be reached");
  }

  @Test
  void silenceBeforeTheHeadTimesOutAndHangsUp() throws IOException {
    RawServer server = server(x -> {});
    Fetch fetch = get(server.url("/hang"));
    fetch.firstByte = Duration.ofMillis(300);

    assertThat(fetch.failure(TIMEOUT)).hasMessageContaining("silent for 300 ms");
    await().atMost(LONG).until(() -> server.open.get() == 0);
  }

  @Test
  void silenceWithinTheBodyTimesOutAndHangsUp() throws IOException {
    RawServer server = server(x -> x.head(200, "Content-Length: 5000"));
    Fetch fetch = get(server.url("/stall"));
    fetch.idle = Duration.ofMillis(100);

    assertThat(fetch.failure(TIMEOUT)).hasMessageContaining("silent for 100 ms");
    await().atMost(LONG).until(() -> server.open.get() == 0);
  }

  @Test
  void cancelHangsUpAndEndsTheCallbacks() throws IOException {
    RawServer server = server(x -> {});
    Fetch fetch = get(server.url("/hang")).start();
    await().atMost(LONG).until(() -> server.log.size() == 1);

    loop.execute(fetch.handle::cancel);

    await().atMost(LONG).until(() -> server.open.get() == 0);
    assertThat(fetch.end).isNotDone();
  }

  @Test
  void closeLeavesNoThreadAndNoConnection() throws IOException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    RawServer server =
        server(
            x -> {
              if (!x.target().equals("/hang")) {
                x.head(200, "Content-Length: " + x.target().substring(1));
              }
            });
    get(server.url("/hang")).start();
    Fetch stalled = get(server.url("/5000")).start();
    await().atMost(LONG).until(() -> stalled.response != null && server.log.size() == 2);
    get(server.url("/0")).body();

    origin.close();

    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> !before.contains(thread))
        .extracting(Thread::getName)
        .noneMatch(name -> name.matches("segswarm-http|HttpClient.*|Thread-.*|ForkJoin.*"));
    await().atMost(LONG).until(() -> server.open.get() == 0);
  }
}
