package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.core.internal.Retries;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Compares samples of peers' bytes with the origin's. A peer's bytes are held until one has
 * matched. Each sample from the origin is also put to all other new segswarm peers, so it vouches
 * for many.
 */
final class SpotChecks {
  /**
   * Checks earned by each segment. New peers may overdraw this when no other has what is needed.
   */
  private static final double CHECKS_PER_SEGMENT = 0.07;

  private static final double MOST_SAVED = 3;

  /** Once a check is saved beyond one for a new peer, a segment is sampled with this chance. */
  private static final double CHANCE = 0.25;

  private static final long VOUCHED_FIRST = 500 * MILLI;
  private static final long PROBE_TIMEOUT = 400 * MILLI;
  private static final long PROBE_AGAIN = 2 * SECOND;
  private static final int PROBES_PER_REFERENCE = 3;
  private static final long PAUSE_AFTER_FAILURE = SECOND;

  /** Bytes that came from the origin. */
  record Reference(long number, long stretch, int size, int offset, ByteBuffer bytes) {}

  private final Swarm swarm;
  private final Checks checks;
  private final Alarm alarm;
  private @Nullable Reference reference;
  private @Nullable Check running;
  private double saved = MOST_SAVED;
  private long pausedUntil;
  private boolean checkedAny;

  SpotChecks(Swarm swarm, Checks checks) {
    this.swarm = swarm;
    this.checks = checks;
    this.alarm = new Alarm(swarm.loop, this::review);
  }

  /** Whether a peer that has not been vouched for is worth the check that its bytes will need. */
  boolean mayAsk(Download download, long offeredAt) {
    if (saved >= 1) {
      return true;
    }
    long now = swarm.loop.nanoTime();
    for (Sources.Offer offer : download.sources.offers) {
      if (offer.peer.isVouched(download.stretch)
          && offer.pieces != 0
          && offer.peer.isReliable(now)) {
        return false;
      }
    }
    boolean alone =
        swarm.neighbours.all().stream().noneMatch(peer -> peer.isVouched(download.stretch));
    if (!alone && now - offeredAt < VOUCHED_FIRST) {
      swarm.wakeAt(offeredAt + VOUCHED_FIRST);
      return false;
    }
    return true;
  }

  /** Now and then takes back a peer's good name, so that its next bytes are checked. */
  boolean trusts(Download download, Peer peer, int length) {
    boolean free = running == null && !swarm.node.originSpeed.ignoresRanges();
    if (peer.isVouched(download.stretch)
        && free
        && saved >= 2
        && swarm.loop.nanoTime() >= pausedUntil) {
      double chance = checkedAny ? CHANCE * length / download.bytes.size() : 1;
      if (swarm.node.random().nextDouble() < chance) {
        peer.trust = Peer.Trust.SAMPLED;
        if (peer instanceof ExtendedPeer extended) {
          extended.probesLeft = 0;
        }
      }
    }
    return peer.isVouched(download.stretch);
  }

  /** Starts a check on held bytes, unless one is running or a probe is about to settle it. */
  void review() {
    long now = swarm.loop.nanoTime();
    if (running != null || !checks.usesSpotChecks()) {
      return;
    }
    for (Download download : swarm.downloads.all()) {
      if (!download.bytes.hasHeldBytes()) {
        continue;
      }
      for (Assembly.Part part : download.bytes.parts()) {
        long ready = pausedUntil;
        if (part.source instanceof ExtendedPeer peer && peer.probe != null) {
          ready = Math.max(ready, peer.probedAt + peer.roundTrip() + PROBE_TIMEOUT);
        }
        if (!part.cleared && ready <= now) {
          running = new Check(download, part, now);
          running.start();
          return;
        }
        alarm.setFor(part.cleared ? NEVER : ready);
      }
    }
  }

  /** Drops an urgent segment's held bytes if their check has failed or is overdue. */
  long hurry(Download download, long now) {
    if (!download.bytes.hasHeldBytes()) {
      return NEVER;
    }
    download.urgentSince = Math.min(download.urgentSince, now);
    long patience = Math.max(PROBE_TIMEOUT, 3 * swarm.node.originSpeed.latency());
    long lastCall = download.lastCall == NEVER ? LONG_AGO : download.lastCall;
    long limit = Math.max(download.urgentSince + patience, lastCall);
    if (now >= pausedUntil && now < limit) {
      return limit;
    }
    swarm.pulls.cancel(download);
    swarm.delivery.discard(download, part -> !part.cleared);
    return NEVER;
  }

  /** Asks a new peer for bytes that we know from the origin. */
  void probe(ExtendedPeer peer) {
    peer.probesLeft = PROBES_PER_REFERENCE;
    send(peer);
  }

  void tick(long now) {
    for (ExtendedPeer peer : swarm.neighbours.extended()) {
      if (peer.probesLeft > 0 && now - peer.probedAt > PROBE_AGAIN) {
        send(peer);
      }
    }
  }

  void onSample(ExtendedPeer peer, Frame.Sample sample) {
    Reference asked = peer.probe;
    if (asked == null || asked.number != sample.number() || asked.offset != sample.offset()) {
      return;
    }
    peer.probe = null;
    boolean lacks = !sample.bytes().hasRemaining();
    if (sample.size() == asked.size && sample.bytes().equals(asked.bytes)) {
      checks.vouch(peer, asked.stretch, null);
    } else if (!lacks || (sample.size() != 0 && sample.size() != asked.size)) {
      checks.onDifference(peer, asked.stretch, "a sample that differs from the origin's");
    }
    review();
  }

