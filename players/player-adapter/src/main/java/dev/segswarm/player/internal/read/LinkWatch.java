package dev.segswarm.player.internal.read;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Engine;
import java.util.ArrayDeque;

/**
 * Notices a link that collapses in the middle of a segment. The origin's speed is measured when a
 * transfer ends, which may be long after the buffer has run dry.
 */
final class LinkWatch {
  static final long INTERVAL = SECOND / 2;

  /** A transfer may begin or pause within one interval, so fewer say little about the link. */
  private static final int STEADY_INTERVALS = 3;

  /** By then a few smaller segments have corrected the measure. */
  private static final long MEMORY = 10 * SECOND;

  /** The totals at one look. */
  private record Count(long at, long fromOrigin, long ofLoad) {}

  private final Engine engine;

  /** The latest looks, newest first, between all of which the origin has sent something. */
  private final ArrayDeque<Count> looks = new ArrayDeque<>();

  private long observed;
  private long observedAt = LONG_AGO;

  LinkWatch(Engine engine) {
    this.engine = engine;
  }

  /** The bits per second at which the last late load was coming; 0 if there was none of late. */
  long observed() {
    return engine.loop().nanoTime() - observedAt < MEMORY ? observed : 0;
  }

  void onNewLoad() {
    looks.clear();
  }

  /** Whether the origin is sending, but too slowly to finish a load within some nanoseconds. */
  boolean isLate(Load load, long timeLeft) {
    Count now = new Count(engine.loop().nanoTime(), engine.tally().httpBytes(), load.received());
    if (!looks.isEmpty() && now.at - looks.getFirst().at < INTERVAL) {
      return false;
    }
    if (!looks.isEmpty() && looks.getFirst().fromOrigin == now.fromOrigin) {
      looks.clear();
    }
    looks.addFirst(now);
    if (looks.size() <= STEADY_INTERVALS) {
      return false;
    }
    Count then = looks.removeLast();
    double elapsed = now.at - then.at;
    long arrived = now.ofLoad - then.ofLoad;
    // A load that is not moving may be waiting for a peer, with the origin in reserve.
    if (arrived == 0 || load.remaining() * elapsed / arrived <= timeLeft) {
      return false;
    }
    observed = (long) ((now.fromOrigin - then.fromOrigin) * Byte.SIZE * (SECOND / elapsed));
    observedAt = now.at;
    return true;
  }
}
