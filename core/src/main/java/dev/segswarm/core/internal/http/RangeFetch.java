package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.ErrorPages;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.time.Instant;
import java.util.function.Supplier;
import java.util.zip.ZipException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One attempt, on a worker: gets exactly the bytes asked for, however the origin treats ranges. */
final class RangeFetch implements Runnable {
  private static final long OPEN = Long.MAX_VALUE;

  /** Bytes are read into the arrays that are played and cached. This is the largest of them. */
  private static final int LARGEST_BUFFER = 256 << 10;

  /** The first array for a body of unknown length. Later ones grow with what has come. */
  private static final int SMALLEST_BUFFER = 8 << 10;

  private final OriginRequest request;
  private final Supplier<Instant> clock;
  private final Route route;
  private final OriginListener listener;
  private final long first;

  /** The offset of the next byte to deliver, and the one after the last. */
  private long position;

  private long end;
  private boolean begun;
  private long total = -1;

  RangeFetch(OriginRequest request, Route route, OriginListener listener, Supplier<Instant> clock) {
    this.clock = clock;
    this.request = request;
    this.route = route;
    this.listener = listener;
    ByteRange range = request.range();
    first = range == null ? 0 : range.first();
    position = first;
    end = range == null || range.last() == OPEN ? OPEN : range.last() + 1;
  }

  @Override
  public void run() {
    try {
      fetch();
      listener.onComplete();
    } catch (LoadException e) {
      listener.onFailure(e);
    } catch (IOException | InterruptedException | RuntimeException e) {
      // Only a cancel or a close interrupts, and after either nobody is listening.
      if (!(e instanceof InterruptedException) && !Thread.currentThread().isInterrupted()) {
        listener.onFailure(explain(e));
      }
    }
  }

  private void fetch() throws IOException, InterruptedException {
    ByteRange asked = request.range();
    boolean rangesFail = false;
    while (!begun || position < end) {
      try (Answer response = route.open(asked)) {
        Span span = spanOf(response, asked);
        if (span != null && !(rangesFail && span.partial() && span.end() != span.total())) {
          read(response, span, asked == null || !span.partial());
          // An origin may send less than was asked for, and expect a request for the rest.
          asked = position < end ? new ByteRange(position, end == OPEN ? OPEN : end - 1) : null;
        } else if (asked != null) {
          asked = null;
          rangesFail = true;
        } else {
          throw failure(Code.NETWORK, 0, "answered with a part that was not asked for");
        }
      }
    }
  }

  /** Null if the answer to a range is of no use, so that only the whole resource will do. */
  private @Nullable Span spanOf(Answer response, @Nullable ByteRange asked) throws LoadException {
    int status = response.status();
    if (status == 416 && asked != null && Span.statedTotal(response) < 0) {
      return null;
    }
    if (status / 100 != 2) {
      LoadException refusal = failure(Code.HTTP_STATUS, status, "answered with status " + status);
      throw response.retryAfter(clock.get()).map(refusal::withRetryAfter).orElse(refusal);
    }
    Span span = Span.of(response);
    if (span == null
        || span.first() > position
        || (span.isClosedPart() && span.end() <= position)) {
      return null;
    }
    // A plain 200 that is too short for the range may be the range itself, unlabelled.
    boolean doubtful =
        asked != null && position > 0 && !span.partial() && span.end() == asked.length();
    return doubtful && span.end() >= 0 ? null : span;
  }

  private void read(Answer response, Span span, boolean whole) throws IOException {
    InputStream body = first > 0 && !span.partial() ? withoutErrorPage(response) : response.body();
    if (total >= 0 && span.total() >= 0 && span.total() != total) {
      throw failure(Code.NETWORK, 0, "changed its length between two ranges");
    }
    if (span.total() >= 0) {
      total = span.total();
      end = Math.min(end, total);
    } else if (span.isClosedPart() && (end == OPEN || span.end() < end)) {
      // The resource's length is unknown, so the end of this part is taken as its end.
      end = span.end();
    }
    if (request.range() != null && end <= first) {
      throw beyondTheEnd();
    }
    boolean known = span.total() >= 0 || span.isClosedPart();
    if (known && end - first > request.maxBytes()) {
      throw tooLarge();
    }
    if (!begun) {
      begun = true;
      boolean ignored = whole && request.range() != null;
      listener.onResponse(
          new OriginResponse(
              route.url(), known ? end - first : -1, total, ignored, response.headers()));
    }
    String encoding = Span.encoding(response);
    if (encoding.isEmpty()) {
      // Without a length or chunks, a closed connection looks the same as the end.
      copy(body, span, response.isChunked());
    } else if (encoding.endsWith("gzip") || encoding.equals("deflate")) {
      try (Inflation inflated = new Inflation(body, encoding.endsWith("gzip"))) {
        copy(inflated, span, true);
      }
    } else {
      throw failure(Code.REFUSED, 0, "is compressed with " + encoding + ", which was not offered");
    }
  }

