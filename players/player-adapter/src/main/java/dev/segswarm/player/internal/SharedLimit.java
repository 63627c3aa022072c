package dev.segswarm.player.internal;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.storage.SegmentBytes;

/** One limit on the bytes of several requests together, which acts while they arrive. */
final class SharedLimit {
  private final long bytes;
  private long taken;

  SharedLimit(long bytes) {
    this.bytes = bytes;
  }

  boolean isPassed() {
    return taken > bytes;
  }

  LoadException failure(String url) {
    String message =
        Redaction.url(url)
            + ": the remote elements are over the limit of "
            + bytes
            + " bytes in all";
    return new LoadException(LoadException.Code.LIMIT, url, message);
  }

  /** The origin, with each request failing once the limit is passed. */
  Origin over(Origin origin) {
    return new Origin() {
      @Override
      public Cancellable fetch(OriginRequest request, OriginListener listener) {
        Counted counted = new Counted(request.url(), listener);
        counted.request = origin.fetch(request, counted);
        return counted.request;
      }

      @Override
      public void close() {}
    };
  }

  private final class Counted implements OriginListener {
    private final String url;
    private final OriginListener next;
    private boolean stated;
    Cancellable request = Cancellable.NONE;

    Counted(String url, OriginListener next) {
      this.url = url;
      this.next = next;
    }

    /** A stated length counts at once, so that the body is not even read. */
    @Override
    public void onResponse(OriginResponse response) {
      stated = response.length() >= 0;
      if (admits(Math.max(0, response.length()))) {
        next.onResponse(response);
      }
    }

    @Override
    public void onData(SegmentBytes data) {
      if (stated || admits(data.size())) {
        next.onData(data);
      }
    }

    @Override
    public void onComplete() {
      next.onComplete();
    }

    @Override
    public void onFailure(LoadException failure) {
      next.onFailure(failure);
    }

    private boolean admits(long count) {
      taken += count;
      if (isPassed()) {
        request.cancel();
        next.onFailure(failure(url));
      }
      return !isPassed();
    }
  }
}
