package dev.segswarm.player.internal;

/**
 * Where a player's playhead is taken to be. It moves with the clock, and stops where the media that
 * the player was given ends. All times are nanoseconds: the stream's, or the loop's if named "now".
 */
final class PlayClock {
  private long position;
  private long setAt;
  private double rate = 1;
  private long delivered;

  /** A player that has nothing yet, and is about to get the media from a time on. */
  PlayClock(long from, long position, long now) {
    this.delivered = from;
    this.position = position;
    this.setAt = now;
  }

  long position(long now) {
    long free = position + (long) (rate * (now - setAt));
    return Math.min(free, Math.max(delivered, position));
  }

  /** The rate is 0 for a pause. */
  void set(long position, double rate, long now) {
    this.position = position;
    this.rate = rate;
    setAt = now;
  }

  double rate() {
    return rate;
  }

  void deliveredUntil(long time, long now) {
    set(position(now), rate, now);
    delivered = time;
  }

  long delivered() {
    return delivered;
  }

  /** Whether the player has nothing left to play. */
  boolean isDry(long now) {
    return position(now) >= delivered;
  }

  /** For how long the player has had nothing to play. One that stands at the end is taken to. */
  long dryFor(long now, long margin) {
    if (rate == 0) {
      return position >= delivered - margin ? Long.MAX_VALUE : 0;
    }
    return Math.max(0, now - setAt - (long) (Math.max(0, delivered - position) / rate));
  }

  /** When the playhead reaches a time, on the loop's clock. A paused player may go on at once. */
  long reaches(long time, long now) {
    return now + (long) ((time - position(now)) / (rate > 0 ? rate : 1));
  }
}
