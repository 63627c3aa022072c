package dev.segswarm.player.internal;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.storage.SegmentBytes;
import java.util.ArrayDeque;
import java.util.Map;

/** Lets a segment out no faster than the origin would have sent it, but always in time. */
final class Pacer implements SegmentSink, Cancellable {
  private static final long STEP = 25 * MILLI;

  private final EventLoop loop;
  private final SegmentSink sink;
  private final double bytesPerSecond;
  private final double burstBytesPerSecond;
  private final long askedAt;
  private final long latest;
  private final Alarm alarm;
  private final ArrayDeque<SegmentBytes> held = new ArrayDeque<>();
  private long size;
  private long sent;
  private long startedAt;
  private long endsAt;
  private boolean complete;

  /**
   * Speeds are in bits per second.
   *
   * @param pace counted from now
   * @param burst counted from the first byte
   * @param latest when all must be out, on the loop's clock
   */
  Pacer(EventLoop loop, SegmentSink sink, double pace, double burst, long latest) {
    this.loop = loop;
    this.sink = sink;
    this.latest = latest;
    bytesPerSecond = pace / Byte.SIZE;
    burstBytesPerSecond = burst / Byte.SIZE;
    askedAt = loop.nanoTime();
    alarm = new Alarm(loop, this::release);
  }

  @Override
  public void onStart(long size, Map<String, String> originHeaders) {
    this.size = size;
    startedAt = loop.nanoTime();
    long honest = askedAt + Nanos.toMove(size, bytesPerSecond);
    long smooth = startedAt + Nanos.toMove(size, burstBytesPerSecond);
    // A segment of unknown size is still being produced, which is pace enough.
    endsAt = size < 0 ? startedAt : Math.min(latest, Math.max(honest, smooth));
    sink.onStart(size, originHeaders);
  }

  @Override
  public void onData(SegmentBytes data) {
    held.add(data);
    release();
  }

  @Override
  public void onComplete() {
    complete = true;
    release();
  }

  @Override
  public void onFailure(LoadException failure) {
    cancel();
    sink.onFailure(failure);
  }

  @Override
  public void cancel() {
    alarm.stop();
    held.clear();
    complete = false;
  }

  private void release() {
    long now = loop.nanoTime();
    long allowed =
        now >= endsAt
            ? Long.MAX_VALUE
            : 1 + (long) ((double) (size - 1) * (now - startedAt) / (endsAt - startedAt));
    while (!held.isEmpty() && sent < allowed) {
      SegmentBytes next = held.remove();
      int length = (int) Math.min(next.size(), allowed - sent);
      if (length < next.size()) {
        held.addFirst(next.slice(length, next.size()));
      }
      sent += length;
      sink.onData(next.slice(0, length));
    }
    if (!held.isEmpty()) {
      alarm.setFor(Math.min(endsAt, now + STEP));
    } else if (complete) {
      cancel();
      sink.onComplete();
    }
  }
}
