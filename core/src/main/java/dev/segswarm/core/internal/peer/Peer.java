package dev.segswarm.core.internal.peer;

import static dev.segswarm.core.internal.Nanos.MINUTE;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.PeerIds;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.discovery.PeerConnection;
import dev.segswarm.core.internal.schedule.PeerView;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.WireException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A connected peer, and what has been learnt of it. Each subclass speaks one kind of dialect. */
public abstract sealed class Peer implements PeerConnection.Handler, PeerView
    permits ExtendedPeer, StockPeer {
  private static final Logger LOG = LoggerFactory.getLogger(Peer.class);
  private static final long SUSPENSION = 15 * SECOND;
  private static final int STRIKES_TO_DROP = 3;

  /** Long enough that a broken client does not take a place again at every announce. */
  private static final long SHORT_BAN = 2 * MINUTE;

  /** Segment bytes that nobody asked for, beyond those of withdrawn requests. */
  private static final int MAX_STRAY_BYTES = 1 << 20;

  private static final int LARGEST_CREDIT = 32 << 20;

  /** Halves a peer's worth in about ten seconds. */
  private static final double DECAY_PER_TICK = 0.965;

  final SwarmContext swarm;
  final PeerConnection connection;
  final PeerListener listener;

  /** What was said to the peer, as it counts it. */
  final MessageRate said = new MessageRate();

  private final MessageRate heard = new MessageRate();
  private final Trust trust = new Trust();
  private final RequestWindow window = new RequestWindow();
  private final Optional<String> name;
  private final long since;
  private long downloaded;
  private long uploaded;
  private double worth;
  private long usefulAt;

  /** Bytes that it may still send, also for requests that were withdrawn. */
  private long credit;

  private int strikes;
  private long suspendedUntil;
  private long lastContribution = -1;

  Peer(SwarmContext swarm, PeerConnection connection, PeerListener listener) {
    this.swarm = swarm;
    this.connection = connection;
    this.listener = listener;
    this.name = Optional.of(PeerIds.printable(connection.peerId()));
    this.since = swarm.now();
    this.usefulAt = since;
  }

  /** The id for events, in which the origin has none. */
  public static Optional<String> nameOf(@Nullable Peer peer) {
    return peer == null ? Optional.empty() : peer.name;
  }

  /** About the first sequence that it needs, or -1. */
  public abstract long position();

  /** How many peers it has, or 0 if it does not say. */
  public abstract int degree();

  /** As measured, or else as assumed. */
  public abstract long roundTrip();

  /** Whether it would take a request now. */
  public abstract boolean canBeAsked(long now);

  /** Withdraws a request. */
  public abstract void cancel(long number, long pieces);

  /** Sends the first of a segment's bytes from an offset on, up to a limit, and says how many. */
  public abstract int send(long number, int size, int offset, SegmentBytes rest, int limit);

  /** Forgets all that it said of segments. */
  public abstract void forget();

  /** Whether it gives and takes receipts, as version 2 of the extension does. */
  public boolean speaksReceipts() {
    return false;
  }

  /** Looks for time-outs. Called twice a second. */
  void tick(long now) {
    worth *= DECAY_PER_TICK;
  }

  /** The id, safe for logs and pages. */
  public final String id() {
    return name.orElseThrow();
  }

  public final PeerConnection connection() {
    return connection;
  }

  public final Trust trust() {
    return trust;
  }

  public final RequestWindow window() {
    return window;
  }

  /** When the link opened. */
  public final long since() {
    return since;
  }

  public final long downloaded() {
    return downloaded;
  }

  public final long uploaded() {
    return uploaded;
  }

  /** Bytes that it sent lately, and half of those that it took. */
  public final double worth() {
    return worth;
  }

  /** When it last sent or took segment bytes, or had some that were wanted here. */
  public final long usefulAt() {
    return usefulAt;
  }

  public final void onUseful(long now) {
    usefulAt = now;
  }

  @Override
  public boolean isReliable(long now) {
    return now >= suspendedUntil;
  }

  @Override
  public boolean isSource(long now) {
    return gives() && isReliable(now);
  }

  /** Whether it has had a part in a segment that arrived whole. */
  public final boolean hasDelivered() {
    return lastContribution >= 0;
  }

  /** It announced and did not deliver: it loses its rank for a while, and in the end its link. */
  public final void strike(long now) {
    if (now < suspendedUntil) {
      return;
    }
    strikes++;
    suspendedUntil = now + SUSPENSION * strikes;
    worth = 0;
    if (strikes >= STRIKES_TO_DROP) {
      keepOut(SHORT_BAN);
      drop("it keeps announcing segments that it does not deliver");
    }
    swarm.wake();
  }

  /** It had a part in a segment that arrived whole. */
  public final void contributedTo(long number) {
    if (number != lastContribution) {
      lastContribution = number;
      strikes = Math.max(0, strikes - 1);
      trust.addContribution(number);
    }
  }

  /** Counts work that its messages cause against the rate limit. */
  public final void count(int more) throws WireException {
    heard.add(more, swarm.now());
    if (heard.isOverLimit()) {
      throw new WireException("it sent over " + MessageRate.LIMIT + " messages in a second");
    }
  }

  /** Lets it send so many more bytes, or with a negative count, fewer. */
  public final void allow(long bytes) {
    credit = Math.min(LARGEST_CREDIT, credit + bytes);
  }

  /**
   * Counts segment bytes that came from it.
   *
   * @param last whether they are the requested end of their segment
   */
  public final void onDownloaded(int bytes, boolean last) throws WireException {
    downloaded += bytes;
    credit -= bytes;
    earn(bytes, bytes, last);
    if (credit < -MAX_STRAY_BYTES) {
      throw new WireException("it sent over " + MAX_STRAY_BYTES + " bytes unasked");
    }
  }

  public final boolean isKeptOut() {
    return swarm.node().bans().has(swarm.rendition().key(), connection.peerId());
  }

  /** Lets it make no new link to this swarm for a time. */
  public final void keepOut(long nanos) {
    swarm.node().bans().add(swarm.rendition().key(), connection.peerId(), nanos);
  }

  public final void drop(String reason) {
    LOG.debug("Dropping peer {}: {}", id(), reason);
    connection.close();
  }

  @Override
  public final void onMessage(List<ByteBuffer> parts) {
    try {
      count(1);
      read(parts);
      listener.onMessageEnd(this);
    } catch (WireException broken) {
      LOG.info("Dropping peer {}: {}", id(), broken.getMessage());
      keepOut(SHORT_BAN);
      connection.close();
    }
  }

  @Override
  public final void onDrained() {
    listener.onDrained();
  }

  abstract void read(List<ByteBuffer> parts) throws WireException;

  final void onUploaded(int bytes, boolean last) {
    uploaded += bytes;
    earn(bytes, bytes / 2.0, last);
  }

  /** Takes back what it was allowed and has not sent. */
  final void revokeCredit() {
    credit = Math.min(credit, 0);
  }

  final void checkSize(long size) throws WireException {
    int limit = swarm.node().settings().maxSegmentBytes();
    if (size < 0 || size > limit) {
      throw new WireException(
          "it claims a segment of " + size + " bytes; maxSegmentBytes is " + limit);
    }
  }

  /** Segment bytes, either way, earn both sides some messages back. */
  private void earn(int bytes, double value, boolean last) {
    int messages = 1 + bytes / 8192 + (last ? MessageRate.PER_SEGMENT : 0);
    usefulAt = swarm.now();
    worth += value;
    heard.add(-messages, usefulAt);
    said.add(-messages, usefulAt);
  }
}
