package dev.segswarm.core.internal.http;

import static dev.segswarm.core.LoadException.Code.HTTP_STATUS;
import static dev.segswarm.core.LoadException.Code.NETWORK;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.RawServer;
import dev.segswarm.fixtures.RawServer.Exchange;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class OriginRangeTest extends OriginFixture {
  /** The ways in which servers treat a Range header. */
  enum Habit {
    HONOURS,
    IGNORES,
    IGNORES_IN_CHUNKS,
    IGNORES_AND_GZIPS,
    STARTS_EARLY,
    STARTS_LATE,
    SENDS_TO_THE_END,
    SENDS_A_LITTLE_AT_A_TIME,
    SAYS_200_WITH_CONTENT_RANGE,
    OMITS_CONTENT_RANGE,
    LABELS_THE_WHOLE_AS_THE_PART,
    GZIPS_THE_PART,
    REFUSES
  }

  @ParameterizedTest
  @EnumSource
  void listenerGetsExactlyTheRange(Habit habit) throws IOException {
    String url = server(x -> answer(x, habit)).url("/all.mp4");

    assertThat(get(url).range(100_001, 200_000).body()).isEqualTo(part(100_001, 200_001));
    assertThat(get(url).range(0, 0).body()).isEqualTo(part(0, 1));
    assertThat(get(url).range(250_000, Long.MAX_VALUE).body()).isEqualTo(part(250_000, 300_000));
    assertThat(get(url).range(299_990, 400_000).body()).isEqualTo(part(299_990, 300_000));
    assertThat(get(url).range(300_000, 300_010).failure(HTTP_STATUS).status()).hasValue(416);
  }

  @Test
  void headSaysWhetherTheRangeWasHonoured() throws IOException {
    RawServer good = server(x -> answer(x, Habit.HONOURS));
    Fetch honoured = get(good.url("/")).range(10, 19);
    Fetch ignored = get(server(x -> answer(x, Habit.IGNORES)).url("/")).range(10, 19);
    ignored.maxBytes = 10;
    honoured.body();
    ignored.body();

    assertThat(good.log).extracting(x -> x.header("range")).containsExactly("bytes=10-19");
    assertThat(honoured.response.rangeIgnored()).isFalse();
    assertThat(ignored.response.rangeIgnored()).isTrue();
    assertThat(honoured.response.resourceLength()).isEqualTo(FILE.length);
    assertThat(ignored.response.resourceLength()).isEqualTo(FILE.length);
  }

  @Test
  void partSentAsAPlain200IsNotMistakenForTheWhole() throws IOException {
    RawServer server = server(x -> x.send(200, x.header("range") == null ? FILE : part(10, 110)));

    assertThat(get(server.url("/")).range(10, 109).body()).isEqualTo(part(10, 110));
  }

  @ParameterizedTest
  @ValueSource(ints = {300, 50_000})
  void rangeIsNeverCutFromAnErrorPage(int first) throws IOException {
    byte[] page = ("<html>" + "Please try again. ".repeat(100)).getBytes(UTF_8);

    assertThat(
            get(server(x -> x.send(200, page)).url("/all.mp4"))
                .range(first, first + 99)
                .failure(NETWORK))
        .hasMessageContaining("an HTML page in place of media");
  }

  @Test
  void partThatEndsWithItsConnectionMustBeWhole() throws IOException {
    RawServer server =
        server(
            x -> {
              x.head(206, "Content-Range: bytes 0-999/300000");
              x.write(part(0, 500));
              x.socket().close();
            });

    assertThat(get(server.url("/")).range(0, 999).failure(NETWORK))
        .hasMessageContaining("broke off after 500 bytes");
  }

  @Test
  void originThatAlwaysSendsTheWrongPartFails() throws IOException {
    RawServer server = server(x -> partial(x, 206, 500, 600));
    Fetch fetch = get(server.url("/")).range(0, 99);

    fetch.failure(NETWORK);
    assertThat(fetch.received.size()).isZero();
    assertThat(server.log).hasSize(2);
  }

  private static void answer(Exchange x, Habit habit) throws IOException {
    if (x.header("range") == null) {
      x.send(200, FILE);
      return;
    }
    String[] ends = x.header("range").substring("bytes=".length()).split("-");
    int from = Integer.parseInt(ends[0]);
    int to = ends.length < 2 ? FILE.length : Math.min(Integer.parseInt(ends[1]) + 1, FILE.length);
    if (from >= FILE.length && !habit.name().startsWith("IGNORES")) {
      x.send(416, new byte[0], "Content-Range: bytes */" + FILE.length);
      return;
    }
    switch (habit) {
      case HONOURS -> partial(x, 206, from, to);
      case IGNORES -> x.send(200, FILE);
      case IGNORES_IN_CHUNKS -> {
        x.head(200, "Transfer-Encoding: chunked");
        x.chunk(FILE);
        x.chunk(new byte[0]);
      }
      case IGNORES_AND_GZIPS -> x.send(200, gzip(FILE), "Content-Encoding: gzip");
      case STARTS_EARLY -> partial(x, 206, from / 4096 * 4096, to);
      case STARTS_LATE -> partial(x, 206, from + 1, Math.max(to, from + 2));
      case SENDS_TO_THE_END -> partial(x, 206, from, FILE.length);
      case SENDS_A_LITTLE_AT_A_TIME -> partial(x, 206, from, Math.min(to, from + 30_000));
      case SAYS_200_WITH_CONTENT_RANGE -> partial(x, 200, from, to);
      case OMITS_CONTENT_RANGE -> x.send(206, part(from, to));
      case LABELS_THE_WHOLE_AS_THE_PART -> x.send(206, FILE, label(from, to));
      case GZIPS_THE_PART ->
          x.send(206, gzip(part(from, to)), label(from, to), "Content-Encoding: gzip");
      case REFUSES -> x.send(416, new byte[0]);
    }
  }

  private static void partial(Exchange x, int status, int from, int to) throws IOException {
    x.send(status, part(from, to), label(from, to));
  }

  private static String label(int from, int to) {
    return "Content-Range: bytes " + from + "-" + (to - 1) + "/" + FILE.length;
  }
}
