package dev.segswarm.core.internal.upload;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.context.NodeContext;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.transport.internal.wire.Pieces;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The node's one uplink, shared among all peers of all swarms. It promises no more than it can send
 * in about a third of a second, so that a piece is either on its way soon or can be asked of
 * someone else.
 */
public final class Uplink {
  /** Under a limit, so much of a second's allowance may leave at once. */
  private static final double BURST_SECONDS = 0.1;

  /** The promises that a limit allows. */
  private static final double LIMITED_BACKLOG_SECONDS = 0.3;

  /** A message that is unacknowledged after this much is lost, or its peer is not reading. */
  private static final long OVERDUE = 3 * SECOND;

  private static final int SMALLEST_MESSAGE = 256;

  private final NodeContext node;
  private final EventLoop loop;
  private final Alarm alarm;
  private final UplinkCapacity capacity = new UplinkCapacity();
  private final List<Recipient> active = new ArrayList<>();
  private final List<Runnable> takers = new ArrayList<>();
  private int turn;

  private long queued;
  private long inFlight;
  private long delivered;
  private double tokens;
  private long refilledAt;
  private boolean pumping;

  public Uplink(NodeContext node) {
    this.node = node;
    this.loop = node.loop();
    this.alarm = new Alarm(loop, this::pump);
  }

  /** What can be sent, in bytes per second. A seeder has all that it may use until shown less. */
  public double rate(boolean seeder) {
    double measured = capacity.rate(loop.nanoTime());
    return seeder && !capacity.hasBeenFull() ? limit() : Math.min(limit(), measured);
  }

  /** Sends what the window, the links and the limit allow, and then looks for more takers. */
  public void pump() {
    if (pumping) {
      return;
    }
    pumping = true;
    try {
      long now = loop.nanoTime();
      for (Recipient next = next(); next != null && hasTokens(now); next = next()) {
        send(next, now);
      }
    } finally {
      pumping = false;
    }
    // Swarms take turns at being first to use the room.
    turn = takers.isEmpty() ? 0 : (turn + 1) % takers.size();
    Runnable[] waiting = takers.toArray(new Runnable[0]);
    for (int i = 0; i < waiting.length; i++) {
      waiting[(turn + i) % waiting.length].run();
    }
  }

  public void close() {
    alarm.stop();
  }

  /** Has a task run whenever there may be room, until it is removed. */
  void addTaker(Runnable taker) {
    takers.add(taker);
  }

  void removeTaker(Runnable taker) {
    takers.remove(taker);
  }

  boolean isLimited() {
    LoaderSettings settings = node.settings();
    return settings.uploadLimit() != Long.MAX_VALUE
        || settings.maxUploadPeers() != Integer.MAX_VALUE;
  }

  /** How many more bytes may be promised to segswarm peers. */
  double room(boolean seeder) {
    double allowed = Math.max(2.25 * Pieces.USUAL_SIZE, limit() * LIMITED_BACKLOG_SECONDS);
    boolean unmeasured = seeder && !capacity.hasBeenFull();
    return (unmeasured ? allowed : Math.min(allowed, capacity.backlog())) - queued - inFlight;
  }

  /** Whether there is room for a promise. The last quarter is kept for peers that give. */
  boolean hasRoomFor(Recipient recipient, boolean seeder) {
    return room(seeder) > (recipient.peer().gives() ? 0 : (queued + inFlight) / 3.0);
  }

  /** Whether a peer's own link has room for one more promise. */
  boolean keepsUp(Recipient recipient) {
    double promised = (double) recipient.inFlight() + recipient.queued();
    return !recipient.isPaced() || promised < capacity.backlogOf(recipient);
  }

  /** How long so many more bytes would take to get through to a peer, but for the round trip. */
  long timeFor(Recipient recipient, int bytes, boolean seeder) {
    double ahead = queued + Math.max(0, inFlight - capacity.inTransit());
    long onLink = capacity.timeOnLink(recipient, bytes + (int) recipient.queued());
    return Math.max(onLink, Nanos.toMove(ahead + bytes, rate(seeder)));
  }

  /** Whether the limit on peers lets this one be served now. */
  boolean hasPlaceFor(Recipient recipient) {
    return !recipient.uploads().isEmpty() || active.size() < node.settings().maxUploadPeers();
  }

  /**
   * Whether a stock peer, which takes a whole segment at once, would get it as fast as it plays.
   */
  boolean canStream(Recipient recipient, double streamRate) {
    return active.isEmpty()
        || (hasPlaceFor(recipient) && (active.size() + 1) * streamRate <= limit());
  }

