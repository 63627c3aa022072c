package dev.segswarm.core.internal.sim;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A tracker that hands each offer to a peer chosen at random, as the stock one does. */
public final class SimulatedTracker {
  private static final Duration INTERVAL = Duration.ofMinutes(2);
  private static final long RECONNECT = 3 * SECOND;

  /** How long a peer that vanished is still counted, and still sent offers. */
  private static final long DEAD_SOCKET = 60 * SECOND;

  // Simulated descriptions are short tokens, so signalling is counted at the usual sizes on a real
  // socket: a message's JSON with its ids and framing, and a description with a few candidates.
  private static final int MESSAGE_BYTES = 200;
  private static final int DESCRIPTION_BYTES = 800;

  /** The offers in all announces that have arrived, answered or not. */
  public long offers;

  public long announces;

  /** Each completes a handshake. */
  public long answers;

  /** An estimate of the bytes that have arrived. */
  public long bytesReceived;

  /** An estimate of the bytes that have been sent. */
  public long bytesSent;

  private Consumer<TrackerRequest> observer = request -> {};

  private final Shard hub;
  private final SplittableRandom random;
  private final Map<String, List<Socket>> swarms = new HashMap<>();
  private final Map<String, Socket> byPeerId = new HashMap<>();
  private final Set<Socket> sockets = new LinkedHashSet<>();
  private @Nullable String refusal;
  private boolean up = true;

  SimulatedTracker(Shard hub, SplittableRandom random) {
    this.hub = hub;
    this.random = random;
  }

  /** Stops the tracker, which forgets everything, or starts it again. */
  public void setUp(boolean next) {
    up = next;
    if (!next) {
      List.copyOf(sockets).forEach(socket -> socket.disconnect(0));
    }
  }

  /** Refuses every announce for a reason, or with null accepts them again. */
  public void refuse(@Nullable String reason) {
    refusal = reason;
  }

  /** Shows every request that arrives to an observer. */
  public void observe(Consumer<TrackerRequest> next) {
    observer = next;
  }

  /** The sockets that nodes have opened and not closed. */
  public int sockets() {
    return sockets.size();
  }

  TrackerConnector connectorFor(Host host) {
    List<Socket> own = new ArrayList<>();
    return new TrackerConnector() {
      @Override
      public TrackerSocket connect(URI url, TrackerListener listener) {
        Socket socket = new Socket(host, listener);
        own.add(socket);
        host.shard.write(hub, () -> sockets.add(socket));
        socket.connectIn(0);
        return socket;
      }

      @Override
      public void close() {
        own.forEach(Socket::close);
      }
    };
  }

  void onOffline(Host host) {
    sockets.stream()
        .filter(socket -> socket.host == host)
        .toList()
        .forEach(socket -> socket.disconnect(DEAD_SOCKET));
  }

  private void handle(Socket from, TrackerRequest request) {
    observer.accept(request);
    if (request instanceof TrackerRequest.Answer answer) {
      answers++;
      bytesReceived += MESSAGE_BYTES + DESCRIPTION_BYTES;
      Socket to = byPeerId.get(answer.toPeerId());
      if (to != null) {
        to.tell(
            new TrackerMessage.Answer(
                answer.infoHash(), answer.peerId(), answer.offerId(), answer.sdp()));
      }
    } else if (request instanceof TrackerRequest.Announce announce) {
      announces++;
      offers += announce.offers().size();
      bytesReceived += MESSAGE_BYTES + (long) DESCRIPTION_BYTES * announce.offers().size();
      if (refusal == null) {
        announce(from, announce);
      } else {
        from.tell(new TrackerMessage.Refusal(announce.infoHash(), refusal));
      }
    }
  }

