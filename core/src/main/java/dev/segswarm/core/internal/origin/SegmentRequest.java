package dev.segswarm.core.internal.origin;

import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.context.Futures;
import dev.segswarm.core.internal.context.NodeContext;
import dev.segswarm.core.internal.download.Download;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One request for a run of a segment's bytes, to the URL that the application's hook gives. */
public final class SegmentRequest implements Cancellable {
  /** Stands for the segment's end. */
  public static final int END = Integer.MAX_VALUE;

  public static final int RANGE_NOT_SATISFIABLE = 416;

  private final NodeContext node;
  private final Download download;
  private final int from;
  private final int to;
  private Cancellable request = Cancellable.NONE;
  private boolean cancelled;

  public SegmentRequest(NodeContext node, Download download, int from, int to) {
    this.node = node;
    this.download = download;
    this.from = from;
    this.to = to;
  }

  /** The size of a segment, as a response to a request for part of it shows it; or -1. */
  public static long sizeOf(Segment segment, OriginResponse response) {
    long total = response.resourceLength();
    ByteRange range = segment.range().orElse(ByteRange.from(0));
    if (total < 0) {
      return range.length();
    }
    return Math.max(0, Math.min(total - 1, range.last()) - range.first() + 1);
  }

  public void send(OriginListener listener) {
    Segment segment = download.segment();
    Function<Segment, String> hook = download.settings().segmentUrlBuilder().orElse(null);
    if (hook == null) {
      fetch(segment.url(), listener);
      return;
    }
    Futures.whenDone(
        CompletableFuture.supplyAsync(
            () -> Objects.requireNonNull(hook.apply(segment), "it gave null"), node.hooks()),
        node.loop(),
        (url, cause) -> {
          if (url != null && !cancelled) {
            fetch(url, listener);
          } else if (!cancelled) {
            String message = "segmentUrlBuilder failed for " + segment + ": " + cause;
            listener.onFailure(
                new LoadException(LoadException.Code.REFUSED, segment.url(), 0, message, cause));
          }
        });
  }

  @Override
  public void cancel() {
    cancelled = true;
    request.cancel();
  }

  private void fetch(String url, OriginListener listener) {
    ByteRange range = download.segment().range().orElse(null);
    if (from > 0 || to != END) {
      ByteRange whole = range == null ? ByteRange.from(0) : range;
      long last = to == END ? whole.last() : whole.first() + to - 1;
      range = new ByteRange(Math.min(whole.first() + from, last), last);
    }
    RetryPolicy policy = download.settings().retryPolicy(RequestKind.SEGMENT);
    int attempt = Math.min(download.attempts().failures() + 1, policy.attempts());
    OriginRequest get =
        new OriginRequest(
            RequestKind.SEGMENT,
            url,
            range,
            download.demand().headers(),
            download.segment().masterManifestUri().orElse(null),
            policy.firstByteTimeout().multipliedBy(attempt),
            policy.idleTimeout().multipliedBy(attempt),
            Math.max(1, node.settings().maxSegmentBytes() - from));
    download.attempts().onRequest(url);
    request = node.origin().fetch(get, listener);
  }
}
