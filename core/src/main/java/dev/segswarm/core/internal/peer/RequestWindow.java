package dev.segswarm.core.internal.peer;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Nanos;
import dev.segswarm.transport.internal.wire.Pieces;

/** How fast one peer sends, and how many bytes may be asked of it at once. */
public final class RequestWindow {
  private static final int LARGEST = 4 << 20;

  // The window grows while its bytes take less than the first beyond the round trip, and shrinks
  // when they take more than the second.
  private static final long QUICK = 100 * MILLI;
  private static final long SLOW = 300 * MILLI;

  private int size = 2 * Pieces.USUAL_SIZE;
  private int outstanding;
  private double rate;
  private long dataAt;

  /** How fast it sends while it is asked to, in bytes per second; 0 until it has. */
  public double rate() {
    return rate;
  }

  /** When requested bytes last came. */
  public long dataAt() {
    return dataAt;
  }

  /** How many more bytes may be asked. */
  public int room() {
    return size - outstanding;
  }

  /** A wide window is topped up in a few large requests, not piece by piece. */
  public boolean needsTopUp() {
    return outstanding <= size * 3L / 4;
  }

  public boolean isIdle() {
    return outstanding == 0;
  }

  /** Counts bytes that were asked for, or with a negative count, bytes no longer awaited. */
  public void expect(int bytes) {
    outstanding += bytes;
  }

  /** How much later than its rate explains some requested bytes have come; 0 if it has no rate. */
  public long delayOf(int bytes, long askedAt, long now) {
    return rate == 0 ? 0 : now - Math.max(askedAt, dataAt) - Nanos.toMove(bytes, rate);
  }

  /** Measures the peer by bytes that have come, of a request that was made at some time. */
  public void onData(int bytes, long askedAt, long roundTrip, long now) {
    long waited = Math.max(now - Math.max(askedAt, dataAt), MILLI / 10);
    double sample = bytes * (double) SECOND / waited;
    rate = rate == 0 ? sample : rate + (sample - rate) / 4;
    dataAt = now;
    long backlog = Nanos.toMove(outstanding, rate);
    if (backlog < roundTrip + QUICK && outstanding > size / 2) {
      size = Math.min(LARGEST, size + bytes);
    } else if (backlog > roundTrip + SLOW) {
      size = Math.max(Pieces.USUAL_SIZE, size - bytes);
    }
  }

  /** Another peer had to take over its work. */
  public void onOvertaken() {
    size = Pieces.USUAL_SIZE;
    rate /= 2;
  }
}
