package dev.segswarm.core.internal.sim;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.transport.internal.link.Link;
import dev.segswarm.transport.internal.link.LinkListener;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One end of a reliable, ordered channel between two hosts. */
final class SimulatedLink implements Link {
  /** A message up to this size is one packet, and does not wait for other links' turns. */
  private static final int PACKET = 1200;

  /** ICE, DTLS, SCTP and the channel's own handshake. */
  private static final int SETUP_ROUND_TRIPS = 5;

  private static final long SETUP_WORK = 100 * MILLI;

  /** How long WebRTC takes to give up on a silent peer. */
  private static final long SILENCE = 10 * SECOND;

  private final Host host;
  private final Shard shard;
  private final VirtualLoop loop;
  private final LinkListener listener;
  private final String description;
  private final @Nullable String answers;
  private final ArrayDeque<Message> waiting = new ArrayDeque<>(2);
  private final Cancellable gathering;
  private @Nullable SimulatedLink remote;
  private @Nullable PacketLoss loss;
  private long delay;

  /** When the last message to this end arrives. No later one may overtake it. */
  private long lastArrival;

  private long buffered;
  private boolean open;
  private boolean severed;
  private boolean closed;

  SimulatedLink(Host host, LinkListener listener, @Nullable String answers) {
    this.host = host;
    this.shard = host.shard;
    this.loop = host.loop;
    this.listener = listener;
    this.answers = answers;
    this.description = "a=candidate:" + host.id + "." + host.descriptions++;
    host.links.add(this);
    host.mostLinks = Math.max(host.mostLinks, host.links.size());
    shard.write(host.network.hub, () -> host.network.described.put(description, this));
    // Gathering takes one round trip, to a STUN server.
    gathering =
        loop.schedule(
            host.network.roundTripToTracker(host.id), () -> listener.onDescription(description));
  }

  @Override
  public void accept(String answerSdp) {
    if (!answerSdp.startsWith("a=candidate:")) {
      endAt(loop.nanoTime(), "the answer is no session description");
      return;
    }
    SimulatedLink other = host.network.described.get(answerSdp);
    if (other == null
        || !description.equals(other.answers)
        || !host.network.canMeet(host, other.host)) {
      return;
    }
    long roundTrip = host.network.roundTrip(host, other.host);
    long opensAt = loop.nanoTime() + SETUP_WORK + SETUP_ROUND_TRIPS * roundTrip;
    join(other, roundTrip / 2, opensAt);
    write(other, () -> other.join(this, roundTrip / 2, opensAt));
  }

  @Override
  public void send(List<ByteBuffer> given) {
    SimulatedLink other = remote;
    int size = 0;
    for (int i = 0; i < given.size(); i++) {
      size += given.get(i).remaining();
    }
    if (!open || closed || severed || other == null) {
      host.unsentBytes += size;
      return;
    }
    List<ByteBuffer> parts = host.conduct.apply(given, size, host.corruption, host.random);
    if (parts.isEmpty()) {
      return;
    }
    Message message = new Message(other, parts, size, size <= PACKET && waiting.isEmpty());
    if (message.skipsTurns) {
      transmit(message, loop.nanoTime(), host.sendSmall(size));
    } else {
      waiting.add(message);
      buffered += size;
      host.waitingBytes += size + Host.HEADERS;
      if (waiting.size() == 1) {
        host.queue(this);
      }
    }
  }

  @Override
  public long buffered() {
    return buffered;
  }

