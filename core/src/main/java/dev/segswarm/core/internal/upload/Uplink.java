package dev.segswarm.core.internal.upload;

import static dev.segswarm.core.internal.Nanos.MILLI;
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
 * someone else. Its rate is learnt from acknowledgements, as a link's own buffer hides it.
 */
public final class Uplink {
  private static final double ASSUMED_RATE = 500_000;
  private static final double BACKLOG_SECONDS = 0.3;
  private static final double QUEUE_SECONDS = 0.07;
  private static final double BURST_SECONDS = 0.1;

  /** A second piece may be sent while one is under way, however slow the link. */
  private static final int LEAST_WINDOW = Pieces.USUAL_SIZE * 3 / 2;

  /** And a third may be promised, so that the link works while the next taker is being found. */
  private static final int LEAST_ROOM = Pieces.USUAL_SIZE * 9 / 4;

  /** A piece is acknowledged only when all of it has arrived, which widens the window by this. */
  private static final int IN_TRANSIT = Pieces.USUAL_SIZE * 3 / 4;

  /** The share of the unacknowledged bytes that is taken not to have left yet. */
  private static final double UNSENT_SHARE = 0.8;

  private static final int SMALLEST_MESSAGE = 256;

  private final NodeContext node;
  private final EventLoop loop;
  private final Alarm alarm;
  private final List<Recipient> active = new ArrayList<>();
  private final List<Runnable> takers = new ArrayList<>();
  private int turn;
  private double measured = ASSUMED_RATE;
  private double roundTripSeconds = 0.07;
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

  /** What can be sent, in bytes per second. A seeder is taken to have all that it may use. */
  public double rate(boolean seeder) {
    return seeder ? limit() : Math.min(limit(), measured);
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
    return Math.max(LEAST_ROOM, rate(seeder) * backlogSeconds()) - queued - inFlight;
  }

  /** How long so many more bytes would take to leave. */
  long timeFor(int bytes, boolean seeder) {
    return Nanos.toMove((double) queued + inFlight * UNSENT_SHARE + bytes, rate(seeder));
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
    if (last == null) {
      return;
    }
    double seconds = Math.max(loop.nanoTime() - last.sentAt(), MILLI) / (double) SECOND;
    double sample = (delivered - last.deliveredBefore()) / seconds;
    // A low sample counts only if there was more to send.
    measured += (sample - measured) * (sample > measured ? 0.5 : last.filledWindow() ? 0.15 : 0);
    roundTripSeconds += ((double) recipient.peer().roundTrip() / SECOND - roundTripSeconds) / 8;
  }

  /** Bytes that left before this time should have been acknowledged by now. */
  long overdueBefore() {
    return loop.nanoTime() - SECOND - Nanos.toMove(2 * window(), measured);
  }

  /** Stops counting a peer's unacknowledged bytes that left before some time. */
  void writeOff(Recipient recipient, long before) {
    ArrayDeque<Recipient.Flight> flights = recipient.flights();
    while (!flights.isEmpty() && flights.getFirst().sentAt() < before) {
      inFlight -= flights.getFirst().bytes();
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

  private double backlogSeconds() {
    return Math.max(BACKLOG_SECONDS, 2 * roundTripSeconds + QUEUE_SECONDS);
  }

  private double window() {
    return Math.max(LEAST_WINDOW, measured * (roundTripSeconds + QUEUE_SECONDS) + IN_TRANSIT);
  }

  /** Under a limit peers take turns. Otherwise the nearest deadline goes first. */
  private @Nullable Recipient next() {
    boolean windowOpen = inFlight < window();
    boolean byTurns = isLimited();
    Recipient best = null;
    long bestKey = Long.MAX_VALUE;
    for (int i = 0; i < active.size(); i++) {
      Recipient each = active.get(i);
      long key = byTurns ? each.servedAt() : each.uploads().getFirst().due();
      if (key < bestKey && (windowOpen || !each.isPaced()) && each.peer().connection().hasRoom()) {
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
    int sent = upload.sendTo(peer, (int) Math.min(node.settings().webRtcMaxMessageSize(), fair));
    tokens -= sent;
    recipient.onSent(sent, now);
    countQueued(recipient, -sent);
    if (recipient.isPaced()) {
      inFlight += sent;
      boolean full = inFlight >= window();
      recipient.flights().add(new Recipient.Flight(peer.uploaded(), sent, now, delivered, full));
    }
    if (upload.remaining() == 0) {
      recipient.uploads().remove();
      if (recipient.uploads().isEmpty()) {
        active.remove(recipient);
      }
    }
  }
}
