package dev.segswarm.core.internal.download;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.storage.SegmentBytes;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A player that waits for one segment, and how much of it it has been given. */
public final class Reader implements Cancellable {
  private final Segment segment;
  private final Map<String, String> headers;
  private final SegmentSink sink;
  private final Consumer<Reader> onEnded;
  private int offset;
  private boolean noticed;
  private boolean started;
  private boolean done;

  Reader(Segment segment, Map<String, String> headers, SegmentSink sink, Consumer<Reader> onEnded) {
    this.segment = segment;
    this.headers = headers;
    this.sink = sink;
    this.onEnded = onEnded;
  }

  /** Gives the rest of the whole segment. */
  public void finish(SegmentBytes whole, @Nullable OriginResponse response) {
    feed(whole.slice(Math.min(offset, whole.size()), whole.size()), whole.size(), response);
    if (!done) {
      cancel();
      sink.onComplete();
    }
  }

  @Override
  public void cancel() {
    if (!done) {
      done = true;
      onEnded.accept(this);
    }
  }

  Segment segment() {
    return segment;
  }

  Map<String, String> headers() {
    return headers;
  }

  int offset() {
    return offset;
  }

  /** True at the first call alone. */
  boolean notice() {
    boolean fresh = !noticed;
    noticed = true;
    return fresh;
  }

  /** Gives the bytes that follow those already given. */
  void feed(SegmentBytes next, int size, @Nullable OriginResponse response) {
    if (!started && !done) {
      started = true;
      sink.onStart(size, response == null ? Map.of() : response.headers());
    }
    if (!done && next.size() > 0) {
      offset += next.size();
      sink.onData(next);
    }
  }

  void fail(LoadException failure) {
    if (!done) {
      cancel();
      sink.onFailure(failure);
    }
  }
}
