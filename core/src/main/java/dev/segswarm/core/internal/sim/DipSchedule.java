package dev.segswarm.core.internal.sim;

import java.util.SplittableRandom;
import java.util.TreeSet;

/** One host's dips from time 0 on. They are drawn in order, as far ahead as they are needed. */
final class DipSchedule {
  private final Impairments.Dips dips;
  private final SplittableRandom random;
  private final TreeSet<Long> ends = new TreeSet<>();
  private long drawnUntil;

  DipSchedule(Impairments.Dips dips, SplittableRandom random) {
    this.dips = dips;
    this.random = random;
  }

  /** When a transfer ends that begins at {@code from} and would take {@code work} at full rate. */
  long endOf(long from, long work) {

    long time = from;
    long left = work;
    while (true) {
      long dipEnd = nextDipEnd(time);
      long beforeDip = Math.max(0, dipEnd - dips.length() - time);
      if (left <= beforeDip) {
        return time + left;
      }
      time += beforeDip;
      left -= beforeDip;
      long doneInDip = (long) ((dipEnd - time) * dips.rateShare());
      if (left <= doneInDip) {
        return time + (long) (left / dips.rateShare());
      }
      time = dipEnd;
      left -= doneInDip;
    }
  }

  private long nextDipEnd(long time) {
    while (drawnUntil <= time) {
      long gap = (long) (-StrictMath.log(1 - random.nextDouble()) * dips.meanGap());
      drawnUntil += gap + dips.length();
      ends.add(drawnUntil);
    }
    return ends.tailSet(time, false).first();
  }
}
