package dev.segswarm.core.internal.verify;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import java.nio.ByteBuffer;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Asks new segswarm peers for bytes that are known from the origin, which costs the origin nothing.
 */
final class Probes {
  static final long TIMEOUT = 400 * MILLI;

  // A peer may get the segment a little later than this node did.
  private static final long AGAIN_AFTER = 2 * SECOND;
  private static final int ATTEMPTS = 3;

  /** Bytes that came from the origin. */
  private record Reference(
      long number, long discontinuity, int size, int offset, ByteBuffer bytes) {}

  /** The last question to one peer, which is null once answered. */
  private record Probe(@Nullable Reference asked, long sentAt, int attemptsLeft) {}

  private final SwarmContext swarm;
  private final Neighbours neighbours;
  private final Verdicts verdicts;
  private final Map<Peer, Probe> probes = new IdentityHashMap<>();
  private @Nullable Reference reference;

  Probes(SwarmContext swarm, Neighbours neighbours, Verdicts verdicts) {
    this.swarm = swarm;
    this.neighbours = neighbours;
    this.verdicts = verdicts;
  }

  /** Takes bytes that came from the origin, and tests all unchecked peers by them. */
  void learn(Download download, int offset, SegmentBytes bytes) {
    ByteBuffer copy = ByteBuffer.wrap(bytes.toArray());
    int size = download.bytes().size();
    reference = new Reference(download.number(), download.discontinuity(), size, offset, copy);
    neighbours.extended().forEach(this::begin);
  }

  void begin(ExtendedPeer peer) {
    send(peer, ATTEMPTS);
  }

  /** Until when an answer from a peer is worth waiting for. */
  long answeredBy(Peer peer) {
    Probe probe = probes.get(peer);
    return probe == null || probe.asked == null
        ? LONG_AGO
        : probe.sentAt + peer.roundTrip() + TIMEOUT;
  }

  void tick(long now) {
    for (ExtendedPeer peer : probes.isEmpty() ? List.<ExtendedPeer>of() : neighbours.extended()) {
      Probe probe = probes.get(peer);
      if (probe != null && probe.attemptsLeft > 0 && now - probe.sentAt > AGAIN_AFTER) {
        send(peer, probe.attemptsLeft);
      }
    }
  }

  void onSample(ExtendedPeer peer, Frame.Sample sample) {
    Probe probe = probes.get(peer);
    if (probe == null || probe.asked == null) {
      return;
    }
    Reference asked = probe.asked;
    if (asked.number != sample.number() || asked.offset != sample.offset()) {
      return;
    }
    probes.put(peer, new Probe(null, probe.sentAt, probe.attemptsLeft));
    boolean lacks = !sample.bytes().hasRemaining();
    if (sample.size() == asked.size && sample.bytes().equals(asked.bytes)) {
      forget(peer);
      verdicts.vouch(peer, asked.discontinuity);
    } else if (!lacks || (sample.size() != 0 && sample.size() != asked.size)) {
      boolean itsOwn = peer.trust().hasImported(asked.number);
      verdicts.onDifference(
          peer,
          asked.number,
          asked.discontinuity,
          itsOwn,
          "a sample that differs from the origin's");
    }
  }

  void forget(Peer peer) {
    probes.remove(peer);
  }

  void restart() {
    reference = null;
  }

  private void send(ExtendedPeer peer, int attempts) {
    Reference known = reference;
    if (known == null
        || peer.trust().isVouched(known.discontinuity)
        || peer.trust().differs(known.discontinuity)
        || !peer.gives()
        || verdicts.level() != CheckLevel.SPOT) {
      forget(peer);
    } else if (peer.sayCostly(new Frame.Probe(known.number, known.offset, known.bytes.limit()))) {
      probes.put(peer, new Probe(known, swarm.now(), attempts - 1));
    } else {
      probes.putIfAbsent(peer, new Probe(null, LONG_AGO, attempts));
    }
  }
}
