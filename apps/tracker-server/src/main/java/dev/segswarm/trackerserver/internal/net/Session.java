package dev.segswarm.trackerserver.internal.net;

import dev.segswarm.trackerserver.internal.protocol.Slice;
import dev.segswarm.trackerserver.internal.swarm.Client;
import dev.segswarm.trackerserver.internal.swarm.Counter;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundBuffer;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One open WebSocket. What it is sent collects in one buffer until the batch ends. */
final class Session extends Client implements FrameReader.Listener {
  static final int GOING_AWAY = 1001;

  /** What may wait for a client beyond the system's own send buffer. */
  static final int MAX_BACKLOG_BYTES = 1 << 20;

  /**
   * Beyond this backlog, what other peers send is dropped, or they could have a client on a slow
   * link cut off. It is well below the most, which leaves room for the tracker's own replies.
   */
  private static final int CONGESTED_BYTES = MAX_BACKLOG_BYTES / 4;

  /** A client that takes no relayed message during so many sweeps has stopped reading. */
  private static final int MOST_CONGESTED_SWEEPS = 2;

  /** A client may save up this many seconds of its message rate, to rejoin all its swarms. */
  static final int BURST_SECONDS = 10;

  private static final Logger LOG = LoggerFactory.getLogger(Session.class);
  private static final int NORMAL = 1000;
  private static final int POLICY_VIOLATION = 1008;
  private static final Slice EMPTY = Slice.of(new byte[0]);

  private final Sessions sessions;
  private final Channel channel;
  private final FrameReader frames;
  private @Nullable ByteBuf unsent;
  private @Nullable Probe probe;
  private boolean open = true;
  private boolean pinged;
  private long heardAtMillis;
  private double allowance;
  private int backlogBytes;
  private int congestedSweeps;
  private long heldBytes;

  private record Probe(List<Consumer<Boolean>> waiting, Future<?> timeout) {}

  Session(Sessions sessions, Channel channel, byte[] address) {
    super(address);
    this.sessions = sessions;
    this.channel = channel;
    frames = new FrameReader(sessions.readBuffer(), this);
    heardAtMillis = Sessions.clockMillis();
    allowance = (double) sessions.limits().messagesPerSecond() * BURST_SECONDS;
  }

  ChannelHandler[] handlers() {
    return new ChannelHandler[] {new Inbound(), frames, new Ending()};
  }

