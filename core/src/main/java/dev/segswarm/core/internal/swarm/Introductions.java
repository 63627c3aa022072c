package dev.segswarm.core.internal.swarm;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.internal.PeerIds;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.discovery.PeerConnection;
import dev.segswarm.core.internal.peer.ExtendedPeer;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.peer.PeerListener;
import dev.segswarm.core.internal.peer.StockPeer;
import dev.segswarm.transport.internal.wire.Frame;
import dev.segswarm.transport.internal.wire.Hello;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns open links into neighbours, and tells segswarm peers what kind of node this is. */
final class Introductions {
  private static final long GREETING_TIMEOUT = 10 * SECOND;

  /** Every change of status may reorder elections, so drift is reported no more often. */
  private static final long DECLARE_EVERY = 5 * SECOND;

  /** Elections make no difference between uplinks above this many streams. */
  private static final int MOST_STREAMS = 8;

  private final SwarmParts parts;
  private final SwarmContext swarm;
  private final Neighbours neighbours;
  private final PeerListener listener;
  private final Map<PeerConnection, Long> greeted = new LinkedHashMap<>();
  private Frame.@Nullable Status declared;
  private long declaredAt;

  Introductions(SwarmParts parts, PeerListener listener) {
    this.parts = parts;
    this.swarm = parts.context();
    this.neighbours = parts.neighbours();
    this.listener = listener;
  }

  /** How many links are open whose peers have yet to say what they speak. */
  int pending() {
    return greeted.size();
  }

  /** Whether a peer is connected that has yet to say what it has. */
  boolean areUnderWay(long now) {
    return pending() > 0 || neighbours.stock().stream().anyMatch(peer -> !peer.hasAnnounced(now));
  }

  void onOpen(PeerConnection connection) {
    boolean capable = swarm.node().settings().scheduling() == Scheduling.DEADLINE;
    if (capable && PeerIds.isSegswarm(connection.peerId())) {
      greeted.put(connection, swarm.now());
      connection.handle(parts -> onGreeting(connection, parts));
      connection.send(Hello.OURS.encode());
    } else {
      addStock(connection);
    }
  }

  void onClosed(PeerConnection connection) {
    greeted.remove(connection);
    for (Peer peer : neighbours.all()) {
      if (peer.connection() == connection) {
        neighbours.remove(peer);
        parts.forget(peer);
        if (!neighbours.hasLinkTo(peer.id())) {
          parts.tracks().emit(new LoaderEvent.PeerClose(peer.id()));
        }
      }
    }
    swarm.wake();
  }

  /** What peers were last told of this node. Elections go by it, so that all see the same ranks. */
  Frame.Status declared() {
    if (declared == null) {
      declared = status(currentRate());
    }
    return declared;
  }

  /** Tells peers of a change in what this node is, and now and then of one in what it can do. */
  void declare(long now) {
    Frame.Status last = declared();
    Frame.Status next = status(currentRate());
    double ratio = (next.bytesPerSecond() + 1.0) / (last.bytesPerSecond() + 1.0);
    boolean drifted = ratio > 1.4 || ratio < 0.7 || Math.abs(next.peers() - last.peers()) > 1;
    if (next.uploads() != last.uploads() || (drifted && now - declaredAt > DECLARE_EVERY)) {
      declared = next;
      declaredAt = now;
      neighbours.extended().forEach(peer -> peer.say(next));
    }
  }

  void tick(long now) {
    for (Map.Entry<PeerConnection, Long> waiting : List.copyOf(greeted.entrySet())) {
      if (now - waiting.getValue() > GREETING_TIMEOUT) {
        waiting.getKey().close();
      }
    }
    declare(now);
  }

  /** A segswarm peer's first message shows what the link will speak. */
  private void onGreeting(PeerConnection connection, List<ByteBuffer> message) {
    greeted.remove(connection);
    Hello hello = Hello.from(message);
    if (hello == null || !hello.meets(Hello.OURS)) {
      addStock(connection).onMessage(message);
      return;
    }
    ExtendedPeer peer =
        new ExtendedPeer(
            swarm, connection, listener, Math.min(hello.highest(), Hello.OURS.highest()));
    add(peer);
    peer.say(status(declared().bytesPerSecond()));
    parts.interest().introduce(peer);
  }

  private StockPeer addStock(PeerConnection connection) {
    StockPeer peer = new StockPeer(swarm, connection, listener);
    add(peer);
    parts.adverts().announceTo(peer);
    return peer;
  }

  private void add(Peer peer) {
    if (!neighbours.hasLinkTo(peer.id())) {
      parts.tracks().emit(new LoaderEvent.PeerConnect(peer.id(), peer.connection().address()));
    }
    neighbours.add(peer);
    peer.connection().handle(peer);
    swarm.wake();
  }

  private long currentRate() {
    return (long)
        Math.min(parts.uplink().rate(swarm.isSeeder()), MOST_STREAMS * swarm.streamRate());
  }

  private Frame.Status status(long rate) {
    boolean checks = swarm.trustedKey().isPresent();
    return new Frame.Status(swarm.gives(), swarm.isSeeder(), checks, rate, neighbours.all().size());
  }
}
