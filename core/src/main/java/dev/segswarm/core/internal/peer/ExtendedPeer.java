package dev.segswarm.core.internal.peer;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.NEVER;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.discovery.PeerConnection;
import dev.segswarm.core.internal.schedule.Election;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.FrameReader;
import dev.segswarm.transport.internal.wire.FrameWriter;
import dev.segswarm.transport.internal.wire.WireException;
import java.nio.ByteBuffer;
import java.util.List;

/** A peer that speaks segswarm's own frames, and so trades pieces and takes part in elections. */
public final class ExtendedPeer extends Peer {
  // A link that carries messages needs pings only to keep its round trip current.
  private static final long PING_IDLE = 10 * SECOND;
  private static final long PING_BUSY = 40 * SECOND;
  private static final long UNRESPONSIVE_AFTER = 1500 * MILLI;
  private static final long GONE_AFTER = 12 * SECOND;

  /** Frames are gathered up to about one packet. */
  private static final int FLUSH_AT = 1024;

  /** A peer that leaves this much unread is not reading at all. */
  private static final int MAX_UNREAD = 8 << 20;

  /** A busy peer turns to a waiting one well within this time. */
  private static final long LONGEST_REFUSAL = 1500 * MILLI;

  /** A peer that is not counted on may never be asked again, and so never clear its name. */
  private static final long REFUSALS_COUNT_FOR = 20 * SECOND;

  /** One miss may be a late playlist. */
  private static final int MISSES_TO_LOSE_RANK = 2;

  private final PeerWants wants = new PeerWants();
  private final FrameWriter writer = new FrameWriter();
  private final Runnable flush = this::flush;
  private final long seed;
  private final int version;
  private Frame.Status status = new Frame.Status(true, false, false, -1, 0);

  /** It refused a request, and has not said since that it has room. */
  private boolean busy;

  /** When it first refused since it last sent anything. */
  private long refusingSince = NEVER;

  private int refusals;
  private int missedElections;
  private boolean hasStaleWants;
  private boolean owedPing;
  private boolean flushing;
  private boolean owedAck;
  private long roundTrip = 100 * MILLI;
  private long heardAt;
  private long pingedAt = -1;
  private long waitingSince = NEVER;
  private long answeredUpTo = -1;

  public ExtendedPeer(
      SwarmContext swarm, PeerConnection connection, PeerListener listener, int version) {
    super(swarm, connection, listener);
    this.version = version;
    seed = Election.seedOf(connection.peerId());
    heardAt = since();
  }

  /** What it wants, and what it has been told of that. */
  public PeerWants wants() {
    return wants;
  }

  /** Whether it acknowledges the bytes that this node sends. In version 1 a seeder's are not. */
  public boolean acknowledges() {
    return version >= 2 || !swarm.isSeeder();
  }

  @Override
  public boolean speaksReceipts() {
    return version >= 2;
  }

  public boolean checksSignatures() {
    return status.checksSignatures();
  }

  /** Whether it has replied to all that it had been told by some time. */
  public boolean hasAnswered(long time) {
    return answeredUpTo >= time;
  }

  @Override
  public long roundTrip() {
    return roundTrip;
  }

  @Override
  public boolean isSeeder() {
    return status.seeder();
  }

  @Override
  public boolean gives() {
    return status.uploads();
  }

  @Override
  public boolean wants(long number) {
    return wants.includes(number);
  }

  @Override
  public boolean isSource(long now) {
    boolean refuses = (busy || refusals > 2) && now - refusingSince > LONGEST_REFUSAL;
    return super.isSource(now)
        && !refuses
        && Election.carries(declaredRate(), swarm.streamRate(), isSeeder());
  }

  @Override
  public boolean standsFor(long number) {
    return missedElections < MISSES_TO_LOSE_RANK && wants.includes(number);
  }

  @Override
  public long seed() {
    return seed;
  }

  @Override
  public long declaredRate() {
    return status.bytesPerSecond();
  }

  @Override
  public long position() {
    return wants.position();
  }

  @Override
  public int degree() {
    return status.peers();
  }

  @Override
  public boolean isReliable(long now) {
    return super.isReliable(now) && now - Math.max(waitingSince, heardAt) < UNRESPONSIVE_AFTER;
  }

  @Override
  public boolean canBeAsked(long now) {
    return !busy && window().needsTopUp() && isReliable(now);
  }

  /** It outranked this node for a segment, and did not fetch it. */
  public void onMissedElection() {
    missedElections++;
  }

  /** Adds a frame to the message that leaves once the loop has nothing more pressing. */
  public void say(Frame frame) {
    // At worst the frame has a message to itself, which counts too.
    said.add(2, swarm.now());
    writeAck();
    writer.write(frame);
    if (writer.size() >= FLUSH_AT) {
      connection.send(writer.take());
    } else {
      flushSoon();
    }
  }

  /** Says a frame that makes the peer read its store, unless that would pass its rate limit. */
  public boolean sayCostly(Frame frame) {
    boolean hasRoom = said.hasRoomForCostly(swarm.now());
    if (hasRoom) {
      said.add(MessageRate.COSTLY, swarm.now());
      say(frame);
    }
    return hasRoom;
  }

