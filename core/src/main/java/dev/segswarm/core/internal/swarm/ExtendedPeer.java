package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;
import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.discovery.Connection;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.FrameReader;
import dev.segswarm.transport.internal.wire.FrameWriter;
import dev.segswarm.transport.internal.wire.Pieces;
import dev.segswarm.transport.internal.wire.WireException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A peer that speaks segswarm's own messages: the link's state, and who handles which frame. */
final class ExtendedPeer extends Peer {
  // A link that carries messages needs pings only to keep its round trip current.
  private static final long PING_IDLE = 10 * SECOND;
  private static final long PING_BUSY = 40 * SECOND;

  private static final long UNRESPONSIVE_AFTER = 1500 * MILLI;
  private static final long GONE_AFTER = 12 * SECOND;
  private static final int FLUSH_AT = 1024;

  /** A peer that leaves this much unread is not reading at all. */
  private static final int MAX_UNREAD = 8 << 20;

  final Ledger ledger = new Ledger();
  final ArrayDeque<Uplink.Flight> flights = new ArrayDeque<>(4);
  final long seed;

  /** Its last status; null until the first. */
  Frame.@Nullable Status status;

  /** It refused us, and has not said since that it has room. */
  boolean busy;

  /** Bytes asked of it that have not come, and how many may be. */
  int outstanding;

  int window = 2 * Pieces.USUAL_SIZE;

  /** Bytes that it may still send, also for requests that were withdrawn. */
  long credit;

  long dataAt;
  int missedElections;
  int storeReads;
  boolean wantsAreStale;

  /** The next list of wants must be followed by a ping. */
  boolean owedPing;

  // The last probe: see SpotChecks.
  SpotChecks.@Nullable Reference probe;
  long probedAt = LONG_AGO;
  int probesLeft;

  private final FrameWriter writer = new FrameWriter();
  private final Runnable flush = this::flush;
  private boolean gives = true;
  private boolean flushing;
  private boolean owesAck;
  private long roundTrip = 100 * MILLI;
  private boolean timed;
  private long heardAt;
  private long pingedAt = -1;
  private long waitingSince = NEVER;
  private long answeredUpTo = -1;

  ExtendedPeer(Swarm swarm, Connection connection) {
    super(swarm, connection);
    seed = Election.seedOf(connection.peerId());
    heardAt = since;
  }

  long roundTrip() {
    return roundTrip;
  }

  boolean isSeeder() {
    return status != null && status.seeder();
  }

  /** Whether it has replied to all that we had said by some time. */
  boolean hasAnswered(long time) {
    return answeredUpTo >= time;
  }

  @Override
  boolean gives() {
    return gives;
  }

  @Override
  long position() {
    return ledger.position();
  }

  @Override
  int degree() {
    return status == null ? 0 : status.peers();
  }

  @Override
  boolean isReliable(long now) {
    return super.isReliable(now) && now - Math.max(waitingSince, heardAt) < UNRESPONSIVE_AFTER;
  }

  /** Adds a frame to the message that leaves once the loop has nothing more pressing. */
  void say(Frame frame) {
    // At worst the frame has a message to itself, which counts too.
    said.add(2, swarm.loop.nanoTime());
    writeAck();
    writer.write(frame);
    if (writer.size() >= FLUSH_AT) {
      connection.send(writer.take());
    } else {
      flushSoon();
    }
  }

  void ping() {
    pingedAt = swarm.loop.nanoTime();
    waitingSince = Math.min(waitingSince, pingedAt);
    say(new Frame.Ping(pingedAt));
  }

  /** Segment bytes came. A seeder does not pace itself by acknowledgements. */
  void acknowledge() {
    if (!isSeeder()) {
      owesAck = true;
      flushSoon();
    }
  }

  @Override
  int send(Upload upload, int limit) {
    swarm.adverts.piggyback(this);
    int room = swarm.node.settings().webRtcMaxMessageSize() - FrameWriter.DATA_HEADER;
    int offset = upload.offset();
    SegmentBytes bytes = upload.take(Math.min(limit, room - writer.size()));
    writer.write(new Frame.Data(upload.number, upload.segmentSize, offset, bytes.buffers()));
    connection.send(writer.take());
    earn(bytes.size(), offset + bytes.size() == upload.segmentSize);
    return bytes.size();
  }

