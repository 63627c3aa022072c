package dev.segswarm.core.internal.download;

import dev.segswarm.core.Scheduling;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.context.NumberMap;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.store.CachedSegments;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** A swarm's downloads: one for each segment that is wanted and not held, from start to end. */
public final class Downloads {
  private static final Comparator<Download> BY_PRIORITY =
      Comparator.comparingInt(download -> download.demand().need().priority());
  private static final Comparator<Download> BY_DEADLINE =
      Comparator.<Download>comparingLong(download -> download.demand().need().due())
          .thenComparing(BY_PRIORITY);

  private final SwarmContext swarm;
  private final Tracks tracks;
  private final CachedSegments cache;
  private final Interest interest;
  private final Download.Listener listener;
  private final NumberMap<Download> byNumber = new NumberMap<>();

  /** Replaced, not changed, since a download may end while others are being looked at. */
  private List<Download> ordered = List.of();

  private boolean haveDeadlines;
  private boolean spliced;

  public Downloads(
      SwarmContext swarm,
      Tracks tracks,
      CachedSegments cache,
      Interest interest,
      Download.Listener listener) {
    this.swarm = swarm;
    this.tracks = tracks;
    this.cache = cache;
    this.interest = interest;
    this.listener = listener;
  }

  /** In order of need. */
  public List<Download> all() {
    return ordered;
  }

  public @Nullable Download get(long number) {
    return byNumber.get(number);
  }

  /** Whether the deadline scheduler applies. */
  public boolean haveDeadlines() {
    return haveDeadlines;
  }

  /** Whether the priority scheduler applies. */
  public boolean followPriorities() {
    return !haveDeadlines && swarm.options().role() == TrackOptions.Role.VIEWER;
  }

  /** Whether the stream has discontinuities, so that honest peers may have other media. */
  public boolean areSpliced() {
    return spliced;
  }

  /** Starts and ends downloads to match what the tracks want. */
  public void reconcile(long now) {
    ordered.forEach(download -> download.demand().wants().clear());
    List<Download> next = new ArrayList<>();
    boolean dated = false;
    for (TrackQueue track : tracks.all()) {
      for (Want want : track.wants()) {
        interest.onKnown(want.number());
        if (want.needsBytes() && !serveFromCache(want)) {
          Download download = downloadFor(want);
          if (download.demand().wants().isEmpty()) {
            next.add(download);
          }
          download.demand().wants().add(want);
          dated |= want.segment().neededBy().isPresent();
        }
      }
    }
    for (Download download : ordered) {
      if (download.demand().wants().isEmpty()) {
        abort(download);
      }
    }
    if (!next.isEmpty()) {
      haveDeadlines = dated && swarm.node().settings().scheduling() == Scheduling.DEADLINE;
    }
    next.removeIf(Download::hasEnded);
    Instant time = swarm.loop().now();
    next.forEach(download -> download.weigh(now, time));
    next.sort(haveDeadlines ? BY_DEADLINE : BY_PRIORITY);
    ordered = next;
    // A player may have begun to wait, or a deadline may have come closer.
    for (Download download : next) {
      if (download.bytes().received() > 0) {
        download.onProgress();
      }
    }
  }

  public void abortAll() {
    ordered.forEach(this::abort);
  }

  public void abort(LongPredicate numbers) {
    ordered.stream().filter(download -> numbers.test(download.number())).forEach(this::abort);
    swarm.wantsChanged();
  }

  /** Stops all its transfers, and takes it off the list. */
  public void end(Download download) {
    download.end();
    if (byNumber.get(download.number()) == download) {
      byNumber.remove(download.number());
      interest.onEnded(download.number());
    }
    List<Download> rest = new ArrayList<>(ordered);
    rest.remove(download);
    ordered = rest;
    swarm.wake();
  }

  private void abort(Download download) {
    if (!download.hasEnded()) {
      end(download);
      listener.onAbandoned(download);
    }
  }

  private Download downloadFor(Want want) {
    Download download = byNumber.get(want.number());
    if (download != null
        && download.demand().wants().isEmpty()
        && !download.segment().id().equals(want.segment().id())) {
      abort(download);
      download = null;
    }
    if (download == null) {
      download = new Download(swarm, listener, want, interest.offersOf(want.number()));
      spliced |= download.discontinuity() != 0;
      byNumber.put(want.number(), download);
      interest.onStarted(download);
    }
    return download;
  }

  private boolean serveFromCache(Want want) {
    CachedSegments.Entry entry = cache.get(want.number(), want.segment());
    if (entry == null) {
      // Whatever the store has under this number is another segment.
      cache.remove(want.number());
    } else {
      want.serve(cache, entry, swarm);
    }
    return entry != null;
  }
}
