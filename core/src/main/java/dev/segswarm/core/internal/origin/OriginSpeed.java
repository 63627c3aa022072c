package dev.segswarm.core.internal.origin;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.OriginResponse;

/** How fast the origin has been answering and sending, over all of a node's transfers. */
public final class OriginSpeed {
  private static final long ASSUMED_LATENCY = 150 * MILLI;

  /** A smaller body arrives in a burst or two, which says little about the rate. */
  private static final int SMALLEST_SAMPLE = 24_000;

  /** A sample of this size weighs as much as all before it. */
  private static final double MEMORY_BYTES = 1_000_000;

  private final Lapses lapses = new Lapses();
  private long latency = -1;
  private double secondsPerByte;
  private double secondsPerByteAlone;
  private long delivered;
  private boolean ignoresRanges;

  /** In bytes per second, or 0 if it is not known yet. */
  public double rate() {
    return secondsPerByte == 0 ? 0 : 1 / secondsPerByte;
  }

  /**
   * The rate that the origin would have if peers took none of the downlink, or 0 if it is not known
   * yet. A player alone would choose its quality by this.
   */
  public double rateAlone() {
    return secondsPerByteAlone == 0 ? 0 : 1 / secondsPerByteAlone;
  }

  /** The time to the first byte. */
  public long latency() {
    return latency < 0 ? ASSUMED_LATENCY : latency;
  }

  /** A peer's bytes have come so much later than usual. */
  public void onPeerDelay(long nanos, long now) {
    lapses.onPeerDelay(nanos, now);
  }

  Lapses lapses() {
    return lapses;
  }

  /** Whether the latency is measured, so that a late answer can be told from a usual one. */
  boolean isKnown() {
    return latency >= 0;
  }

  /** Notes how much longer a transfer took than a new connection and a shared link explain. */
  void onTransfer(long waited, long bytes, long nanos, long now) {
    long late = isKnown() && waited > 3 * latency ? waited - latency : 0;
    long usual = rate() > 0 ? Nanos.toMove(bytes, rate()) : NEVER;
    // A transfer seldom spans all of a dip, so the dip was longer than the time lost.
    long slow = nanos > 3 * usual ? (nanos - usual) * 3 / 2 : 0;
    lapses.onDelay(late + slow, now);
  }

  public boolean ignoresRanges() {
    return ignoresRanges;
  }

  /** All bytes so far. Transfers that run together count each other's bytes. */
  long delivered() {
    return delivered;
  }

  void onBytes(int count) {
    delivered += count;
  }

  public void onResponse(long waited, boolean ranged, OriginResponse response) {
    ignoresRanges = ranged ? response.rangeIgnored() : ignoresRanges;
    if (latency < 0) {
      latency = Math.min(waited, SECOND);
    } else if (waited < latency) {
      latency = (latency + waited) / 2;
    } else {
      // A low-latency origin holds a request until the part exists, so rises are followed slowly.
      latency += (Math.min(waited, 2 * latency + 50 * MILLI) - latency) / 4;
    }
  }

  /**
   * Takes a sample of the rate.
   *
   * @param fromPeers the bytes that peers sent meanwhile
   * @param paced the origin may have sent as it produced, so the true rate is no lower
   */
  void onBody(long bytes, long fromPeers, long nanos, boolean paced) {
    double sample = Math.max(nanos, MILLI / 10) / (double) SECOND / Math.max(1, bytes);
    if (bytes < SMALLEST_SAMPLE || (paced && secondsPerByte > 0 && sample > secondsPerByte)) {
      return;
    }
    double weight = secondsPerByte == 0 ? 1 : bytes / (bytes + MEMORY_BYTES);
    secondsPerByte += (sample - secondsPerByte) * weight;
    // Peers' bytes took the origin's place if the downlink is the limit, and not if the origin is.
    // The truth lies between the two, and an estimate that does too is left as it is.
    double ifDownlinkLimits = sample * bytes / (bytes + fromPeers);
    double nearest = Math.min(sample, Math.max(ifDownlinkLimits, secondsPerByteAlone));
    secondsPerByteAlone += (nearest - secondsPerByteAlone) * weight;
  }
}
