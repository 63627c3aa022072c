package dev.segswarm.core.internal.sim;

/**
 * What goes wrong on a network. Times are in nanoseconds, and docs/simulation.md gives each model.
 *
 * @param loss the share of packets between peers that get lost
 * @param uplinkQueue the most that an uplink's queue holds, as time at the uplink's full rate
 */
public record Impairments(
    Dips dips, LateAnswers lateAnswers, Silences silences, double loss, long uplinkQueue) {
  public static final Impairments NONE =
      new Impairments(new Dips(0, 0, 1), new LateAnswers(0, 0), new Silences(0, 0), 0, 0);

  /**
   * Times in which a host's uplink and downlink are slow.
   *
   * @param meanGap the mean time before each dip, or 0 for no dips
   * @param rateShare the share of the usual rates that is left
   */
  public record Dips(long meanGap, long length, double rateShare) {}

  /** A share of segment requests waits at the origin. */
  public record LateAnswers(double share, long delay) {}

  /** The origin begins no segment in the last part of each period. A period of 0 means never. */
  public record Silences(long period, long length) {
    /** How long a request that arrives at a time has to wait. */
    public long waitAt(long time) {
      long left = period == 0 ? 0 : period - time % period;
      return left <= length ? left : 0;
    }
  }
}
