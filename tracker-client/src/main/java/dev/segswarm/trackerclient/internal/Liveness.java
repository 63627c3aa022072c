package dev.segswarm.trackerclient.internal;

/**
 * Decides when a silent socket is pinged and when it is given up. TCP alone takes a quarter of an
 * hour to notice a cut network, and never notices while nothing is sent.
 */
final class Liveness {
  enum Verdict {
    WAIT,
    PING,
    DEAD
  }

  private static final long NEVER = Long.MAX_VALUE;

  private final long idleMillis;
  private final long responseMillis;
  private long pingAt;
  private long deadAt = NEVER;
  private long wallClockOffset;

  /** Times are milliseconds: {@code now} on the monotonic clock, {@code wall} on the calendar. */
  Liveness(SocketTiming timing, long now, long wall) {
    idleMillis = timing.idle().toMillis();
    responseMillis = timing.response().toMillis();
    pingAt = now + idleMillis;
    wallClockOffset = wall - now;
  }

  synchronized void heard(long now) {
    pingAt = now + idleMillis;
    deadAt = NEVER;
  }

  /** Trackers reply to every announce, so a missing reply is worth an early ping. */
  synchronized void expectReply(long now) {
    pingAt = Math.min(pingAt, now + responseMillis / 4);
  }

  synchronized Verdict check(long now, long wall) {
    // The monotonic clock stands still while a machine sleeps, and sockets rarely survive that.
    boolean slept = wall - now - wallClockOffset > responseMillis;
    wallClockOffset = wall - now;
    if (deadAt != NEVER) {
      return now >= deadAt ? Verdict.DEAD : Verdict.WAIT;
    }
    if (slept || now >= pingAt) {
      deadAt = now + responseMillis;
      return Verdict.PING;
    }
    return Verdict.WAIT;
  }
}
