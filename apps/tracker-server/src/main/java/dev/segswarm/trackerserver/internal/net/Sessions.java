package dev.segswarm.trackerserver.internal.net;

import dev.segswarm.trackerserver.internal.swarm.Client;
import dev.segswarm.trackerserver.internal.swarm.Limits;
import dev.segswarm.trackerserver.internal.swarm.MessageSender;
import dev.segswarm.trackerserver.internal.swarm.Tracker;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All open WebSockets, and the limits that apply to them together. */
public final class Sessions {
  /** Holds an announce with twenty offers, so that one read takes it whole. */
  public static final int READ_BYTES = 32 * 1024;

  /** For all unfinished messages, waiting announces and backlogs together. */
  private static final long MAX_HELD_BYTES =
      Math.min(256L << 20, Runtime.getRuntime().maxMemory() / 4);

  private static final int MAX_BATCH_BYTES = 1 << 20;

  private final Tracker tracker;
  private final MessageSender sender;
  private final Limits limits;
  private final SocketTiming timing;
  private final Batches batches;
  private final Failures failures;
  private final Lobby lobby = new Lobby();
  private final Set<Session> open = new HashSet<>();
  private final Map<Object, Integer> countByAddress = new HashMap<>();
  private final Queue<Session> unflushed = new ArrayDeque<>();
  private final byte[] readBuffer;
  private long heldBytes;
  private long batchBytes;

  public Sessions(
      Tracker tracker,
      MessageSender sender,
      Limits limits,
      SocketTiming timing,
      Batches batches,
      Failures failures) {
    this.tracker = tracker;
    this.sender = sender;
    this.limits = limits;
    readBuffer = new byte[limits.messageBytes()];
    this.timing = timing;
    this.batches = batches;
    this.failures = failures;
    batches.onFinish(this::flush);
  }

  /** Milliseconds on the monotonic clock. */
  public static long clockMillis() {
    return System.nanoTime() / 1_000_000;
  }

  public int count() {
    return open.size();
  }

  /** Drops dead sockets, and peers that have not announced for so long. */
  public void sweep(Duration peerTimeout) {
    long now = clockMillis();
    for (Session session : List.copyOf(open)) {
      tracker.expire(session, now - peerTimeout.toMillis());
      session.checkAlive(now);
    }
  }

  /** Says goodbye to every client, and returns the connections that are still closing. */
  public List<Channel> closeAll() {
    lobby.channels().forEach(Channel::close);
    List.copyOf(open).forEach(each -> each.close(Session.GOING_AWAY, "the tracker is stopping"));
    return lobby.channels();
  }

  /** The limit that keeps a new client out, if any. */
  @Nullable String refusalFor(byte[] address) {
    if (open.size() >= limits.connections()) {
      return "this tracker is at its limit of " + limits.connections() + " connections";
    }
    if (countByAddress.getOrDefault(Client.keyOf(address), 0) >= limits.connectionsPerAddress()) {
      return "this address is at the limit of " + limits.connectionsPerAddress() + " connections";
    }
    return null;
  }

  /** Returns the handlers that read the new session's frames. */
  ChannelHandler[] admit(Channel channel, byte[] address, Consumer<Client> onOpen) {
    var session = new Session(this, channel, address);
    lobby.leave(channel);
    open.add(session);
    countByAddress.merge(session.addressKey(), 1, Integer::sum);
    onOpen.accept(session);
    return session.handlers();
  }

  void remove(Session session) {
    open.remove(session);
    countByAddress.computeIfPresent(session.addressKey(), (key, n) -> n == 1 ? null : n - 1);
    heldBytes -= session.heldBytes();
    tracker.onDisconnect(session);
  }

  /** Holds each message while it is handled. */
  byte[] readBuffer() {
    return readBuffer;
  }

  void flushLater(Session session) {
    unflushed.add(session);
    batches.begin();
  }

  void queued(int bytes) {
    batchBytes += bytes;
  }

  void hold(int bytes) {
    heldBytes += bytes;
  }

  /** May drop sessions, so it is called only between messages. */
  void keepWithinMemory() {
    if (batchBytes > MAX_BATCH_BYTES || heldBytes > MAX_HELD_BYTES) {
      flush();
    }
  }

  private void flush() {
    for (Session session = unflushed.poll(); session != null; session = unflushed.poll()) {
      session.flush();
    }
    batchBytes = 0;
    if (heldBytes > MAX_HELD_BYTES) {
      shed();
    }
  }

  /** The largest holders go first, so that a flood costs the flooders. */
  private void shed() {
    var largestFirst = Comparator.comparingLong(Session::heldBytes).reversed();
    for (Session session : open.stream().sorted(largestFirst).toList()) {
      if (heldBytes <= MAX_HELD_BYTES / 2) {
        return;
      }
      session.drop("the tracker is short of memory, and it held the most");
    }
  }

  Tracker tracker() {
    return tracker;
  }

  MessageSender sender() {
    return sender;
  }

  Limits limits() {
    return limits;
  }

  SocketTiming timing() {
    return timing;
  }

  Failures failures() {
    return failures;
  }

  Lobby lobby() {
    return lobby;
  }
}