  /** Whether the list of wants that it last got from this node is out of date. */
  public boolean hasStaleWants() {
    return hasStaleWants;
  }

  public void markWantsStale() {
    hasStaleWants = true;
  }

  /** Sends this node's wants, followed by a ping if the answer is awaited. */
  public void sayWants(Frame.Wants list, boolean awaitAnswer) {
    // A very fast download would pass the peer's limit on messages, so its lists are merged.
    hasStaleWants = !said.hasRoom(swarm.now());
    boolean pings = awaitAnswer || owedPing;
    owedPing = hasStaleWants && pings;
    if (gives() && !hasStaleWants) {
      say(list);
      if (pings) {
        ping();
      }
    }
  }

  @Override
  public void cancel(long number, long pieces) {
    say(new Frame.Cancel(number, pieces));
  }

  @Override
  public int send(long number, int size, int offset, SegmentBytes rest, int limit) {
    listener.beforeMessage(this);
    int room = swarm.node().settings().webRtcMaxMessageSize() - FrameWriter.DATA_HEADER;
    int length = Math.min(rest.size(), Math.min(limit, room - writer.size()));
    writer.write(new Frame.Data(number, size, offset, rest.slice(0, length).buffers()));
    connection.send(writer.take());
    onUploaded(length, offset + length == size);
    return length;
  }

  @Override
  public void forget() {
    wants.clear();
  }

  @Override
  void tick(long now) {
    super.tick(now);
    if (now - refusingSince > REFUSALS_COUNT_FOR) {
      refusingSince = busy ? now : NEVER;
      refusals = 0;
    }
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
  void read(List<ByteBuffer> parts) throws WireException {
    heardAt = swarm.now();
    FrameReader reader = new FrameReader(parts);
    for (Frame frame = reader.next(); frame != null; frame = reader.next()) {
      if (takeNote(frame)) {
        listener.onFrame(this, frame);
      }
      if (connection.isClosed()) {
        return;
      }
      count(1);
    }
  }

  /** Notes what a frame says of the link, and tells whether the swarm should hear it too. */
  private boolean takeNote(Frame frame) throws WireException {
    if (frame instanceof Frame.Have have) {
      checkSize(have.size());
      wants.onHave(have.number(), have.pieces());
      missedElections = have.fetching() ? 0 : missedElections;
    } else if (frame instanceof Frame.Data data) {
      checkSize(data.size());
      refusingSince = NEVER;
      refusals = 0;
      if (version >= 2 || !isSeeder()) {
        owedAck = true;
        flushSoon();
      }
    } else if (frame instanceof Frame.Refuse) {
      busy = true;
      refusals++;
      refusingSince = Math.min(refusingSince, heardAt);
    } else if (frame instanceof Frame.Ready) {
      busy = false;
      return false;
    } else if (frame instanceof Frame.Ping ping) {
      say(new Frame.Pong(ping.token()));
      return false;
    } else if (frame instanceof Frame.Pong pong) {
      return onPong(pong.token());
    } else if (frame instanceof Frame.Status next) {
      Frame.Status last = status;
      status = next;
      if (last.bytesPerSecond() < 0 || last.uploads() != next.uploads()) {
        listener.onStatus(this, last.bytesPerSecond() < 0);
      }
      return false;
    } else if (frame instanceof Frame.Receipt receipt) {
      checkSize(receipt.size());
      if (receipt.own() && receipt.firstHand()) {
        trust().onImported(receipt.number());
      }
    } else if (frame instanceof Frame.Signed signed) {
      checkSize(signed.size());
    } else if (frame instanceof Frame.Probe || frame instanceof Frame.Reset) {
      count(MessageRate.COSTLY);
    }
    return true;
  }

  private void ping() {
    pingedAt = swarm.now();
    waitingSince = Math.min(waitingSince, pingedAt);
    say(new Frame.Ping(pingedAt));
  }

  private boolean onPong(long token) {
    if (token <= answeredUpTo || token > pingedAt) {
      return false;
    }
    long sample = heardAt - token;
    // Queues only ever add to it, so falls are followed at once and rises slowly.
    boolean replaces = answeredUpTo < 0 || sample < roundTrip;
    roundTrip = replaces ? sample : roundTrip + (sample - roundTrip) / 8;
    answeredUpTo = token;
    waitingSince = token == pingedAt ? NEVER : pingedAt;
    return true;
  }

  private void flushSoon() {
    if (!flushing) {
      flushing = true;
      swarm.loop().execute(flush);
    }
  }

  /** An acknowledgement goes before any request, for which it makes room. */
  private void writeAck() {
    if (owedAck) {
      owedAck = false;
      writer.write(new Frame.Ack(downloaded()));
    }
  }

  private void flush() {
    writeAck();
    if (writer.size() > 0) {
      listener.beforeMessage(this);
      connection.send(writer.take());
    }
    flushing = false;
  }
}