  private void announce(Socket from, TrackerRequest.Announce announce) {
    String hash = announce.infoHash();
    List<Socket> swarm = swarms.computeIfAbsent(hash, key -> new ArrayList<>());
    if (announce.event() == TrackerRequest.Event.STOPPED) {
      swarm.remove(from);
      from.joined.remove(hash);
      return;
    }
    from.peerId = announce.peerId();
    byPeerId.put(announce.peerId(), from);
    if (from.joined.add(hash)) {
      swarm.add(from);
    }
    // Counting takes time, and only seeders look at how many of a swarm are seeders.
    from.seeder = announce.seeder();
    int seeders = from.seeder ? (int) swarm.stream().filter(each -> each.seeder).count() : 0;
    from.tell(new TrackerMessage.Reply(hash, INTERVAL, seeders, swarm.size() - seeders));
    Iterator<TrackerRequest.Offer> unsent = announce.offers().iterator();
    for (int i = 0; i < swarm.size() && unsent.hasNext(); i++) {
      Collections.swap(swarm, i, i + random.nextInt(swarm.size() - i));
      if (swarm.get(i) != from) {
        TrackerRequest.Offer offer = unsent.next();
        swarm
            .get(i)
            .tell(new TrackerMessage.Offer(hash, from.peerId, offer.offerId(), offer.sdp()));
      }
    }
  }

  private final class Socket implements TrackerSocket {
    final Host host;
    final Set<String> joined = new LinkedHashSet<>();
    String peerId = "";
    boolean seeder;

    private final TrackerListener listener;
    private final long delay;
    private Cancellable attempt = Cancellable.NONE;
    private boolean connected;
    private int session;

    /** When the last request left the host. No later one may overtake it. */
    private long lastLeftAt;

    Socket(Host host, TrackerListener listener) {
      this.host = host;
      this.listener = listener;
      this.delay = host.network.roundTripToTracker(host.id) / 2;
    }

    @Override
    public void send(TrackerRequest request) {
      int sentIn = session;
      if (connected) {
        long now = host.loop.nanoTime();
        lastLeftAt = Math.max(lastLeftAt, now + host.queuePacket());
        onHubIn(
            lastLeftAt - now + delay,
            () -> {
              if (session == sentIn) {
                handle(this, request);
              }
            });
      }
    }

    @Override
    public void close() {
      attempt.cancel();
      host.shard.write(hub, () -> sockets.remove(this));
      if (connected) {
        connected = false;
        forgetIn(Math.max(0, lastLeftAt - host.loop.nanoTime()) + delay);
      }
    }

    void tell(TrackerMessage message) {
      boolean described =
          message instanceof TrackerMessage.Offer || message instanceof TrackerMessage.Answer;
      bytesSent += MESSAGE_BYTES + (described ? DESCRIPTION_BYTES : 0);
      host.loop.runAt(
          hub.loop.nanoTime() + delay,
          () -> {
            if (connected) {
              listener.onMessage(message);
            }
          });
    }

    /** TCP, TLS and the upgrade take a round trip each. */
    void connectIn(long pause) {
      attempt =
          host.loop.schedule(
              pause + 6 * delay,
              () -> {
                connected = up && host.isOnline();
                if (connected) {
                  host.shard.write(hub, this::forget);
                  listener.onConnected();
                } else {
                  listener.onDisconnected("connection refused");
                  connectIn(RECONNECT);
                }
              });
    }

    void disconnect(long noticedIn) {
      if (connected) {
        connected = false;
        session++;
        forgetIn(noticedIn);
        listener.onDisconnected("the connection broke");
        connectIn(RECONNECT);
      }
    }

    private void onHubIn(long nanos, Runnable task) {
      long time = host.loop.nanoTime() + nanos;
      host.shard.write(hub, () -> hub.loop.runAt(time, task));
    }

    private void forgetIn(long nanos) {
      onHubIn(
          nanos,
          () -> {
            if (!connected) {
              forget();
            }
          });
    }

    private void forget() {
      joined.forEach(hash -> Objects.requireNonNull(swarms.get(hash)).remove(this));
      joined.clear();
      byPeerId.remove(peerId, this);
    }
  }
}
