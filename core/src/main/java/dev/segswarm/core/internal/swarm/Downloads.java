package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.Scheduling;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A swarm's downloads: one for each segment that is wanted and not held, from start to end. */
final class Downloads {
  private static final Comparator<Download> BY_NEED =
      Comparator.<Download>comparingLong(download -> download.due)
          .thenComparingInt(download -> download.priority);

  /** A buffer up to this long is all given to peers. A third of any more is kept in reserve. */
  private static final long LEAN_BUFFER = 8 * SECOND;

  private static final long MOST_RESERVE = 4 * SECOND;

  private final Swarm swarm;
  private final NumberMap<Download> byNumber = new NumberMap<>();

  /** Replaced, not changed, since a download may end while others are being looked at. */
  private List<Download> ordered = List.of();

  private boolean haveDeadlines;

  Downloads(Swarm swarm) {
    this.swarm = swarm;
  }

  /** In order of need. */
  List<Download> all() {
    return ordered;
  }

  @Nullable Download get(long number) {
    return byNumber.get(number);
  }

  /** Whether the deadline scheduler applies. */
  boolean haveDeadlines() {
    return haveDeadlines;
  }

  /** A request that is being held is due sooner than it plays; the segment after it is not. */
  long playedAt(Download download) {
    for (Download later : download.awaited ? ordered : List.<Download>of()) {
      if (!later.awaited && later.due != NEVER) {
        return later.due - swarm.segmentNanos() * (later.priority - download.priority);
      }
    }
    return download.due;
  }

  /** Starts and ends downloads to match what the tracks want. */
  void reconcile(long now) {
    ordered.forEach(download -> download.wants.clear());
    List<Download> next = new ArrayList<>();
    boolean dated = false;
    for (SwarmTrack track : swarm.tracks()) {
      for (Want want : track.wants()) {
        swarm.interest.saw(want.number);
        if (want.needsBytes() && !serveFromShelf(want)) {
          Download download = downloadFor(want, now);
          if (download.wants.isEmpty()) {
            next.add(download);
          }
          download.wants.add(want);
          dated |= want.segment.neededBy().isPresent();
        }
      }
    }
    for (Download download : ordered) {
      if (download.wants.isEmpty()) {
        abort(download);
      }
    }
    if (!next.isEmpty()) {
      haveDeadlines = dated && swarm.node.settings().scheduling() == Scheduling.DEADLINE;
    }
    next.removeIf(download -> download.ended);
    Instant time = swarm.loop.now();
    next.forEach(download -> weigh(download, now, time));
    next.sort(haveDeadlines ? BY_NEED : Comparator.comparingInt(download -> download.priority));
    ordered = next;
    next.forEach(swarm.delivery::feedReaders);
  }

  /** A stored segment turned out to be lost or wrong. */
  void wantAgain(long number) {
    for (SwarmTrack track : swarm.tracks()) {
      Want want = track.want(number);
      if (want != null) {
        want.loaded = false;
        swarm.wantsChanged();
      }
    }
  }

  void abortAll() {
    ordered.forEach(this::abort);
  }

  /** Stops all its transfers. */
  void end(Download download) {
    download.ended = true;
    swarm.origin.cancel(download);
    swarm.pulls.cancel(download);
    if (byNumber.get(download.number) == download) {
      byNumber.remove(download.number);
      swarm.interest.onEnded(download.number);
    }
    List<Download> rest = new ArrayList<>(ordered);
    rest.remove(download);
    ordered = rest;
    swarm.wake();
  }

  private void abort(Download download) {
    if (!download.ended) {
      end(download);
      swarm.adverts.withdraw(download.number);
    }
  }

  private Download downloadFor(Want want, long now) {
    Download download = byNumber.get(want.number);
    boolean replaced = download != null && !download.segment.id().equals(want.segment.id());
    if (download != null && replaced && download.wants.isEmpty()) {
      abort(download);
      download = null;
    }
    if (download == null) {
      download = new Download(want, swarm.interest.sourcesOf(want.number, now), now);
      swarm.checks.onWanted(download);
      byNumber.put(want.number, download);
    }
    return download;
  }

  private boolean serveFromShelf(Want want) {
    Shelf.Held held = swarm.shelf.get(want.number);
    if (held == null) {
      return false;
    }
    if (!held.key.id().equals(want.segment.id())) {
      swarm.shelf.remove(want.number);
      return false;
    }
    swarm.delivery.serve(want, held);
    return true;
  }

  /** Takes the deadline, the priority and the URL from whoever needs the segment most. */
  private void weigh(Download download, long now, Instant time) {
    long due = NEVER;
    download.priority = Integer.MAX_VALUE;
    download.awaited = false;
    download.headers = Map.of();
    for (Want want : download.wants) {
      if (want.queued && want.segment.priority() < download.priority) {
        download.priority = want.segment.priority();
        download.segment = want.segment;
        download.track = want.track;
      }
      due = want.queued ? Math.min(due, queuedDue(want, download, now, time)) : due;
    }
    for (Want want : download.wants) {
      for (Reader reader : want.readers) {
        due = Math.min(due, onClock(reader.segment.neededBy().orElse(time), now, time));
        download.priority = Math.min(download.priority, reader.segment.priority());
        download.segment = reader.segment;
        download.track = want.track;
        download.headers = reader.headers;
        download.awaited = true;
        if (!reader.attached && download.failed) {
          download.originPausedUntil = 0;
          download.urgentSince = NEVER;
        }
        reader.attached = true;
      }
    }
    if (due > Math.max(now, download.due) + SECOND && download.transfers.isEmpty()) {
      download.urgentSince = NEVER;
    }
    download.due = due;
  }

  private static long queuedDue(Want want, Download download, long now, Instant time) {
    Optional<Instant> neededBy = want.segment.neededBy();
    if (neededBy.isEmpty()) {
      boolean urgent = want.segment.priority() <= want.track.settings.requiredSegmentsPriority();
      return urgent ? now : NEVER;
    }
    long due = onClock(neededBy.get(), now, time);
    long reserve = (due - download.wantedAt - LEAN_BUFFER) / 3;
    return due - Math.max(0, Math.min(MOST_RESERVE, reserve));
  }

  private static long onClock(Instant moment, long now, Instant time) {
    long seconds = moment.getEpochSecond() - time.getEpochSecond();
    long bounded = Math.max(-86_400, Math.min(86_400, seconds));
    return now + bounded * SECOND + moment.getNano() - time.getNano();
  }
}
