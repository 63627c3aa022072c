package dev.segswarm.core.internal.swarm;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.storage.SegmentBytes;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A player that waits for one segment, and how much of it it has been given. */
final class Reader implements Cancellable {
  final Segment segment;
  final Map<String, String> headers;

  /** A download has taken note of it. */
  boolean attached;

  /** The store is being read for it. */
  boolean beingServed;

  private final Want want;
  private final SegmentSink sink;
  private int offset;
  private boolean started;
  private boolean done;

  Reader(Want want, Segment segment, Map<String, String> headers, SegmentSink sink) {
    this.want = want;
    this.segment = segment;
    this.headers = headers;
    this.sink = sink;
  }

  int offset() {
    return offset;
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

  void finish(SegmentBytes whole, @Nullable OriginResponse response) {
    feed(whole.slice(Math.min(offset, whole.size()), whole.size()), whole.size(), response);
    if (!done) {
      cancel();
      sink.onComplete();
    }
  }

  void fail(LoadException failure) {
    if (!done) {
      cancel();
      sink.onFailure(failure);
    }
  }

  @Override
  public void cancel() {
    if (!done) {
      done = true;
      want.remove(this);
    }
  }
}
