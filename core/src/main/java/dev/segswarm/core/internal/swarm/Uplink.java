package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Alarm;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.transport.internal.wire.Pieces;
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
final class Uplink {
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

  /** Bytes sent to a segswarm peer, until it acknowledges them. */
  static final class Flight {
    long total;
    int bytes;
    long sentAt;
    long deliveredBefore;
    boolean filledWindow;
  }

  private final Node node;
  private final EventLoop loop;
  private final Alarm alarm;
  private final List<Peer> active = new ArrayList<>();
  private double measured = ASSUMED_RATE;
  private double roundTripSeconds = 0.07;
  private long queued;
  private long inFlight;
  private long delivered;
  private double tokens;
  private long refilledAt;
  private boolean pumping;

  Uplink(Node node, EventLoop loop) {
    this.node = node;
    this.loop = loop;
    this.alarm = new Alarm(loop, this::pump);
  }

  /** What can be sent, in bytes per second. A seeder is taken to have all that it may use. */
  double rate(boolean seeder) {
    return seeder ? limit() : Math.min(limit(), measured);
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
  boolean hasPlaceFor(Peer peer) {
    return !peer.uploads.isEmpty() || active.size() < node.settings().maxUploadPeers();
  }

  /**
   * Whether a stock peer, which takes a whole segment at once, would get it as fast as it plays.
   */
  boolean canStream(Peer peer, double streamRate) {
    return active.isEmpty() || (hasPlaceFor(peer) && (active.size() + 1) * streamRate <= limit());
  }

  void add(Peer peer, Upload upload) {
    if (peer.uploads.isEmpty()) {
      active.add(peer);
    }
    peer.uploads.add(upload);
    queued += peer instanceof ExtendedPeer ? upload.remaining() : 0;
  }

  void cancel(Peer peer, Predicate<Upload> which) {
    for (Iterator<Upload> each = peer.uploads.iterator(); each.hasNext(); ) {
      Upload upload = each.next();
      if (which.test(upload)) {
        each.remove();
        queued -= peer instanceof ExtendedPeer ? upload.remaining() : 0;
        alarm.setFor(loop.nanoTime());
      }
    }
    if (peer.uploads.isEmpty()) {
      active.remove(peer);
    }
  }

  /** Sends what the window, the links and the limit allow, and then looks for more takers. */
  void pump() {
    if (pumping) {
      return;
    }
    pumping = true;
    try {
      long now = loop.nanoTime();
      for (Peer peer = next(); peer != null && hasTokens(now); peer = next()) {
        send(peer, now);
      }
    } finally {
      pumping = false;
    }
    node.onUplinkRoom();
  }

  /** Takes note of a peer's acknowledgement. */
  void onAcknowledged(ExtendedPeer peer, long total) {
    Flight last = null;
    while (!peer.flights.isEmpty() && peer.flights.getFirst().total <= total) {
      last = peer.flights.remove();
      inFlight -= last.bytes;
      delivered += last.bytes;
    }
    if (last == null || last.bytes == 0) {
      return;
    }
    double seconds = Math.max(loop.nanoTime() - last.sentAt, MILLI) / (double) SECOND;
    double sample = (delivered - last.deliveredBefore) / seconds;
    // A low sample counts only if there was more to send.
    measured += (sample - measured) * (sample > measured ? 0.5 : last.filledWindow ? 0.15 : 0);
    roundTripSeconds += ((double) peer.roundTrip() / SECOND - roundTripSeconds) / 8;
  }

  /** Stops counting what a peer has left unacknowledged for too long, or all of it. */
  void writeOff(ExtendedPeer peer, boolean all) {
    long before = loop.nanoTime() - SECOND - Nanos.toMove(2 * window(), measured);
    for (Flight flight : peer.flights) {
      if (flight.bytes > 0 && (all || flight.sentAt < before)) {
        inFlight -= flight.bytes;
        flight.bytes = 0;
        alarm.setFor(loop.nanoTime());
      }
    }
  }

  void close() {
    alarm.stop();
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
  private @Nullable Peer next() {
    boolean windowOpen = inFlight < window();
    boolean byTurns = isLimited();
    Peer best = null;
    long bestKey = Long.MAX_VALUE;
    for (int i = 0; i < active.size(); i++) {
      Peer peer = active.get(i);
      long key = byTurns ? peer.servedAt : peer.uploads.getFirst().due;
      if (key < bestKey && (windowOpen || !isAcknowledged(peer)) && peer.connection.hasRoom()) {
        best = peer;
        bestKey = key;
      }
    }
    return best;
  }

  private static boolean isAcknowledged(Peer peer) {
    return peer instanceof ExtendedPeer && !peer.swarm.isSeeder();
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

  private void send(Peer peer, long now) {
    Upload upload = peer.uploads.getFirst();
    double fair = Math.max(SMALLEST_MESSAGE, limit() * BURST_SECONDS);
    int sent = peer.send(upload, (int) Math.min(node.settings().webRtcMaxMessageSize(), fair));
    tokens -= sent;
    peer.servedAt = now;
    peer.swarm.countUploaded(peer, sent);
    if (peer instanceof ExtendedPeer extended) {
      queued -= sent;
      if (isAcknowledged(peer)) {
        inFlight += sent;
        Flight flight = new Flight();
        flight.total = peer.uploaded;
        flight.bytes = sent;
        flight.sentAt = now;
        flight.deliveredBefore = delivered;
        flight.filledWindow = inFlight >= window();
        extended.flights.add(flight);
      }
    }
    if (upload.remaining() == 0) {
      peer.uploads.remove();
      if (peer.uploads.isEmpty()) {
        active.remove(peer);
      }
    }
  }
}
