package dev.segswarm.player.internal;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Figure;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.Viewing;

/**
 * Tells the operator how playing goes, as far as that shows in a player's reads. All tracks of a
 * stream feed one meter, so what they suffer together counts once. Times are the loop's.
 */
public final class PlayMeter {
  /** The playhead is an estimate, so a shorter time without media is within its error. */
  private static final long LEAST_STALL = 250 * Nanos.MILLI;

  private final Viewing viewing;
  private boolean estimating = true;
  private long heardAt = Nanos.LONG_AGO;
  private long stalledUntil = Nanos.LONG_AGO;

  PlayMeter(Viewing viewing) {
    this.viewing = viewing;
  }

  public void setKind(ViewerReport.Kind kind) {
    viewing.setKind(kind);
  }

  /** For whoever sees the player itself, and counts from now on in place of this meter. */
  public Viewing takeOver() {
    estimating = false;
    return viewing;
  }

  /**
   * A read has ended, or the player has told of its playhead.
   *
   * @param stalled how long it has been waiting with nothing to play
   * @param silence after so long without a word, a player is taken to have paused or gone
   */
  void onProgress(long now, long stalled, boolean playing, long silence) {
    long passed = now - heardAt;
    long stall = stalled < LEAST_STALL ? 0 : Math.min(stalled, now - stalledUntil);
    if (stall > 0) {
      count(Figure.STALLS, now - stalled > stalledUntil + LEAST_STALL ? 1 : 0);
      count(Figure.STALL_MILLIS, stall / Nanos.MILLI);
      stalledUntil = now;
    }
    if (playing && passed - stall <= silence) {
      count(Figure.PLAY_MILLIS, Math.max(0, passed - stall) / Nanos.MILLI);
    }
    heardAt = now;
  }

  /** A player has its first segment. Soon after other reads, that is a seek or a second track. */
  void onFirstSegment(long now, long waited, long silence) {
    if (now - waited - heardAt > silence) {
      count(Figure.STARTS, 1);
      count(Figure.STARTUP_MILLIS, waited / Nanos.MILLI);
    }
    heardAt = now;
  }

  void close() {
    viewing.close();
  }

  private void count(Figure figure, long more) {
    if (estimating) {
      viewing.count(figure, more);
    }
  }
}