  void add(Recipient recipient, Upload upload) {
    if (recipient.uploads().isEmpty()) {
      active.add(recipient);
    }
    recipient.uploads().add(upload);
    countQueued(recipient, upload.remaining());
  }

  void cancel(Recipient recipient, Predicate<Upload> which) {
    for (Iterator<Upload> each = recipient.uploads().iterator(); each.hasNext(); ) {
      Upload upload = each.next();
      if (which.test(upload)) {
        each.remove();
        countQueued(recipient, -upload.remaining());
        alarm.setFor(loop.nanoTime());
      }
    }
    if (recipient.uploads().isEmpty()) {
      active.remove(recipient);
    }
  }

  void onAcknowledged(Recipient recipient, long total) {
    recipient.onAcknowledged(total);
    ArrayDeque<Recipient.Flight> flights = recipient.flights();
    Recipient.Flight last = null;
    while (!flights.isEmpty() && flights.getFirst().total() <= total) {
      last = flights.remove();
      inFlight -= last.bytes();
      delivered += last.bytes();
    }
    if (last != null) {
      capacity.onAcknowledged(recipient, last, delivered - last.deliveredBefore(), loop.nanoTime());
    }
  }

  /** Bytes that left before this time should have been acknowledged by now. */
  long overdueBefore() {
    return loop.nanoTime() - OVERDUE;
  }

  /** Stops counting a peer's unacknowledged bytes that left before some time. */
  void writeOff(Recipient recipient, long before) {
    ArrayDeque<Recipient.Flight> flights = recipient.flights();
    while (!flights.isEmpty() && flights.getFirst().sentAt() < before) {
      inFlight -= flights.getFirst().bytes();
      if (before != NEVER) {
        capacity.onOverdue(flights.getFirst());
      }
      recipient.onWrittenOff(flights.remove());
      alarm.setFor(loop.nanoTime());
    }
  }

  /** A stock peer's whole segment would leave no room for pieces, so it does not count. */
  private void countQueued(Recipient recipient, int bytes) {
    queued += recipient.peer() instanceof ExtendedPeer ? bytes : 0;
  }

  private double limit() {
    return node.settings().uploadLimit() / 8.0;
  }

  /** Under a limit peers take turns. Otherwise the nearest deadline goes first. */
  private @Nullable Recipient next() {
    boolean windowOpen = inFlight < capacity.window();
    boolean byTurns = isLimited();
    Recipient best = null;
    long bestKey = Long.MAX_VALUE;
    for (int i = 0; i < active.size(); i++) {
      Recipient each = active.get(i);
      long key = byTurns ? each.servedAt() : each.uploads().getFirst().due();
      if (key < bestKey
          && (!each.isPaced() || (windowOpen && each.inFlight() < capacity.windowOf(each)))
          && each.peer().connection().hasRoom()) {
        best = each;
        bestKey = key;
      }
    }
    return best;
  }

  private boolean hasTokens(long now) {
    double limit = limit();
    tokens = Math.min(limit * BURST_SECONDS, tokens + limit * (now - refilledAt) / SECOND);
    refilledAt = now;
    if (tokens <= 0) {
      // The limit may be lifted at any time, so the wait is kept short.
      alarm.setFor(now + Math.min(SECOND / 2, MILLI + Nanos.toMove(-tokens, limit)));
    }
    return tokens > 0;
  }

  private void send(Recipient recipient, long now) {
    Upload upload = recipient.uploads().getFirst();
    Peer peer = recipient.peer();
    double fair = Math.max(SMALLEST_MESSAGE, limit() * BURST_SECONDS);
    long ahead = recipient.inFlight();
    fair = recipient.isPaced() ? Math.min(fair, capacity.messageFor(upload.remaining())) : fair;
    int sent = upload.sendTo(peer, (int) Math.min(node.settings().webRtcMaxMessageSize(), fair));
    tokens -= sent;
    recipient.onSent(sent, now);
    countQueued(recipient, -sent);
    if (recipient.isPaced()) {
      inFlight += sent;
      long toOthers = inFlight - ahead - sent;
      boolean full = capacity.isLoaded(inFlight, toOthers);
      recipient
          .flights()
          .add(
              new Recipient.Flight(
                  peer.uploaded(), sent, ahead, now, delivered, toOthers == 0, full));
    }
    if (upload.remaining() == 0) {
      recipient.uploads().remove();
      if (recipient.uploads().isEmpty()) {
        active.remove(recipient);
      }
    }
  }
}
