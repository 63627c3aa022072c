package dev.segswarm.core.internal.request;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Assembly;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.download.Tracks;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.schedule.WantedSegment;
import dev.segswarm.core.internal.verify.Verification;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes a segment from a peer while the origin is still making it, as in low-latency DASH. Such a
 * segment has no size yet, and so no pieces to ask for: one peer sends each chunk as it gets it.
 * The origin takes over as soon as a chunk is too late for the player.
 */
public final class Following {
  /** For the jitter of timers, beside the origin's own latency. */
  private static final long MARGIN = 150 * MILLI;

  /** A peer that sends at less than half the stream's rate is trickling, whatever the scene. */
  private static final int SLOWEST = 2;

  /** The peers that have offered one segment, and the one that was asked. */
  private static final class Trail {
    final Download download;

    /**
     * As it was at the first offer. A player's request says "now", but its buffer is no shorter.
     */
    final long due;

    final Alarm alarm;
    final Set<ExtendedPeer> untried = new LinkedHashSet<>();
    final Set<ExtendedPeer> tried = new HashSet<>();
    @Nullable ExtendedPeer source;
    long heardAt;

    Trail(Download download, EventLoop loop, Consumer<Trail> check) {
      this.download = download;
      long queued = download.demand().need().due();
      this.due = queued == Nanos.NEVER ? Nanos.LONG_AGO : queued;
      this.alarm = new Alarm(loop, () -> check.accept(this));
    }
  }

  private final SwarmContext swarm;
  private final Tracks tracks;
  private final Downloads downloads;
  private final Verification verification;
  private final LongSupplier originLatency;
  private final Map<Long, Trail> trails = new HashMap<>();

  public Following(
      SwarmContext swarm,
      Tracks tracks,
      Downloads downloads,
      Verification verification,
      LongSupplier originLatency) {
    this.swarm = swarm;
    this.tracks = tracks;
    this.downloads = downloads;
    this.verification = verification;
    this.originLatency = originLatency;
  }

  /** Whether a peer has been asked for the segment, so that this node is no source of it. */
  public boolean hasAsked(long number) {
    Trail trail = trails.get(number);
    return trail != null && trail.source != null;
  }

  /** A peer offers a segment, and this node is free to leave the origin to it. */
  public void onOffer(Download download, ExtendedPeer peer, long contentTag) {
    long ours = download.segment().contentTag();
    if (ours != 0 && contentTag != 0 && ours != contentTag) {
      return;
    }
    trails.values().removeIf(trail -> trail.download.hasEnded());
    Trail trail =
        trails.computeIfAbsent(
            download.number(), number -> new Trail(download, swarm.loop(), this::check));
    if (!trail.tried.contains(peer)) {
      trail.untried.add(peer);
      askNext(trail);
    }
  }

  /** The request to the origin goes on until now, so that a refusal costs nothing. */
  public void onGranted(ExtendedPeer peer, long number) {
    Trail trail = trailOf(peer, number);
    if (trail != null) {
      trail.download.stopOrigin();
      trail.download.setFollowingPeer(true);
      trail.download.onStarted();
    }
  }

  public void onData(Peer peer, Frame.Data frame) throws WireException {
    SegmentBytes data = SegmentBytes.wrap(frame.bytes());
    Trail trail = trailOf(peer, frame.number());
    boolean fits = (long) frame.offset() + data.size() <= swarm.node().settings().maxSegmentBytes();
    boolean wanted = trail != null && fits && verification.takesOnTrust(trail.download, peer);
    boolean adds =
        trail != null && frame.offset() + data.size() > trail.download.bytes().received();
    peer.allow(wanted && adds ? data.size() : 0);
    peer.onDownloaded(data.size(), false);
    if (trail == null) {
      tracks.emitOnce(swarm.node().tally().downloaded(Peer.nameOf(peer), data.size()));
      return;
    }
    trail.download.countBytes(peer, data.size());
    if (!wanted) {
      leave(trail);
    } else if (adds) {
      trail.heardAt = swarm.now();
      trail.download.add(frame.offset(), data, peer, true);
      advance(trail, peer);
    }
  }

