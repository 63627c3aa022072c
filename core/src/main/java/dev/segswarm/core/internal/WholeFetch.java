package dev.segswarm.core.internal;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.RetryPolicy;
import dev.segswarm.storage.SegmentBytes;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gets a whole body, such as a manifest or a key, with retries. Only the loop may touch it. */
public final class WholeFetch implements Cancellable {
  /**
   * A minimum pace, since an origin that sends a byte now and then never hits the idle time-out.
   */
  private static final Duration PACE_WINDOW = Duration.ofSeconds(30);

  private static final int LEAST_BYTES_PER_WINDOW = 8192;
  private static final int BLOCK_BYTES = 64 << 10;

  /** Hears the one outcome, on the loop, and never from within {@link #start}. */
  public interface Callback {
    void onBody(OriginResponse response, SegmentBytes body);

    /** The last attempt failed. */
    void onFailure(LoadException failure);
  }

  private final EventLoop loop;
  private final Origin origin;
  private final OriginRequest request;
  private final RetryPolicy policy;
  private final Callback callback;
  private Cancellable transfer = NONE;
  private Cancellable timer = NONE;
  private int attempts;

  private WholeFetch(
      EventLoop loop, Origin origin, OriginRequest request, RetryPolicy policy, Callback callback) {
    this.loop = loop;
    this.origin = origin;
    this.request = request;
    this.policy = policy;
    this.callback = callback;
  }

  /** A request with the policy's time-outs. */
  public static OriginRequest request(
      RequestKind kind,
      String url,
      @Nullable ByteRange range,
      Map<String, String> headers,
      @Nullable String namedBy,
      RetryPolicy policy,
      long maxBytes) {
    return new OriginRequest(
        kind,
        url,
        range,
        headers,
        namedBy,
        policy.firstByteTimeout(),
        policy.idleTimeout(),
        maxBytes);
  }

  /** Begins. Attempt n gets n times the request's time-outs. */
  public static Cancellable start(
      EventLoop loop, Origin origin, OriginRequest request, RetryPolicy policy, Callback callback) {
    WholeFetch fetch = new WholeFetch(loop, origin, request, policy, callback);
    fetch.attempt();
    return fetch;
  }

  @Override
  public void cancel() {
    transfer.cancel();
    timer.cancel();
  }

  private void attempt() {
    attempts++;
    OriginRequest patient =
        new OriginRequest(
            request.kind(),
            request.url(),
            request.range(),
            request.headers(),
            request.namedBy(),
            request.firstByteTimeout().multipliedBy(attempts),
            request.idleTimeout().multipliedBy(attempts),
            request.maxBytes());
    transfer = origin.fetch(patient, checked(new Attempt()));
  }

  /**
   * A page must not pass for an initialization segment. A few bytes say too little to be strict.
   */
  private OriginListener checked(OriginListener listener) {
    ByteRange range = Objects.requireNonNullElse(request.range(), ByteRange.from(0));
    if (request.kind() != RequestKind.SEGMENT || range.first() > 0) {
      return listener;
    }
    ErrorPages.Expected expected =
        range.last() < ErrorPages.SNIFFED_BYTES
            ? ErrorPages.Expected.ANY
            : ErrorPages.Expected.at(request.url(), true);
    return new MediaCheck(request.url(), expected, listener, () -> transfer.cancel());
  }

  private final class Attempt implements OriginListener {
    // Copied into blocks, so that a body costs about its length however it is cut.
    private final List<SegmentBytes> blocks = new ArrayList<>();
    private final ByteArrayOutputStream rest = new ByteArrayOutputStream();
    private int size;
    private @Nullable OriginResponse response;

    @Override
    public void onResponse(OriginResponse head) {
      response = head;
      watchPace();
    }

    @Override
    public void onData(SegmentBytes data) {
      size += data.size();
      rest.write(data.toArray(), 0, data.size());
      if (rest.size() >= BLOCK_BYTES) {
        endBlock();
      }
    }

    private void endBlock() {
      blocks.add(SegmentBytes.wrap(rest.toByteArray()));
      rest.reset();
    }

    @Override
    public void onComplete() {
      timer.cancel();
      endBlock();
      SegmentBytes body = SegmentBytes.concat(blocks);
      blocks.clear();
      callback.onBody(Objects.requireNonNull(response), body);
    }

    @Override
    public void onFailure(LoadException failure) {
      timer.cancel();
      Optional<Duration> pause = Retries.pauseAfter(policy, attempts, failure);
      if (pause.isPresent()) {
        timer = loop.schedule(pause.get().toNanos(), WholeFetch.this::attempt);
      } else {
        callback.onFailure(failure);
      }
    }

    private void watchPace() {
      int before = size;
      long window = Math.max(PACE_WINDOW.toNanos(), request.idleTimeout().toNanos() * attempts);
      timer = loop.schedule(window, () -> checkPace(before));
    }

    private void checkPace(int before) {
      if (size - before >= LEAST_BYTES_PER_WINDOW) {
        watchPace();
        return;
      }
      transfer.cancel();
      String message = Redaction.url(request.url()) + " is being sent too slowly";
      onFailure(new LoadException(LoadException.Code.TIMEOUT, request.url(), message));
    }
  }
}