  /** The listener would get a range from the middle of such a page, and could not tell. */
  private InputStream withoutErrorPage(Answer response) throws IOException {
    PushbackInputStream body = new PushbackInputStream(response.body(), ErrorPages.SNIFFED_BYTES);
    byte[] start = body.readNBytes(ErrorPages.SNIFFED_BYTES);
    String impostor =
        ErrorPages.impostor(SegmentBytes.wrap(start), ErrorPages.Expected.at(request.url(), true));
    if (impostor != null && request.kind() == RequestKind.SEGMENT) {
      throw ErrorPages.failure(request.url(), impostor);
    }
    body.unread(start);
    return body;
  }

  private void copy(InputStream body, Span span, boolean framed) throws IOException {
    long at = span.first();
    long stop = span.end() < 0 ? end : Math.min(end, span.end());
    byte[] buffer = new byte[0];
    int filled = 0;
    while (position < stop) {
      // What lies before the range is read apart, so that no cached byte holds on to it.
      long ahead = (at < position ? position : stop) - at;
      if (filled == buffer.length) {
        long guess = span.end() >= 0 ? ahead : Math.max(SMALLEST_BUFFER, (at - span.first()) / 4);
        buffer = new byte[(int) Math.min(Math.min(ahead, guess), LARGEST_BUFFER)];
        filled = 0;
      }
      int count = body.read(buffer, filled, buffer.length - filled);
      if (count < 0) {
        if (span.end() >= 0 || (end != OPEN && !framed)) {
          throw failure(Code.NETWORK, 0, "broke off after " + (position - first) + " bytes");
        }
        if (request.range() != null && position == first) {
          throw beyondTheEnd();
        }
        end = position;
        return;
      }
      at += count;
      if (at - first > request.maxBytes()) {
        throw tooLarge();
      }
      if (at > position) {
        listener.onData(SegmentBytes.wrap(buffer).slice(filled, filled + count));
        position = at;
      }
      filled += count;
    }
  }

  private LoadException explain(Exception thrown) {
    String why = "broke off: " + reason(thrown);
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof UnresolvedAddressException || cause instanceof UnknownHostException) {
        why = "cannot be reached: the host's name is unknown";
      } else if (cause instanceof ConnectException) {
        why = "cannot be reached: nothing accepts the connection";
      } else if (cause instanceof NoRouteToHostException) {
        why = "cannot be reached: no route leads to the host";
      } else if (cause instanceof SSLException) {
        why = "failed in TLS: " + reason(cause);
      } else if (cause instanceof ZipException) {
        why = "is not compressed as it claims: " + reason(cause);
      }
    }
    Code code = thrown instanceof HttpTimeoutException ? Code.TIMEOUT : Code.NETWORK;
    // The client's unchecked exceptions quote URLs and headers.
    Throwable cause = thrown instanceof IOException ? thrown : null;
    return new LoadException(code, request.url(), 0, Redaction.url(route.url()) + " " + why, cause);
  }

  private static String reason(Throwable thrown) {
    String message = thrown.getMessage();
    return thrown instanceof IOException && message != null
        ? Redaction.url(message)
        : thrown.getClass().getSimpleName();
  }

  private LoadException beyondTheEnd() {
    return failure(Code.HTTP_STATUS, 416, "ends before the bytes " + request.range());
  }

  private LoadException tooLarge() {
    return failure(Code.LIMIT, 0, "is larger than the limit of " + request.maxBytes() + " bytes");
  }

  private LoadException failure(Code code, int status, String what) {
    String message = Redaction.url(route.url()) + " " + what;
    return new LoadException(code, request.url(), status, message, null);
  }
}
