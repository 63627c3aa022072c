package dev.segswarm.core.internal.origin;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.download.Download;
import java.util.ArrayList;
import java.util.List;

/**
 * Sees which of a rendition's requests overlap and how they end, to notice an origin that serves
 * only one at a time. Requests for other renditions do not count, as a player makes those too.
 */
final class Overlaps {
  private enum Outcome {
    OPEN,
    SERVED,
    FAILED,
    /** Withdrawn, or ended in a way that says nothing. */
    UNKNOWN
  }

  private final EventLoop loop;
  private final List<Request> open = new ArrayList<>(2);

  Overlaps(EventLoop loop) {
    this.loop = loop;
  }

  Request begin(Download download, OriginHabits habits) {
    Request request = new Request(download, habits);
    for (Request other : open) {
      if (other.download != download && other.habits == habits) {
        other.neighbours.add(request);
        request.neighbours.add(other);
      }
    }
    open.add(request);
    return request;
  }

  /** One request to the origin. Only its first outcome counts. */
  final class Request {
    private final Download download;
    private final OriginHabits habits;
    private final List<Request> neighbours = new ArrayList<>(0);
    private Outcome outcome = Outcome.OPEN;

    private Request(Download download, OriginHabits habits) {
      this.download = download;
      this.habits = habits;
    }

    void onServed() {
      if (neighbours.isEmpty()) {
        habits.onAlone(true);
      } else if (has(Outcome.FAILED)) {
        habits.onOnlyOneServed(loop.nanoTime());
      } else if (has(Outcome.SERVED)) {
        habits.onBothServed();
      }
      end(Outcome.SERVED);
    }

    /**
     * Tells whether our other requests may be to blame, so that even a refusal is worth another
     * attempt. Those that only look ahead then give way to the player's.
     */
    boolean onFailed(LoadException failure) {
      boolean silence = failure.code() == LoadException.Code.TIMEOUT;
      boolean theirs =
          silence || failure.code() == LoadException.Code.NETWORK || failure.status().isPresent();
      // Silence is an outage, unless another request has been served meanwhile.
      boolean crowded = theirs && (silence ? has(Outcome.SERVED) : !neighbours.isEmpty());
      boolean suspect = crowded && !habits.takesSeveral();
      List<Request> rivals = neighbours.stream().filter(Request::looksAhead).toList();
      if (neighbours.isEmpty()) {
        habits.onAlone(false);
      } else if (crowded) {
        habits.onCrowdedFailure(loop.nanoTime());
        if (has(Outcome.SERVED)) {
          habits.onOnlyOneServed(loop.nanoTime());
        }
      }
      end(crowded && !has(Outcome.SERVED) ? Outcome.FAILED : Outcome.UNKNOWN);
      if (suspect && download.demand().need().awaited() && !rivals.isEmpty()) {
        habits.onOnlyOneServed(loop.nanoTime());
        rivals.forEach(rival -> rival.download.stopOrigin());
      }
      return suspect;
    }

    void onWithdrawn() {
      end(Outcome.UNKNOWN);
    }

    private boolean looksAhead() {
      return outcome == Outcome.OPEN && !download.demand().need().awaited();
    }

    private boolean has(Outcome theirs) {
      return neighbours.stream().anyMatch(other -> other.outcome == theirs);
    }

    private void end(Outcome how) {
      if (open.remove(this)) {
        outcome = how;
        // Otherwise each request would keep all those before it alive.
        neighbours.clear();
      }
    }
  }
}
