package dev.segswarm.core.internal.http;

import dev.segswarm.core.OriginLoader;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A loader's response, read as HTTP says. Only the request's worker may use it. */
final class Answer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Answer.class);

  /** One mistaken header must not keep a node from its origin for hours. */
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

  private final OriginLoader.Response response;
  private final Runnable onProgress;
  private final long length;
  private long taken;

  Answer(OriginLoader.Response response, Runnable onProgress) {
    this.response = response;
    this.onProgress = onProgress;
    length = isChunked() ? -1 : length(this::all);
  }

  int status() {
    return response.status();
  }

  List<String> all(String header) {
    return response.headers().getOrDefault(header, List.of());
  }

  /** A header's first value, or "". */
  String first(String header) {
    return all(header).isEmpty() ? "" : all(header).get(0).strip();
  }

  /** The body's length as it is sent, or -1 if only its end will tell. */
  long length() {
    return length;
  }

  boolean isChunked() {
    return isChunked(this::all);
  }

  /**
   * The headers for a listener. Cookies stay in the jar, and its bytes are not encoded or framed.
   */
  Map<String, String> headers() {
    Map<String, String> headers = new HashMap<>();
    response
        .headers()
        .forEach((name, all) -> headers.put(name.toLowerCase(Locale.ROOT), String.join(", ", all)));
    headers
        .keySet()
        .removeAll(
            Set.of(
                "set-cookie",
                "content-encoding",
                "content-length",
                "content-range",
                "transfer-encoding"));
    return Map.copyOf(headers);
  }

  /** The pause that the origin asks for. A date counts from the origin's own clock. */
  Optional<Duration> retryAfter(Instant now) {
    String value = first("retry-after");
    Instant sent = CookieJar.date(first("date")).orElse(now);
    Optional<Duration> pause =
        value.matches("\\d{1,12}")
            ? Optional.of(Duration.ofSeconds(Long.parseLong(value)))
            : CookieJar.date(value).map(until -> Duration.between(sent, until));
    return pause
        .filter(asked -> !asked.isNegative() && !asked.isZero())
        .map(asked -> Collections.min(List.of(asked, LONGEST_PAUSE)));
  }

  InputStream body() {
    return new FilterInputStream(response.body()) {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
      }

      @Override
      public int read(byte[] target, int offset, int most) throws IOException {
        if (Thread.currentThread().isInterrupted()) {
          throw new InterruptedIOException();
        }
        int count = in.read(target, offset, most);
        taken += Math.max(0, count);
        onProgress.run();
        return count;
      }

      @Override
      public void close() {
        // The answer closes its body itself.
      }
    };
  }

  /** Reads a body to its end if that takes no waiting, so that its connection can be used again. */
  @Override
  public void close() {
    InputStream body = response.body();
    try {
      long left = length - taken;
      if (length >= 0 && left >= 0 && left <= body.available()) {
        body.readNBytes((int) left + 1);
      }
    } catch (IOException e) {
      LOG.trace("The rest of a response was lost", e);
    }
    closeQuietly(body);
  }

  static void closeQuietly(Closeable open) {
    try {
      open.close();
    } catch (IOException e) {
      LOG.trace("A connection did not close in order", e);
    }
  }

  static boolean isChunked(Function<String, List<String>> headers) {
    return String.join(",", headers.apply("transfer-encoding")).matches("(?i).*chunked\\s*");
  }

  /** The stated length, or -1 unless all statements of it agree. */
  static long length(Function<String, List<String>> headers) {
    List<String> stated =
        Stream.of(String.join(",", headers.apply("content-length")).split(",", -1))
            .map(String::strip)
            .distinct()
            .toList();
    return stated.size() == 1 && stated.get(0).matches("\\d{1,18}")
        ? Long.parseLong(stated.get(0))
        : -1;
  }
}
