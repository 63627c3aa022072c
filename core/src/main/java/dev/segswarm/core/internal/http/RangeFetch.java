package dev.segswarm.core.internal.http;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.net.ConnectException;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.zip.ZipException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One attempt, on a worker: gets exactly the bytes asked for, however the origin treats ranges. */
final class RangeFetch implements Runnable {
  private static final long OPEN = Long.MAX_VALUE;

  private final OriginRequest request;
  private final Route route;
  private final OriginListener listener;
  private final long first;

  /** The offset of the next byte to deliver, and the one after the last. */
  private long position;

  private long end;
  private boolean begun;
  private long total = -1;

  RangeFetch(OriginRequest request, Route route, OriginListener listener) {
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
      HttpResponse<Body> response = route.open(asked);
      try {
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
        response.body().finish();
      } finally {
        response.body().close();
      }
    }
  }

  /** Null if the answer to a range is of no use, so that only the whole resource will do. */
  private @Nullable Span spanOf(HttpResponse<Body> response, @Nullable ByteRange asked)
      throws IOException {
    int status = response.statusCode();
    if (status == 416 && asked != null && Span.statedTotal(response) < 0) {
      return null;
    }
    if (status / 100 != 2) {
      response.body().finish();
      throw failure(Code.HTTP_STATUS, status, "answered with status " + status);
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

  private void read(HttpResponse<Body> response, Span span, boolean whole) throws IOException {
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
              route.url(), known ? end - first : -1, total, ignored, headers(response)));
    }
    String encoding = Span.encoding(response);
    if (encoding.isEmpty()) {
      // Without a length or chunks, a closed connection looks the same as the end.
      boolean framed = response.headers().firstValue("transfer-encoding").isPresent();
      copy(response.body(), span, framed);
    } else if (encoding.endsWith("gzip") || encoding.equals("deflate")) {
      try (Inflation inflated = new Inflation(response.body(), encoding.endsWith("gzip"))) {
        copy(inflated, span, true);
      }
    } else {
      throw failure(Code.REFUSED, 0, "is compressed with " + encoding + ", which was not offered");
    }
  }

  private void copy(Chunks body, Span span, boolean framed) throws IOException {
    long at = span.first();
    long stop = span.end() < 0 ? end : Math.min(end, span.end());
    while (position < stop) {
      SegmentBytes chunk = body.next();
      if (chunk == null) {
        if (span.end() >= 0 || (end != OPEN && !framed)) {
          throw failure(Code.NETWORK, 0, "broke off after " + (position - first) + " bytes");
        }
        if (request.range() != null && position == first) {
          throw beyondTheEnd();
        }
        end = position;
        return;
      }
      long to = Math.min(at + chunk.size(), stop);
      if (to - first > request.maxBytes()) {
        throw tooLarge();
      }
      if (to > position) {
        listener.onData(chunk.slice((int) (position - at), (int) (to - at)));
        position = to;
      }
      at += chunk.size();
    }
  }

  private static Map<String, String> headers(HttpResponse<?> response) {
    Map<String, String> headers = new HashMap<>();
    response
        .headers()
        .map()
        .forEach((name, all) -> headers.put(name.toLowerCase(Locale.ROOT), String.join(", ", all)));
    // Cookies stay in the jar, and the listener's bytes are neither encoded nor framed.
    headers.remove("set-cookie");
    headers.remove("content-encoding");
    headers.remove("content-length");
    headers.remove("content-range");
    headers.remove("transfer-encoding");
    return Map.copyOf(headers);
  }

  private LoadException explain(Exception thrown) {
    String why = "broke off: " + reason(thrown);
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof UnresolvedAddressException) {
        why = "cannot be reached: the host's name is unknown";
      } else if (cause instanceof ConnectException) {
        why = "cannot be reached: nothing accepts the connection";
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
