package dev.segswarm.core.internal.discovery;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.link.LinkFactory;
import dev.segswarm.transport.internal.link.Reach;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;

/** A node's trackers and its supply of connections, shared by all its swarms. */
public final class Discovery {
  final EventLoop loop;
  final RandomGenerator random;
  final Tally tally;
  final String peerId;
  final LinkFactory links;
  final int offersPerAnnounce;

  /** Open and pending. */
  private int connections;

  /** Those of the settings, and then those that streams' sites have named. */
  private final Map<URI, Tracker> trackers = new LinkedHashMap<>();

  private final TrackerConnector connector;
  private final int maxConnections;

  /** Warms up WebRTC. Trackers are contacted when the first swarm is joined. */
  public Discovery(Environment environment, LoaderSettings settings, String peerId, Tally tally) {
    this.loop = environment.loop();
    this.random = environment.random();
    this.tally = tally;
    this.peerId = peerId;
    this.links = environment.links().get();
    this.connector = environment.trackers().get();
    this.offersPerAnnounce = settings.peerRequestsPerAnnounce();
    this.maxConnections = settings.maxConnections();
    for (URI url : settings.trackerAnnounce()) {
      trackers.put(url, new Tracker(url, true, connector, loop));
    }
  }

  /** Why no link can be made here, if so. */
  public Optional<String> webRtcProblem() {
    return links.unsupportedReason();
  }

  /** Makes an offer that goes to nobody, so that {@link #reach} is known even without peers. */
  public void tryAnOffer() {
    PeerConnection.Owner nobody =
        new PeerConnection.Owner() {
          @Override
          public void onOpen(PeerConnection connection) {}

          @Override
          public void onClosed(PeerConnection connection) {}
        };
    new PeerConnection(this, Dialect.V2_3, true, nobody, links::offer, sdp -> {})
        .expireIn(Nanos.MINUTE);
  }

  public Reach reach() {
    return links.reach();
  }

  /** Of the trackers in use, or while there is none, of those that the settings name. */
  public List<NodeStatus.TrackerStatus> trackerStatus() {
    boolean anyInUse = trackers.values().stream().anyMatch(Tracker::isInUse);
    return trackers.values().stream()
        .filter(anyInUse ? Tracker::isInUse : Tracker::isConfigured)
        .map(Tracker::status)
        .toList();
  }

  /** Ends sockets, links and their threads. Called off the loop, once the swarms have left. */
  public void close() {
    try {
      connector.close();
    } finally {
      links.close();
    }
  }

  Tracker tracker(URI url) {
    return trackers.computeIfAbsent(url, key -> new Tracker(key, false, connector, loop));
  }

  void countConnections(int more) {
    connections += more;
  }

  /** How many more connections the node's limit allows. */
  int room() {
    return links.unsupportedReason().isPresent() ? 0 : maxConnections - connections;
  }
}
