package dev.segswarm.core.internal.discovery;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.NodeStatus.TrackerStatus.State;
import dev.segswarm.core.internal.Venue;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import java.net.URI;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One tracker's socket, and the swarms announced on it. */
final class Tracker implements TrackerListener {
  private static final Logger LOG = LoggerFactory.getLogger(Tracker.class);

  /** How long PeerTube blocks an address. Older versions refuse new sockets for longer. */
  private static final long BLOCK = 3 * Nanos.MINUTE;

  private final URI url;
  private final boolean configured;
  private final Map<String, PeerTubeQuota> quotas = new HashMap<>();
  private final AnnounceBudget budget = new AnnounceBudget();
  private final TrackerConnector connector;
  private final EventLoop loop;
  private final Map<String, Announcer> swarms = new LinkedHashMap<>();
  private @Nullable TrackerSocket socket;
  private State state = State.CONNECTING;
  private String reason = "";
  private boolean blocked;

  /** One that the settings do not name keeps its socket only while it has swarms. */
  Tracker(URI url, boolean configured, TrackerConnector connector, EventLoop loop) {
    this.url = url;
    this.configured = configured;
    this.connector = connector;
    this.loop = loop;
  }

  /** Adds a swarm, unless another rendition of this node already has its info hash. */
  boolean add(String infoHash, Announcer announcer) {
    boolean added = swarms.putIfAbsent(infoHash, announcer) == null;
    connect();
    return added;
  }

  void remove(String infoHash) {
    swarms.remove(infoHash);
    quotas
        .entrySet()
        .removeIf(
            old -> !swarms.containsKey(old.getKey()) && old.getValue().isUnused(loop.nanoTime()));
    if (swarms.isEmpty() && !configured && !blocked) {
      disconnect(State.CONNECTING, "");
    }
  }

  /** Null unless this is a PeerTube's tracker. */
  @Nullable PeerTubeQuota quotaOf(String infoHash) {
    return Venue.isPeerTube(url)
        ? quotas.computeIfAbsent(infoHash, key -> new PeerTubeQuota())
        : null;
  }

  boolean isConfigured() {
    return configured;
  }

  boolean isInUse() {
    return socket != null || blocked;
  }

  void send(TrackerRequest request) {
    if (socket != null) {
      socket.send(request);
    }
  }

  AnnounceBudget budget() {
    return budget;
  }

  int swarmCount() {
    return swarms.size();
  }

  boolean isConnected() {
    return socket != null && (state == State.CONNECTED || state == State.REFUSING);
  }

  boolean isUnreachable() {
    return state == State.UNREACHABLE || blocked;
  }

  NodeStatus.TrackerStatus status() {
    return new NodeStatus.TrackerStatus(name(), state, reason);
  }

  @Override
  public void onConnected() {
    post(
        () -> {
          if (state == State.UNREACHABLE) {
            LOG.info("Tracker {} is back", name());
          }
          state = State.CONNECTED;
          reason = "";
          each(Announcer::start);
        });
  }

  @Override
  public void onDisconnected(String why) {
    post(
        () -> {
          if (state != State.UNREACHABLE) {
            budget.onConnectionLost(loop.nanoTime());
            LOG.warn("Tracker {} is unreachable, and will be tried again: {}", name(), why);
          }
          state = State.UNREACHABLE;
          reason = why;
          each(Announcer::onUnavailable);
        });
  }

  @Override
  public void onMessage(TrackerMessage message) {
    post(() -> route(message));
  }

  /** A socket may have spoken just before it was closed. */
  private void post(Runnable news) {
    loop.execute(
        () -> {
          if (socket != null) {
            news.run();
          }
        });
  }

  private void connect() {
    if (socket != null || blocked || swarms.isEmpty()) {
      return;
    }
    if (LoaderSettings.builder().build().trackerAnnounce().contains(url)) {
      LOG.warn(
          "Using the public tracker {}, which sees this machine's address and may go away", url);
    }
    socket = connector.connect(url, this);
  }

  private void disconnect(State next, String why) {
    if (socket != null) {
      socket.close();
      socket = null;
    }
    state = next;
    reason = why;
    each(Announcer::onUnavailable);
  }

  private void sitOutBlock(String why) {
    blocked = true;
    disconnect(State.REFUSING, why);
    loop.schedule(
        BLOCK,
        () -> {
          blocked = false;
          disconnect(State.CONNECTING, "");
          connect();
        });
  }

  private void route(TrackerMessage message) {
    if (message instanceof TrackerMessage.Reply reply) {
      one(reply.infoHash(), swarm -> swarm.onReply(reply));
      if (state == State.REFUSING && swarms.values().stream().noneMatch(Announcer::wasRefused)) {
        state = State.CONNECTED;
        reason = "";
      }
    } else if (message instanceof TrackerMessage.Offer offer) {
      one(offer.infoHash(), swarm -> swarm.onOffer(offer));
    } else if (message instanceof TrackerMessage.Answer answer) {
      one(answer.infoHash(), swarm -> swarm.onAnswer(answer));
    } else if (message instanceof TrackerMessage.Refusal refusal && !isExpected(refusal)) {
      if (!refusal.reason().equals(reason)) {
        LOG.warn("Tracker {} refused: {}", name(), refusal.reason());
      }
      state = State.REFUSING;
      reason = refusal.reason();
      String infoHash = refusal.infoHash();
      if (infoHash == null) {
        each(swarm -> swarm.onRefused(refusal));
      } else {
        one(infoHash, swarm -> swarm.onRefused(refusal));
      }
      if (Venue.isPeerTube(url) && PeerTubeQuota.isUnknownHash(refusal.reason())) {
        sitOutBlock(refusal.reason());
      }
    }
  }

  private boolean isExpected(TrackerMessage.Refusal refusal) {
    Announcer announcer = refusal.infoHash() == null ? null : swarms.get(refusal.infoHash());
    return announcer != null && announcer.expectsRefusal() && !Venue.isPeerTube(url);
  }

  private void one(String infoHash, Consumer<Announcer> action) {
    Announcer announcer = swarms.get(infoHash);
    if (announcer != null) {
      action.accept(announcer);
    }
  }

  private void each(Consumer<Announcer> action) {
    List.copyOf(swarms.values()).forEach(action);
  }

  /** Private trackers carry a key in the path or the query. */
  private String name() {
    return url.getScheme() + "://" + url.getHost() + (url.getPort() < 0 ? "" : ":" + url.getPort());
  }
}