  public void onEnds(Peer peer, Frame.Ends ends) {
    Trail trail = trailOf(peer, ends.number());
    if (trail == null) {
      return;
    }
    Assembly bytes = trail.download.bytes();
    boolean possible =
        ends.size() >= Math.max(1, bytes.received())
            && ends.size() <= swarm.node().settings().maxSegmentBytes();
    if (possible && bytes.size() < 0 && trail.download.isFollowingPeer()) {
      bytes.resize(ends.size());
      advance(trail, peer);
    } else {
      leave(trail);
    }
  }

  public void forget(Peer peer) {
    for (Trail trail : List.copyOf(trails.values())) {
      trail.untried.remove(peer);
      if (trail.source == peer) {
        leave(trail);
      }
    }
  }

  private @Nullable Trail trailOf(Peer peer, long number) {
    Trail trail = trails.get(number);
    return trail != null
            && trail.source == peer
            && trail.download == downloads.get(number)
            && trail.download.isOpen()
        ? trail
        : null;
  }

  private void askNext(Trail trail) {
    Download download = trail.download;
    while (trail.source == null && !trail.untried.isEmpty()) {
      ExtendedPeer peer = trail.untried.iterator().next();
      trail.untried.remove(peer);
      trail.heardAt = swarm.now();
      if (download.isOpen()
          && !download.isOriginOnly()
          && download.bytes().size() < 0
          && download.offers().asked() == 0
          && peer.isReliable(swarm.now())
          && verification.takesOnTrust(download, peer)
          && lastCall(trail) > swarm.now() + peer.roundTrip()) {
        trail.source = peer;
        trail.tried.add(peer);
        peer.say(new Frame.Follow(download.number(), download.bytes().received()));
        trail.alarm.setFor(lastCall(trail));
      }
    }
  }

  /** Once it is whole, it has the same chance of a spot check as any segment from this peer. */
  private void advance(Trail trail, Peer peer) {
    Assembly bytes = trail.download.bytes();
    if (bytes.isFull()) {
      trail.source = null;
      trail.alarm.stop();
      trail.download.setFollowingPeer(false);
      List<Assembly.Part> theirs = bytes.parts();
      theirs.removeIf(part -> part.source() != peer);
      if (theirs.isEmpty()) {
        // Only the origin's own end can show that the size is true.
        bytes.resize(-1);
      } else if (!verification.trusts(trail.download, peer, bytes.fromPeers())) {
        sample(trail.download, theirs.get(swarm.node().random().nextInt(theirs.size())));
        return;
      }
    }
    trail.download.onProgress();
  }

  /** The player has had nearly all of it by now, and must not lose it to a check that is slow. */
  private static void sample(Download download, Assembly.Part part) {
    SegmentBytes whole = Assembly.join(download.bytes().parts());
    download.bytes().hold(part);
    download.decide(download.decisions().withUrgentSince(Nanos.NEVER));
    download.onProgress();
    List.copyOf(download.demand().readers()).forEach(reader -> reader.finish(whole, null));
  }

  /**
   * When the origin must be asked if no more has come. The segment's due time is that of its start,
   * and each chunk moves it on by as long as it took to be made.
   */
  private long lastCall(Trail trail) {
    WantedSegment.Need need = trail.download.demand().need();
    long playing = SLOWEST * Nanos.toMove(trail.download.bytes().received(), swarm.streamRate());
    long gained =
        Math.min(Math.min(playing, trail.heardAt - need.wantedAt()), swarm.segmentNanos());
    long needed =
        Math.max(need.due(), trail.due) + gained - originLatency.getAsLong() * 3 / 2 - MARGIN;
    return Math.min(needed, trail.heardAt + Math.max(PeerRequests.SILENCE, swarm.segmentNanos()));
  }

  private void check(Trail trail) {
    if (trail.source != null && trail.download.isOpen() && lastCall(trail) > swarm.now()) {
      trail.alarm.setFor(lastCall(trail));
    } else if (trail.source != null) {
      trail.untried.clear();
      leave(trail);
    }
  }

  private void leave(Trail trail) {
    Objects.requireNonNull(trail.source).cancel(trail.download.number(), Pieces.WHOLE);
    trail.source = null;
    trail.download.setFollowingPeer(false);
    askNext(trail);
  }
}