  long heldBytes() {
    return heldBytes;
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void send(Slice message) {
    queue(FrameReader.TEXT, message);
  }

  @Override
  public boolean relay(Slice message) {
    if (backlogBytes > 0) {
      measureBacklog();
    }
    if (backlogBytes + (unsent == null ? 0 : unsent.readableBytes()) > CONGESTED_BYTES) {
      return false;
    }
    congestedSweeps = 0;
    send(message);
    return true;
  }

  @Override
  public void allow(int messages) {
    allowance += messages;
  }

  @Override
  public void hold(int bytes) {
    if (open && bytes != 0) {
      heldBytes += bytes;
      sessions.hold(bytes);
    }
  }

  @Override
  public void probe(Consumer<Boolean> alive) {
    if (probe == null) {
      queue(FrameReader.PING, EMPTY);
      Future<?> timeout =
          channel
              .eventLoop()
              .schedule(
                  () -> drop("its peer id was claimed and it did not answer a ping"),
                  sessions.timing().probe().toMillis(),
                  TimeUnit.MILLISECONDS);
      probe = new Probe(new ArrayList<>(), timeout);
    }
    probe.waiting().add(alive);
  }

  @Override
  public boolean onFrame(int opcode, Slice payload) {
    if (!withinRate()) {
      int limit = sessions.limits().messagesPerSecond();
      onViolation(POLICY_VIOLATION, "over the limit of " + limit + " messages a second");
    } else if (opcode == FrameReader.CLOSE) {
      close(NORMAL, "");
    } else {
      pinged = false;
      endProbe(true);
      if (opcode == FrameReader.TEXT) {
        sessions.tracker().onMessage(this, payload);
      } else if (opcode == FrameReader.PING) {
        queue(FrameReader.PONG, payload);
      }
    }
    return open;
  }

  /** Browsers hide a close frame's reason from most code, so a refusal carries it too. */
  @Override
  public void onViolation(int closeCode, String reason) {
    countDrop(reason);
    sessions.sender().refuse(this, null, reason);
    close(closeCode, reason);
  }

  /** Pings a silent client, and drops one that stays silent. */
  void checkAlive(long now) {
    measureBacklog();
    long silence = now - heardAtMillis;
    congestedSweeps = backlogBytes > CONGESTED_BYTES ? congestedSweeps + 1 : 0;
    if (congestedSweeps > MOST_CONGESTED_SWEEPS) {
      drop("it stopped reading");
    } else if (pinged && silence >= sessions.timing().dead().toMillis()) {
      drop("it did not answer a ping");
    } else if (!pinged && silence >= sessions.timing().idle().toMillis()) {
      pinged = true;
      // After a long pause of this process, the client must still get its time to answer.
      heardAtMillis = now - sessions.timing().idle().toMillis();
      queue(FrameReader.PING, EMPTY);
    }
  }

  void flush() {
    ByteBuf bytes = unsent;
    if (bytes != null) {
      unsent = null;
      channel.writeAndFlush(bytes, channel.voidPromise());
      measureBacklog();
      if (backlogBytes > MAX_BACKLOG_BYTES) {
        drop("it stopped reading");
      }
    }
  }

  /** Sends a close frame, and gives the client a moment to read it. */
  void close(int code, String reason) {
    if (open) {
      byte[] text = reason.getBytes(StandardCharsets.US_ASCII);
      byte[] payload =
          ByteBuffer.allocate(2 + text.length).putShort((short) code).put(text).array();
      queue(FrameReader.CLOSE, Slice.of(payload));
      flush();
      boolean backlogged = backlogBytes > 0;
      end();
      if (code == NORMAL || backlogged) {
        abort();
      } else {
        // Closing with unread input resets the connection, which can destroy the reason in transit.
        sessions.lobby().linger(channel);
      }
    }
  }

  void drop(String reason) {
    if (open) {
      countDrop(reason);
      end();
      abort();
    }
  }

  /** Closes beneath TLS, which would first wait for the backlog to drain. */
  private void abort() {
    channel.unsafe().close(channel.voidPromise());
  }

  private void countDrop(String reason) {
    LOG.debug("Dropped {}: {}", channel.remoteAddress(), reason);
    sessions.sender().counters().add(Counter.DROPPED_CONNECTIONS);
  }

  private void end() {
    if (open) {
      open = false;
      if (unsent != null) {
        unsent.release();
        unsent = null;
      }
      sessions.remove(this);
      endProbe(false);
    }
  }

  private void endProbe(boolean alive) {
    Probe ended = probe;
    if (ended != null) {
      probe = null;
      ended.timeout().cancel(false);
      ended.waiting().forEach(waiter -> waiter.accept(alive));
    }
  }

  private boolean withinRate() {
    long now = Sessions.clockMillis();
    double rate = sessions.limits().messagesPerSecond();
    allowance = Math.min(rate * BURST_SECONDS, allowance + (now - heardAtMillis) * rate / 1000) - 1;
    heardAtMillis = now;
    return allowance >= 0;
  }

  private void measureBacklog() {
    ChannelOutboundBuffer waiting = channel.unsafe().outboundBuffer();
    int bytes = waiting == null ? 0 : (int) waiting.totalPendingWriteBytes();
    hold(bytes - backlogBytes);
    backlogBytes = bytes;
  }

  private void queue(int opcode, Slice payload) {
    if (!open) {
      return;
    }
    int length = payload.length();
    ByteBuf out = unsent;
    if (out == null) {
      out = channel.alloc().ioBuffer(Math.max(1024, length + 10));
      unsent = out;
      sessions.flushLater(this);
    }
    int first = 0x80 | opcode;
    if (length < 126) {
      out.writeShort(first << 8 | length);
    } else if (length <= 0xFFFF) {
      out.writeInt(first << 24 | 126 << 16 | length);
    } else {
      out.writeShort(first << 8 | 127).writeLong(length);
    }
    out.writeBytes(payload.bytes(), payload.from(), length);
    sessions.queued(length);
  }

  /** Stands before the frame reader, and counts what that keeps. */
  private final class Inbound extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      int before = frames.heldBytes();
      context.fireChannelRead(message);
      hold(frames.heldBytes() - before);
      sessions.keepWithinMemory();
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {}
  }

  /** Stands behind it, where its failures arrive too. */
  private final class Ending extends ChannelInboundHandlerAdapter {
    @Override
    public void channelInactive(ChannelHandlerContext context) {
      end();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      sessions.failures().onChannelFailure(channel, cause);
    }
  }
}
