package dev.segswarm.core.internal.origin;

import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.schedule.SwarmView;
import dev.segswarm.core.internal.schedule.WantedSegment;
import dev.segswarm.transport.internal.wire.Pieces;

/** Starts a swarm's transfers from the origin, each for as little of its segment as will do. */
public final class OriginTransfers {
  /** Before any measurement, the origin is taken to be this many times as fast as the stream. */
  private static final int ASSUMED_SPEED = 4;

  private final SwarmContext swarm;
  private final Downloads downloads;
  private final Origins origins;
  private final OriginSpeed speed;
  private final Overlaps overlaps;
  private final OriginWitness witness;

  public OriginTransfers(
      SwarmContext swarm,
      Downloads downloads,
      Origins origins,
      OriginSpeed speed,
      OriginWitness witness) {
    this.origins = origins;
    this.overlaps = new Overlaps(swarm.node().loop());
    this.swarm = swarm;
    this.downloads = downloads;
    this.speed = speed;
    this.witness = witness;
  }

  /** As measured, or else as guessed. */
  public SwarmView.OriginLink link() {
    double rate = speed.rate() > 0 ? speed.rate() : ASSUMED_SPEED * swarm.streamRate();
    return new SwarmView.OriginLink(
        speed.latency(),
        rate,
        speed.lapses().seen(swarm.now()),
        speed.lapses().assumed(swarm.now()));
  }

  /** Whether the origin can be asked for just some pieces of a download. */
  public boolean takesRanges(Download download) {
    return mayResume(download)
        && download.bytes().size() >= 0
        && !speed.ignoresRanges()
        && !habitsFor(download).mustBeAskedAsPlayerAlone(swarm.now());
  }

  /**
   * Adds to a download's limits what its origin allows. While a player waits for the first answer
   * of an origin, nothing is known of it, and so nothing may get in that request's way.
   *
   * @param playerWaits for any segment of this rendition
   */
  public WantedSegment.Limits limit(
      Download download, WantedSegment.Limits limits, boolean playerWaits) {
    OriginHabits habits = habitsFor(download);
    if (!habits.mustBeAskedAsPlayerAlone(swarm.now()) && !(playerWaits && habits.isUntried())) {
      return limits;
    }
    return limits.asPlayerAlone(
        download.demand().need().awaited() ? Nanos.LONG_AGO : habits.pausedUntil());
  }

  /** Asks for the first run of some pieces that is still missing. */
  public void start(Download download, long pieces) {
    Assembly bytes = download.bytes();
    long run = Pieces.firstRun(pieces & bytes.missingPieces());
    if (run == 0) {
      return;
    }
    int from = 0;
    int to = SegmentRequest.END;
    if (takesRanges(download)) {
      int end = Pieces.start(bytes.size(), Long.SIZE - Long.numberOfLeadingZeros(run));
      from = bytes.filledTo(Long.numberOfTrailingZeros(run));
      to = end == bytes.size() ? SegmentRequest.END : end;
    } else if (!mayResume(download)) {
      download.stopPeers();
      download.discard(part -> part.source() != null && !download.demand().need().awaited());
    } else if (bytes.size() < 0) {
      // A range of what is still being made may end where the file ends at that moment.
      from = bytes.fromPeers() > 0 ? 0 : bytes.received();
    } else {
      download.stopPeers();
    }
    // Bytes that come twice show whether the file is still the one that broke off.
    from =
        download.attempts().failures() > 0
            ? Math.max(0, from - OriginTransfer.REPEATED_BYTES)
            : from;
    new OriginTransfer(
            swarm,
            speed,
            witness,
            overlaps.begin(download, habitsFor(download)),
            download,
            from,
            to)
        .start();
  }

  private OriginHabits habitsFor(Download download) {
    return origins.at(download.segment().url());
  }

  /**
   * P2P Media Loader 0.6 asks for whole segments unless told otherwise, and so do its rules here.
   */
  private boolean mayResume(Download download) {
    return downloads.haveDeadlines()
        || download.demand().need().followsPlayer()
        || download.settings().httpUseRanges();
  }
}
