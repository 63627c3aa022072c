package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.NEVER;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.Segment;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.storage.SegmentBytes;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A player's wait for one segment. If the origin fails it, another server or token may serve. */
final class SegmentRead implements Cancellable {
  private static final int MAX_ROUTES = 4;

  final OpenRendition rendition;
  final boolean parts;

  /** In the stream's time. */
  final long start;

  final long end;

  /** When the player must have its answer whatever its buffer holds, on the loop's clock. */
  long latest = NEVER;

  private final Session session;
  private final Hints hints;
  private final Consumer<SegmentRead> onEnd;
  private MediaSegment segment;
  private @Nullable Playback playback;
  private @Nullable SegmentSink sink;
  private final SegmentSink outlet = new Outlet();
  private @Nullable Pacer pacer;
  private Cancellable transfer = NONE;
  private @Nullable LoadException parked;
  private String url = "";
  private int routes;
  private long handedOver;
  private boolean started;

  SegmentRead(
      Session session,
      OpenRendition rendition,
      MediaSegment segment,
      boolean parts,
      Hints hints,
      Consumer<SegmentRead> onEnd) {
    this.session = session;
    this.rendition = rendition;
    this.segment = segment;
    this.parts = parts;
    this.hints = hints;
    this.onEnd = onEnd;
    Listing listing = Objects.requireNonNull(rendition.listing());
    start = listing.start(segment);
    end = listing.end(segment);
  }

  MediaSegment segment() {
    return segment;
  }

  /** Spreads the bytes over time. The player's buffer grows only once the last is out. */
  void pace(double pace, double burst, long until) {
    pacer = new Pacer(session.loop(), outlet, pace, burst, until);
  }

  /** A due time that has come makes the read urgent. */
  void start(@Nullable Playback of, long due, SegmentSink to) {
    playback = of;
    sink = to;
    issue(due);
    if (of != null) {
      of.begin(this);
    }
  }

  /** Begins again if the segment has a new URL, and gives up if it was waiting for one in vain. */
  void reroute() {
    if (sink == null || rendition.isRerouting()) {
      return;
    }
    MediaSegment current = rendition.find(segment.number(), parts);
    segment = current != null ? current : segment;
    boolean healthy = started && parked == null;
    if (!healthy && routes < MAX_ROUTES && !rendition.urlOf(segment).equals(url)) {
      transfer.cancel();
      parked = null;
      issue(0);
    } else if (parked != null) {
      fail(parked);
    }
  }

  void fail(LoadException failure) {
    SegmentSink to = finish(false);
    if (to != null) {
      to.onFailure(failure);
    }
  }

  @Override
  public void cancel() {
    finish(false);
  }

  private void issue(long due) {
    EventLoop loop = session.loop();
    long left = due - loop.nanoTime();
    SegmentQueue queue = rendition.queue(parts);
    Segment wanted = queue.describe(segment, 0, left > 0 ? loop.now().plusNanos(left) : null);
    routes++;
    url = wanted.url();
    wanted = hints.query().isEmpty() ? wanted : wanted.toBuilder().url(hints.addTo(url)).build();
    transfer = queue.track().read(wanted, hints.headers(), new Transfer());
  }

  private @Nullable SegmentSink finish(boolean delivered) {
    SegmentSink to = sink;
    if (to != null) {
      sink = null;
      transfer.cancel();
      if (pacer != null) {
        pacer.cancel();
      }
      onEnd.accept(this);
      if (playback != null) {
        playback.end(this, delivered);
      }
    }
    return to;
  }

  /** One attempt. After an earlier one broke off, it skips what the player already has. */
  private final class Transfer implements SegmentSink {
    private final SegmentSink next = pacer != null ? pacer : outlet;
    private long received;

    @Override
    public void onStart(long size, Map<String, String> originHeaders) {
      if (!started) {
        started = true;
        next.onStart(size, originHeaders);
      }
    }

    @Override
    public void onData(SegmentBytes data) {
      int known = (int) Math.min(data.size(), handedOver - received);
      received += data.size();
      if (known < data.size()) {
        handedOver = received;
        next.onData(data.slice(known, data.size()));
      }
    }

    @Override
    public void onComplete() {
      next.onComplete();
    }

    @Override
    public void onFailure(LoadException failure) {
      SegmentQueue queue = rendition.openQueue(parts);
      if (queue != null && url.equals(rendition.urlOf(segment))) {
        rendition.onOriginError(queue.describe(segment, 0, null), parts, failure);
      }
      parked = failure;
      reroute();
    }
  }

  private final class Outlet implements SegmentSink {
    @Override
    public void onStart(long size, Map<String, String> originHeaders) {
      if (sink != null) {
        sink.onStart(size, originHeaders);
      }
    }

    @Override
    public void onData(SegmentBytes data) {
      if (sink != null) {
        sink.onData(data);
      }
    }

    @Override
    public void onComplete() {
      SegmentSink to = finish(true);
      if (to != null) {
        to.onComplete();
      }
    }

    @Override
    public void onFailure(LoadException failure) {
      fail(failure);
    }
  }
}