  @Override
  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    gathering.cancel();
    dropWaiting();
    host.links.remove(this);
    shard.write(host.network.hub, () -> host.network.described.remove(description));
    SimulatedLink other = remote;
    remote = null;
    if (other != null && !severed) {
      long sentAt = Math.max(loop.nanoTime(), loss == null ? 0 : loss.freeAt());
      long heardAt = sentAt + delay;
      writeAt(
          sentAt,
          other,
          () -> other.endAt(Math.max(other.lastArrival, heardAt), "the peer closed the link"));
    }
  }

  /** Cuts the link. Both ends notice only when they time out. */
  void sever() {
    SimulatedLink other = remote;
    for (SimulatedLink end : other == null ? List.of(this) : List.of(this, other)) {
      end.severed = true;
      end.dropWaiting();
      end.endAt(loop.nanoTime() + SILENCE, "the peer fell silent");
    }
  }

  boolean hasWaiting() {
    return !waiting.isEmpty();
  }

  /** The next message begins to leave the host. Gives its size. */
  int beginNext() {
    Message message = waiting.getFirst();
    message.leaving = true;
    host.waitingBytes -= message.size + Host.HEADERS;
    return message.size;
  }

  /** The next message has left the host. Says whether another waits. */
  boolean depart(long begunAt) {
    Message message = waiting.poll();
    if (message == null) {
      return false;
    }
    transmit(message, begunAt, loop.nanoTime());
    boolean wasFull = buffered > LOW_WATER;
    buffered -= message.size;
    if (wasFull && buffered <= LOW_WATER) {
      listener.onDrained();
    }
    return !waiting.isEmpty();
  }

  /** Puts a message on its way that leaves the host between two times. */
  private void transmit(Message message, long begunAt, long leftAt) {
    long throughAt = leftAt;
    if (loss != null) {
      throughAt = loss.occupy(message.size, begunAt, leftAt);
      message.retransmission = loss.drawRetransmission(message.size);
    }
    message.earliest = throughAt + delay;
    message.beginsAt = message.earliest - (leftAt - begunAt);
    writeAt(throughAt, message.to, message);
  }

  private void deliver(List<ByteBuffer> message) {
    List<ByteBuffer> parts =
        host.conduct == Conduct.REFUSING ? Refusals.intercept(message, this, loop) : message;
    if (!parts.isEmpty()) {
      listener.onMessage(parts);
    }
  }

  private void dropWaiting() {
    for (Message message : waiting) {
      host.waitingBytes -= message.leaving ? 0 : message.size + Host.HEADERS;
      host.unsentBytes += message.leaving ? 0 : message.size;
    }
    waiting.clear();
  }

  private void join(SimulatedLink other, long oneWay, long opensAt) {
    if (closed) {
      write(other, () -> other.severed = true);
      return;
    }
    remote = other;
    delay = oneWay;
    double lossRate = host.network.conditions.impairments().loss();
    loss = lossRate == 0 ? null : new PacketLoss(lossRate, 2 * oneWay, host.random);
    lastArrival = opensAt;
    severed |= !host.isOnline() || !other.host.isOnline();
    loop.schedule(
        opensAt - loop.nanoTime(),
        () -> {
          open = !closed && !severed;
          if (open) {
            listener.onOpen("host-" + other.host.id);
          }
        });
  }

  private void write(SimulatedLink to, Runnable letter) {
    shard.write(to.shard, letter);
  }

  /**
   * A lossy link holds a message back until it is through. Otherwise it would reserve the other
   * host's downlink ahead of messages that get there first.
   */
  private void writeAt(long throughAt, SimulatedLink to, Runnable letter) {
    if (loss == null) {
      write(to, letter);
    } else {
      loop.runAt(throughAt, () -> write(to, letter));
    }
  }

  private void endAt(long time, String reason) {
    loop.schedule(
        time - loop.nanoTime(),
        () -> {
          if (!closed) {
            listener.onClosed(reason);
          }
        });
  }

  /** Runs twice at the receiver: first to work out when it arrives, and then at that time. */
  private static final class Message implements Runnable {
    final SimulatedLink to;
    final List<ByteBuffer> parts;
    final int size;

    /** A single packet with nothing ahead of it on its link waits for no other link. */
    final boolean skipsTurns;

    /** When its first byte reaches the downlink. */
    long beginsAt;

    /** When it would arrive if the downlink were free and no packet were lost. */
    long earliest;

    long retransmission;
    boolean leaving;
    private boolean scheduled;

    Message(SimulatedLink to, List<ByteBuffer> parts, int size, boolean skipsTurns) {
      this.to = to;
      this.parts = parts;
      this.size = size;
      this.skipsTurns = skipsTurns;
    }

    @Override
    public void run() {
      if (!scheduled) {
        scheduled = true;
        long received = skipsTurns ? 0 : to.host.receive(beginsAt, size + Host.HEADERS);
        to.lastArrival = Math.max(to.lastArrival, Math.max(earliest, received) + retransmission);
        to.loop.runAt(to.lastArrival, this);
      } else if (!to.closed && !to.severed) {
        to.deliver(parts);
      }
    }
  }
}