  void onFinished(Download download) {
    saved = Math.min(MOST_SAVED, saved + CHECKS_PER_SEGMENT);
    List<Assembly.Part> own = download.bytes.parts();
    own.removeIf(part -> part.source != null || part.bytes.size() < Sample.CONVINCING_BYTES);
    while (!own.isEmpty() && swarm.takesFromPeers()) {
      Assembly.Part part = own.remove(swarm.node.random().nextInt(own.size()));
      Sample sample = Sample.of(part, swarm.node.random());
      if (sample.telling()) {
        keep(download, sample.offset(), sample.bytes());
        return;
      }
    }
  }

  void restart() {
    reference = null;
    saved = MOST_SAVED;
    checkedAny = false;
    if (running != null) {
      running.request.cancel();
      running = null;
    }
  }

  void close() {
    restart();
    alarm.stop();
  }

  private void keep(Download download, int offset, SegmentBytes bytes) {
    ByteBuffer copy = ByteBuffer.wrap(bytes.toArray());
    reference =
        new Reference(download.number, download.stretch, download.bytes.size(), offset, copy);
    swarm.neighbours.extended().forEach(this::probe);
  }

  private void send(ExtendedPeer peer) {
    Reference known = reference;
    if (known != null
        && isUnsettled(peer, known.stretch)
        && peer.gives()
        && checks.usesSpotChecks()) {
      long now = swarm.loop.nanoTime();
      if (!peer.said.hasRoomForCostly(now)) {
        return;
      }
      peer.said.add(MessageRate.COSTLY, now);
      peer.probe = known;
      peer.probedAt = now;
      peer.say(new Frame.Probe(known.number, known.offset, known.bytes.remaining()));
    }
    peer.probesLeft--;
  }

  private static boolean isUnsettled(Peer peer, long stretch) {
    return !peer.isVouched(stretch) && !peer.stretches.differs(stretch);
  }

  /** One small request to the origin. */
  private final class Check implements OriginListener {
    private final Download download;
    private final Assembly.Part part;
    private final int claimedSize;
    private final int offset;
    private final int length;
    private final boolean telling;
    private final long sentAt;
    private final List<SegmentBytes> received = new ArrayList<>(1);
    private Cancellable request = Cancellable.NONE;
    private long trueSize = -1;

    Check(Download download, Assembly.Part part, long now) {
      this.download = download;
      this.part = part;
      this.claimedSize = download.bytes.size();
      Sample chosen = Sample.of(part, swarm.node.random());
      this.length = chosen.bytes().size();
      this.offset = chosen.offset();
      this.telling = chosen.telling();
      this.sentAt = now;
    }

    void start() {
      saved = Math.max(-MOST_SAVED, saved - 1);
      checkedAny = true;
      swarm.node.tally.spotChecks++;
      request = swarm.origin.send(download, offset, offset + length, this, url -> {});
    }

    @Override
    public void onResponse(OriginResponse response) {
      swarm.node.originSpeed.onResponse(swarm.loop.nanoTime() - sentAt, true, response);
      trueSize = OriginFetches.sizeOf(download.segment, response);
    }

    @Override
    public void onData(SegmentBytes data) {
      received.add(data);
      swarm.node.tally.spotCheckBytes += data.size();
      swarm.countDownloaded(download, null, data.size());
    }

    @Override
    public void onComplete() {
      SegmentBytes sample = SegmentBytes.concat(received);
      boolean sized = trueSize < 0 || trueSize == claimedSize;
      conclude(sized && part.agreement(offset, sample) == length, sample);
    }

    @Override
    public void onFailure(LoadException failure) {
      if (failure.status().orElse(0) == OriginFetches.RANGE_NOT_SATISFIABLE) {
        conclude(false, SegmentBytes.empty());
        return;
      }
      running = null;
      pausedUntil = swarm.loop.nanoTime() + PAUSE_AFTER_FAILURE;
      if (!Retries.mayPass(failure) && !download.ended) {
        // The origin will not give this viewer the segment, so neither may peers.
        download.originOnly = true;
        swarm.pulls.cancel(download);
        swarm.delivery.discard(download, each -> !each.cleared);
      } else if (part.source != null && isRecheck(part.source)) {
        // An origin that is down says nothing against a peer, who is needed the more for it.
        checks.vouch(part.source, download.stretch, null);
      }
      alarm.setFor(pausedUntil);
      swarm.wake();
    }

    private boolean isRecheck(Peer peer) {
      return peer.trust == Peer.Trust.SAMPLED && peer.stretches.isSame(download.stretch);
    }

    private void conclude(boolean matches, SegmentBytes sample) {
      running = null;
      Peer peer = Objects.requireNonNull(part.source);
      if (!matches) {
        checks.blame(peer, download, "bytes that differ from the origin's");
      } else {
        download.bytes.clear(each -> each == part);
        download.sizeIsCertain |= trueSize == download.bytes.size();
        if (telling || isRecheck(peer)) {
          checks.vouch(peer, download.stretch, download);
        }
        if (telling) {
          keep(download, offset, sample);
        }
        swarm.delivery.onProgress(download);
      }
      review();
    }
  }
}
