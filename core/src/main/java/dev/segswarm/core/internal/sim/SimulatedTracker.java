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
      Socket to = byPeerId.get(answer.toPeerId());
      if (to != null) {
        to.tell(
            new TrackerMessage.Answer(
                answer.infoHash(), answer.peerId(), answer.offerId(), answer.sdp()));
      }
    } else if (request instanceof TrackerRequest.Announce announce) {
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
    from.tell(new TrackerMessage.Reply(hash, INTERVAL, 0, swarm.size()));
    Iterator<TrackerRequest.Offer> offers = announce.offers().iterator();
    for (int i = 0; i < swarm.size() && offers.hasNext(); i++) {
      Collections.swap(swarm, i, i + random.nextInt(swarm.size() - i));
      if (swarm.get(i) != from) {
        TrackerRequest.Offer offer = offers.next();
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

    private final TrackerListener listener;
    private final long delay;
    private Cancellable attempt = Cancellable.NONE;
    private boolean connected;
    private int session;

    Socket(Host host, TrackerListener listener) {
      this.host = host;
      this.listener = listener;
      this.delay = host.network.roundTripToTracker(host.id) / 2;
    }

    @Override
    public void send(TrackerRequest request) {
      int sentIn = session;
      if (connected) {
        onHubIn(
            delay,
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
        forgetIn(delay);
      }
    }

    void tell(TrackerMessage message) {
      host.shard.at(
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
      host.shard.write(hub, () -> hub.at(time, task));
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
