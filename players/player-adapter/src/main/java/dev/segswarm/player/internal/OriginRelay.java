package dev.segswarm.player.internal;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.manifest.internal.model.Span;
import dev.segswarm.storage.SegmentBytes;
import org.jspecify.annotations.Nullable;

/**
 * Passes on one response of the origin as it arrives, also of a file that is still being written.
 */
final class OriginRelay implements OriginListener {
  /** In RFC 8673, a very large last byte stands for an end that is not known. */
  private static final long UNKNOWN_LAST_BYTE = (1L << 53) - 1;

  private final Answer answer;
  private final @Nullable Span span;

  private OriginRelay(Answer answer, @Nullable Span span) {
    this.answer = answer;
    this.span = span;
  }

  /** Answers with the range of a URL that the request asks for, or with all of it. */
  static void start(Fetcher fetcher, Answer answer, RequestKind kind, String url) {
    Span span = answer.span();
    OriginRelay relay = new OriginRelay(answer, span);
    answer.await(fetcher.stream(kind, Resource.of(url, span), answer.hints(), relay));
  }

  @Override
  public void onResponse(OriginResponse response) {
    answer.passBack(response.headers());
    answer.cameFrom(response.url());
    if (span == null) {
      // A DASH player may be asking for the time, which it reads from this header.
      answer.passBack(response.headers(), "date");
    } else {
      long first = span.offset();
      long last = response.length() < 0 ? UNKNOWN_LAST_BYTE : first + response.length() - 1;
      long total = response.resourceLength();
      answer.set("content-range", "bytes " + first + "-" + last + "/" + (total < 0 ? "*" : total));
    }
    String type = MediaTypes.of(answer.request().url(), response.headers());
    answer.begin(span == null ? 200 : 206, type, response.length());
  }

  @Override
  public void onData(SegmentBytes data) {
    answer.write(data);
  }

  @Override
  public void onComplete() {
    answer.end();
  }

  @Override
  public void onFailure(LoadException failure) {
    answer.fail(failure);
  }
}