  @Override
  void tick(long now) {
    swarm.node.uplink.writeOff(this, false);
    if (now - Math.max(waitingSince, heardAt) > GONE_AFTER) {
      drop("it has gone silent");
    } else if (connection.buffered() > MAX_UNREAD) {
      drop("it does not read");
    } else if (waitingSince == NEVER
        && now - pingedAt > (now - heardAt > PING_IDLE ? PING_IDLE : PING_BUSY)) {
      ping();
    }
  }

  @Override
  void forget() {
    swarm.pulls.release(this);
    swarm.interest.forget(this);
    swarm.node.uplink.cancel(this, upload -> true);
    ledger.clear();
    ledger.refused &= !connection.isClosed();
    probe = null;
  }

  @Override
  public void onMessage(List<ByteBuffer> parts) {
    heardAt = swarm.loop.nanoTime();
    try {
      count(1);
      FrameReader reader = new FrameReader(parts);
      for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
        handle(frame);
        if (connection.isClosed()) {
          return;
        }
        count(1);
      }
      swarm.pulls.pullFrom(this);
    } catch (WireException e) {
      onBrokenRule(e);
    }
  }

  private void handle(Frame frame) throws WireException {
    if (frame instanceof Frame.Have have) {
      checkSize(have.size());
      swarm.interest.onHave(this, have);
    } else if (frame instanceof Frame.Data data) {
      checkSize(data.size());
      swarm.pulls.onData(this, data);
    } else if (frame instanceof Frame.Request request) {
      swarm.serving.onRequest(this, request);
    } else if (frame instanceof Frame.Ack ack) {
      swarm.node.uplink.onAcknowledged(this, ack.totalBytes());
      swarm.node.uplink.pump();
    } else if (frame instanceof Frame.Wants wants) {
      swarm.adverts.onWants(this, wants);
    } else if (frame instanceof Frame.Refuse refuse) {
      swarm.pulls.onRefuse(this, refuse);
    } else if (frame instanceof Frame.Ready) {
      busy = false;
    } else {
      handleRarer(frame);
    }
  }

  private void handleRarer(Frame frame) throws WireException {
    if (frame instanceof Frame.Ping ping) {
      say(new Frame.Pong(ping.token()));
    } else if (frame instanceof Frame.Pong pong) {
      onPong(pong.token());
    } else if (frame instanceof Frame.Status next) {
      onStatus(next);
    } else if (frame instanceof Frame.Cancel cancel) {
      swarm.serving.onCancel(this, cancel);
    } else if (frame instanceof Frame.Withdraw withdraw) {
      swarm.interest.onWithdraw(this, withdraw.number());
    } else if (frame instanceof Frame.Probe asked) {
      count(MessageRate.COSTLY);
      swarm.serving.onProbe(this, asked);
    } else if (frame instanceof Frame.Sample sample) {
      swarm.checks.spots.onSample(this, sample);
    } else if (frame instanceof Frame.Signed signed) {
      checkSize(signed.size());
      swarm.checks.signatures.onSigned(this, signed);
    } else if (frame instanceof Frame.Reset) {
      count(MessageRate.COSTLY);
      forget();
      distrust();
      swarm.interest.introduce(this);
    }
  }

  private void onStatus(Frame.Status next) {
    boolean gave = gives();
    boolean first = status == null;
    status = next;
    gives = next.uploads();
    if (!next.uploads()) {
      swarm.pulls.release(this);
      swarm.interest.forget(this);
    } else if (!gave) {
      swarm.interest.introduce(this);
    }
    if (first) {
      swarm.checks.spots.probe(this);
      swarm.wake();
    }
  }

  private void onPong(long token) {
    if (token <= answeredUpTo || token > pingedAt) {
      return;
    }
    answeredUpTo = token;
    waitingSince = token == pingedAt ? NEVER : pingedAt;
    long sample = heardAt - token;
    // Queues only ever add to it, so falls are followed at once and rises slowly.
    roundTrip = !timed || sample < roundTrip ? sample : roundTrip + (sample - roundTrip) / 8;
    timed = true;
    swarm.interest.onAnswered();
  }

  private void flushSoon() {
    if (!flushing) {
      flushing = true;
      swarm.loop.execute(flush);
    }
  }

  /** It goes before any request, for which it makes room. */
  private void writeAck() {
    if (owesAck) {
      owesAck = false;
      writer.write(new Frame.Ack(downloaded));
    }
  }

  private void flush() {
    writeAck();
    if (writer.size() > 0) {
      swarm.adverts.piggyback(this);
      connection.send(writer.take());
    }
    flushing = false;
  }
}
