package dev.segswarm.core.internal.operator;

import dev.segswarm.common.internal.SharingPolicy;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.context.NodeContext;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.transport.internal.link.LinkFactory;
import java.net.URI;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's streams under the terms of its operator's tracker. */
public final class Operator {
  private static final Logger LOG = LoggerFactory.getLogger(Operator.class);

  private final NodeContext node;
  private final LinkFactory links;
  private final OperatorSocket socket;
  private final Runnable onLimitsChanged;
  private final Map<String, WatchedStream> streams = new LinkedHashMap<>();
  private final Map<String, WatchedStream> byInfoHash = new HashMap<>();

  /** Drawn once, so that raising the share only adds viewers to those who share already. */
  private final double lot;

  private volatile Limits limits = Limits.NONE;
  private String lastRejection = "";

  /** The node has one uplink, so the strictest of its streams' limits hold. */
  private record Limits(long bitsPerSecond, long peers) {
    static final Limits NONE = new Limits(Long.MAX_VALUE, Integer.MAX_VALUE);

    Limits and(SharingPolicy policy) {
      Long rate = policy.uploadLimit();
      Long served = policy.maxUploadPeers();
      return new Limits(
          rate == null ? bitsPerSecond : Math.min(bitsPerSecond, rate),
          served == null ? peers : Math.min(peers, served));
    }
  }

  /**
   * Contacts nobody until a stream is opened.
   *
   * @param onLimitsChanged runs when {@link #restrict} would give other settings than before
   */
  public Operator(
      URI tracker, NodeContext node, Environment environment, Runnable onLimitsChanged) {
    this.node = node;
    this.onLimitsChanged = onLimitsChanged;
    links = environment.links().get();
    socket = new OperatorSocket(tracker, environment.trackers().get(), node.loop(), new Events());
    lot = 100 * node.random().nextDouble();
  }

  /** Refuses settings with which a token or a group would have no effect, or protect nothing. */
  public static void check(LoaderSettings settings) {
    boolean closed = settings.trackerToken().isPresent() || settings.groupOnly();
    URI operator = settings.operatorTracker().orElse(null);
    if (operator == null && (closed || settings.group().isPresent())) {
      throw new IllegalArgumentException("trackerToken and group need an operatorTracker");
    }
    if (settings.groupOnly() && settings.group().isEmpty()) {
      throw new IllegalArgumentException("groupOnly needs a group");
    }
    if (closed && settings.trackerAnnounce().stream().anyMatch(url -> !url.equals(operator))) {
      throw new IllegalArgumentException(
          "with trackerToken or groupOnly, the operatorTracker must be the only tracker:"
              + " anyone could join on another");
    }
  }

  /** The same environment, in which the swarms use this one's socket and links. */
  public Environment forSwarms(Environment environment) {
    return environment.with(() -> socket, () -> links);
  }

  /** The stream of that name, which the caller must hold or follow at once. */
  public WatchedStream stream(String name) {
    WatchedStream stream = streams.get(name);
    if (stream == null) {
      NodeContext own = node.with(new Tally(node.tally()));
      stream = new WatchedStream(name, own, socket, lot, byInfoHash::put, () -> onClosed(name));
      streams.put(name, stream);
      socket.open();
      stream.onConnected();
    }
    return stream;
  }

  /** The node's own settings, within the operator's limits on upload. Any thread may ask. */
  public LoaderSettings restrict(LoaderSettings own) {
    Limits now = limits;
    return own.toBuilder()
        .consumeOnly(own.consumeOnly() || now.bitsPerSecond == 0)
        .uploadLimit(Math.min(own.uploadLimit(), Math.max(1, now.bitsPerSecond)))
        .maxUploadPeers((int) Math.min(own.maxUploadPeers(), now.peers))
        .build();
  }

  private void onClosed(String name) {
    WatchedStream stream = Objects.requireNonNull(streams.remove(name));
    stream.infoHashes().forEach(infoHash -> byInfoHash.remove(infoHash, stream));
    reviewLimits();
  }

  private void reviewLimits() {
    Limits next = Limits.NONE;
    for (WatchedStream stream : streams.values()) {
      next = next.and(stream.limits());
    }
    if (!next.equals(limits)) {
      limits = next;
      onLimitsChanged.run();
    }
  }

  private void onTerms(TrackerMessage.Terms terms) {
    WatchedStream stream = streams.get(terms.stream());
    TrackerMessage.Relays relays = terms.relays();
    if (stream != null) {
      if (relays != null) {
        links.useRelays(relays.urls(), relays.username(), relays.credential());
      }
      SharingPolicy before = stream.limits();
      stream.onTerms(terms);
      if (!stream.limits().equals(before)) {
        reviewLimits();
      }
    }
  }

  private final class Events implements OperatorSocket.Owner {
    @Override
    public void onConnected() {
      List.copyOf(streams.values()).forEach(WatchedStream::onConnected);
    }

    @Override
    public void onDisconnected() {
      List.copyOf(streams.values()).forEach(WatchedStream::onDisconnected);
    }

    @Override
    public boolean onMessage(TrackerMessage message) {
      if (message instanceof TrackerMessage.Terms terms) {
        onTerms(terms);
        return true;
      }
      // A refusal of no swarm may be the answer of a tracker that knows nothing of terms.
      String reason =
          message instanceof TrackerMessage.Rejection rejection
              ? rejection.reason()
              : message instanceof TrackerMessage.Refusal refusal && refusal.infoHash() == null
                  ? refusal.reason()
                  : lastRejection;
      if (!reason.equals(lastRejection)) {
        LOG.warn("The operator's tracker rejected a message: {}", reason);
        lastRejection = reason;
      }
      return message instanceof TrackerMessage.Rejection;
    }

    @Override
    public void onSwarmRequest(TrackerRequest request) {
      WatchedStream stream = null;
      if (request instanceof TrackerRequest.Announce announce) {
        stream = byInfoHash.get(announce.infoHash());
      } else if (request instanceof TrackerRequest.Answer answer) {
        stream = byInfoHash.get(answer.infoHash());
      }
      if (stream != null) {
        stream.send(request);
      }
    }
  }
}
