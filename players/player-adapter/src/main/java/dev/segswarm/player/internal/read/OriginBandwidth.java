package dev.segswarm.player.internal.read;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.internal.Engine;

/**
 * The origin's speed, and whether it can still be believed. Nothing measures it while peers serve
 * everything, so one slow first segment would otherwise hold the quality down for good. Any thread
 * may read it.
 */
public final class OriginBandwidth {
  /** Several segments, so that a viewer who takes turns at the origin never doubts its measure. */
  private static final long FIRST_PATIENCE = 20 * SECOND;

  private static final long LONGEST_PATIENCE = 640 * SECOND;

  /** About the step between two renditions. A smaller difference would change no choice. */
  private static final double CLEARLY_FASTER = 1.5;

  private final Engine engine;
  private volatile long measured;
  private volatile boolean doubted;
  private long measuredAt;
  private long patience = FIRST_PATIENCE;

  public OriginBandwidth(Engine engine) {
    this.engine = engine;
  }

  /** The last measure in bits per second, or 0. */
  public long measured() {
    return measured;
  }

  /** The same, but 0 once it is old and peers have shown that the viewer's link carries more. */
  public long believed() {
    return doubted ? 0 : measured;
  }

  public void onLoaded(LoaderEvent.SegmentLoaded event) {
    long now = engine.loop().nanoTime();
    long before = measured;
    measured = (long) (engine.originBytesPerSecond() * Byte.SIZE);
    if (event.peerId().isEmpty()) {
      // An origin that is as slow as before is tried less and less often.
      if (doubted && measured < CLEARLY_FASTER * before) {
        patience = Math.min(2 * patience, LONGEST_PATIENCE);
      }
      doubted = false;
      measuredAt = now;
    } else if (now - measuredAt > patience) {
      double bitsPerSecond = event.loaded().downloadSpeed() * 1000 * Byte.SIZE;
      doubted |= bitsPerSecond > CLEARLY_FASTER * measured;
    }
  }
}
