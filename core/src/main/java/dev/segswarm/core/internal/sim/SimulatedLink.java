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
  private long delay;

  /** Of the messages to this end. */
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
    if (!open || closed || severed || other == null) {
      return;
    }
    int size = 0;
    for (int i = 0; i < given.size(); i++) {
      size += given.get(i).remaining();
    }
    List<ByteBuffer> parts = host.conduct.apply(given, size);
    if (parts.isEmpty()) {
      return;
    }
    Message message = new Message(other, parts, size);
    if (size <= PACKET && waiting.isEmpty()) {
      message.earliest = host.sendSmall(size) + delay;
      write(other, message);
    } else {
      waiting.add(message);
      buffered += size;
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
    waiting.clear();
    host.links.remove(this);
    shard.write(host.network.hub, () -> host.network.described.remove(description));
    SimulatedLink other = remote;
    remote = null;
    if (other != null && !severed) {
      long heardAt = loop.nanoTime() + delay;
      write(
          other,
          () -> other.endAt(Math.max(other.lastArrival, heardAt), "the peer closed the link"));
    }
  }

  /** Nothing passes any more, and both ends find that out in their own time. */
  void sever() {
    SimulatedLink other = remote;
    for (SimulatedLink end : other == null ? List.of(this) : List.of(this, other)) {
      end.severed = true;
      end.waiting.clear();
      end.endAt(loop.nanoTime() + SILENCE, "the peer fell silent");
    }
  }

  /** The size of the message whose turn is next, or -1. */
  int nextSize() {
    return waiting.isEmpty() ? -1 : waiting.getFirst().size;
  }

  /** The next message has left the host. Says whether another waits. */
  boolean depart(long begunAt) {
    Message message = waiting.poll();
    if (message == null) {
      return false;
    }
    message.beginsAt = begunAt + delay;
    message.earliest = loop.nanoTime() + delay;
    write(message.to, message);
    boolean wasFull = buffered > LOW_WATER;
    buffered -= message.size;
    if (wasFull && buffered <= LOW_WATER) {
      listener.onDrained();
    }
    return !waiting.isEmpty();
  }

  private void join(SimulatedLink other, long oneWay, long opensAt) {
    if (closed) {
      write(other, () -> other.severed = true);
      return;
    }
    remote = other;
    delay = oneWay;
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

  private void endAt(long time, String reason) {
    loop.schedule(
        time - loop.nanoTime(),
        () -> {
          if (!closed) {
            listener.onClosed(reason);
          }
        });
  }

  /** It runs twice at the receiver: as a letter, to take its place in line, and when it arrives. */
  private static final class Message implements Runnable {
    final SimulatedLink to;
    final List<ByteBuffer> parts;
    final int size;

    /** When its first byte reaches the downlink, or -1 if it is too small to wait there. */
    long beginsAt = -1;

    long earliest;
    private boolean inLine;

    Message(SimulatedLink to, List<ByteBuffer> parts, int size) {
      this.to = to;
      this.parts = parts;
      this.size = size;
    }

    @Override
    public void run() {
      if (!inLine) {
        inLine = true;
        long received = beginsAt < 0 ? 0 : to.host.receive(beginsAt, size + Host.HEADERS);
        to.lastArrival = Math.max(to.lastArrival, Math.max(earliest, received));
        to.shard.at(to.lastArrival, this);
      } else if (!to.closed && !to.severed) {
        to.listener.onMessage(parts);
      }
    }
  }
}
