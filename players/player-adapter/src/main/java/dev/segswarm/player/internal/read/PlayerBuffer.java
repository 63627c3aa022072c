package dev.segswarm.player.internal.read;

/**
 * What a player has taken from a reader and not played yet. Until the player says otherwise, it is
 * taken to play at normal speed whenever it has something. Times are nanoseconds: the stream's, or
 * the loop's if named "now".
 */
final class PlayerBuffer {
  /** The last stretch that was taken without a jump. */
  private long from;

  private long until;
  private long unplayed;
  private long countedAt;
  private double rate = 1;

  long unplayed(long now) {
    return Math.max(0, unplayed - (long) (rate * (now - countedAt)));
  }

  long position(long now) {
    return until - unplayed(now);
  }

  /** 0 while the player says that it is paused. */
  double rate() {
    return rate;
  }

  void add(long start, long end, boolean continuous, long now) {
    count(unplayed(now) + end - start, now);
    from = continuous ? from : start;
    until = end;
  }

  /** What lies before a jump is left out, as the position may not say which side of it is meant. */
  void report(long position, double playerRate, long now) {
    count(Math.max(0, until - Math.max(position, from)), now);
    rate = playerRate;
  }

  void clear() {
    unplayed = 0;
    from = until;
  }

  private void count(long length, long now) {
    unplayed = length;
    countedAt = now;
  }
}
