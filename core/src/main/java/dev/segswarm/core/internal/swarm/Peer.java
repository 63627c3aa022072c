package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.discovery.Connection;
import dev.segswarm.core.internal.discovery.PeerIds;
import dev.segswarm.transport.internal.wire.WireException;
import java.util.ArrayDeque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A connected peer, and what we have learnt of it. Subclasses speak its protocol. */
abstract class Peer implements Connection.Handler {
  private static final Logger LOG = LoggerFactory.getLogger(Peer.class);
  private static final long SUSPENSION = 15 * SECOND;
  private static final int STRIKES_TO_DROP = 3;
  private static final int CONTRIBUTIONS_KEPT = 256;

  /** Segment bytes that nobody asked for, beyond those of withdrawn requests. */
  static final int MAX_STRAY_BYTES = 1 << 20;

  /** What spot checks have shown of a peer. */
  enum Trust {
    UNCHECKED,
    /** A sample of its bytes has matched the origin's. */
    VOUCHED,
    /** It was vouched for, and has been picked for another check at random. */
    SAMPLED
  }

  final Swarm swarm;
  final Connection connection;
  final String id;
  final long since;
  final ArrayDeque<Upload> uploads = new ArrayDeque<>(4);

  /** The latest segments that it had a part in, to be dropped if it is found out. */
  final ArrayDeque<Long> contributions = new ArrayDeque<>(4);

  final Stretches stretches = new Stretches();

  Trust trust = Trust.UNCHECKED;

  long downloaded;
  long uploaded;

  /** Bytes that it sent lately, and half of those that it took. */
  double worth;

  /** When it last sent or took segment bytes, or had some that we wanted. */
  long usefulAt;

  long servedAt;

  /** How fast it sends while it is asked to, in bytes per second; 0 until it has. */
  double rate;

  /** What we have said, as the peer counts it. */
  final MessageRate said = new MessageRate();

  private final MessageRate heard = new MessageRate();
  private final Optional<String> name;
  private int strikes;
  private long suspendedUntil;

  Peer(Swarm swarm, Connection connection) {
    this.swarm = swarm;
    this.connection = connection;
    this.id = PeerIds.printable(connection.peerId());
    this.name = Optional.of(id);
    this.since = swarm.loop.nanoTime();
    this.usefulAt = since;
  }

  static Optional<String> nameOf(@Nullable Peer peer) {
    return peer == null ? Optional.empty() : peer.name;
  }

  /** Whether it gives as well as takes. */
  abstract boolean gives();

  /** About the first sequence that it needs, or -1. */
  abstract long position();

  /** How many peers it has, or 0 if it does not say. */
  abstract int degree();

  /** Looks for time-outs. Called twice a second. */
  abstract void tick(long now);

  /** Sends the next bytes of an upload, no more than a limit, and says how many. */
  abstract int send(Upload upload, int limit);

  /** Forgets all that it said of segments, and all that it was asked for. */
  abstract void forget();

  final boolean isVouched(long stretch) {
    return trust == Trust.VOUCHED && stretches.isSame(stretch);
  }

  /** Voids all checks of it, as when its stream or ours has restarted. */
  final void distrust() {
    trust = Trust.UNCHECKED;
    stretches.clear();
  }

  /** Whether its word counts. */
  boolean isReliable(long now) {
    return now >= suspendedUntil;
  }

  /** It announced and did not deliver: it loses its rank for a while, and in the end its link. */
  final void strike(long now) {
    if (now < suspendedUntil) {
      return;
    }
    strikes++;
    suspendedUntil = now + SUSPENSION * strikes;
    worth = 0;
    if (strikes >= STRIKES_TO_DROP) {
      swarm.neighbours.keepOut(this, 2 * MINUTE);
      drop("it keeps announcing segments that it does not deliver");
    }
    swarm.wake();
  }

  /** It had a part in a segment that arrived whole. */
  final void contributedTo(long number) {
    if (contributions.isEmpty() || contributions.getLast() != number) {
      strikes = Math.max(0, strikes - 1);
      contributions.add(number);
      if (contributions.size() > CONTRIBUTIONS_KEPT) {
        contributions.remove();
      }
    }
  }

  final void measured(int bytes, long nanos) {
    double sample = bytes * (double) SECOND / Math.max(nanos, MILLI / 10);
    rate = rate == 0 ? sample : rate + (sample - rate) / 4;
  }

  /** Counts its messages against the rate limit. */
  final void count(int more) throws WireException {
    heard.add(more, swarm.loop.nanoTime());
    if (heard.isOverLimit()) {
      throw new WireException("it sent over " + MessageRate.LIMIT + " messages in a second");
    }
  }

  /**
   * Segment bytes, either way, earn both sides some messages back.
   *
   * @param last whether they are the requested end of their segment
   */
  final void earn(int segmentBytes, boolean last) {
    int earned = 1 + segmentBytes / 8192 + (last ? MessageRate.PER_SEGMENT : 0);
    long now = swarm.loop.nanoTime();
    heard.add(-earned, now);
    said.add(-earned, now);
  }

  final void checkSize(long size) throws WireException {
    int limit = swarm.node.settings().maxSegmentBytes();
    if (size < 0 || size > limit) {
      throw new WireException(
          "it claims a segment of " + size + " bytes; maxSegmentBytes is " + limit);
    }
  }

  final void onBrokenRule(WireException cause) {
    LOG.info("Dropping peer {}: {}", id, cause.getMessage());
    swarm.neighbours.keepOut(this, 2 * MINUTE);
    connection.close();
  }

  final void drop(String reason) {
    LOG.debug("Dropping peer {}: {}", id, reason);
    connection.close();
  }

  @Override
  public void onDrained() {
    swarm.node.uplink.pump();
  }
}
