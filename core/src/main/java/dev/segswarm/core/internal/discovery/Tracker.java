package dev.segswarm.core.internal.discovery;

import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.NodeStatus.TrackerStatus.State;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import java.net.URI;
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

  private final URI url;
  private final TrackerConnector connector;
  private final EventLoop loop;
  private final Map<String, Announcer> swarms = new LinkedHashMap<>();
  private @Nullable TrackerSocket socket;
  private State state = State.CONNECTING;
  private String reason = "";

  Tracker(URI url, TrackerConnector connector, EventLoop loop) {
    this.url = url;
    this.connector = connector;
    this.loop = loop;
  }

  /** Adds a swarm, unless another rendition of this node already has its info hash. */
  boolean add(String infoHash, Announcer announcer) {
    if (socket == null) {
      socket = connector.connect(url, this);
    }
    return swarms.putIfAbsent(infoHash, announcer) == null;
  }

  void remove(String infoHash) {
    swarms.remove(infoHash);
  }

  void send(TrackerRequest request) {
    if (socket != null) {
      socket.send(request);
    }
  }

  int swarmCount() {
    return swarms.size();
  }

  boolean isConnected() {
    return state == State.CONNECTED || state == State.REFUSING;
  }

  boolean isUnreachable() {
    return state == State.UNREACHABLE;
  }

  NodeStatus.TrackerStatus status() {
    return new NodeStatus.TrackerStatus(name(), state, reason);
  }

  @Override
  public void onConnected() {
    loop.execute(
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
    loop.execute(
        () -> {
          if (state != State.UNREACHABLE) {
            LOG.warn("Tracker {} is unreachable, and will be tried again: {}", name(), why);
          }
          state = State.UNREACHABLE;
          reason = why;
          each(Announcer::onUnavailable);
        });
  }

  @Override
  public void onMessage(TrackerMessage message) {
    loop.execute(() -> route(message));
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
        each(Announcer::onRefused);
      } else {
        one(infoHash, Announcer::onRefused);
      }
    }
  }

  private boolean isExpected(TrackerMessage.Refusal refusal) {
    Announcer announcer = refusal.infoHash() == null ? null : swarms.get(refusal.infoHash());
    return announcer != null && announcer.expectsRefusal();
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
