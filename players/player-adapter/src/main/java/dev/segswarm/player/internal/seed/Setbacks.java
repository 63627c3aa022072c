package dev.segswarm.player.internal.seed;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The segments of one rendition that have failed, and when each may be tried again. The first pause
 * is short, since a live segment is often listed a moment before the origin has it.
 */
final class Setbacks {
  private static final Logger LOG = LoggerFactory.getLogger(Setbacks.class);
  private static final long FIRST_PAUSE = SECOND / 2;

  private record Setback(long pause, long until) {}

  private final String name;
  private final long longestPause;
  private final Map<Long, Setback> byNumber = new HashMap<>();
  private long quietUntil = LONG_AGO;
  private long quietPause = FIRST_PAUSE;
  private long warnedAt = LONG_AGO;
  private boolean warned;

  Setbacks(String name, Duration longestPause) {
    this.name = name;
    this.longestPause = Math.max(FIRST_PAUSE, longestPause.toNanos());
  }

  void onFailed(long number, LoadException failure, long now) {
    byNumber.values().removeIf(old -> now - old.until > MINUTE);
    Setback last = byNumber.get(number);
    long pause = last == null ? FIRST_PAUSE : Math.min(longestPause, 2 * last.pause);
    byNumber.put(number, new Setback(pause, now + pause));
    if (last == null && now >= quietUntil) {
      quietUntil = now + quietPause;
      quietPause = Math.min(longestPause, 2 * quietPause);
    }
    if (!warned && now - warnedAt > MINUTE) {
      warned = true;
      warnedAt = now;
      LOG.warn("{}: a segment failed, and will be tried again: {}", name, failure.getMessage());
    }
  }

  void onLoaded(long number) {
    byNumber.remove(number);
    quietPause = FIRST_PAUSE;
    if (warned) {
      warned = false;
      LOG.info("{}: segments are arriving again", name);
    }
  }

  boolean allows(long number, long now) {
    Setback last = byNumber.get(number);
    return last == null || now >= last.until;
  }

  /** Whether to spare the origin the segments that nobody is waiting for. */
  boolean isRecent(long now) {
    return now < quietUntil;
  }
}
