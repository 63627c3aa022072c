package dev.segswarm.cli.internal.doctor;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.PeerIds;
import dev.segswarm.core.internal.Venue;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import dev.segswarm.transport.Dialect;
import java.net.URI;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Asks the trackers how many peers a stream has in the dialects that a node does not speak. */
final class Census {
  private final String peerId = PeerIds.create(new SecureRandom());
  private final Map<String, Dialect> swarms = new HashMap<>();
  private final Map<Dialect, Integer> counts = new ConcurrentHashMap<>();

  private Census() {}

  /** The size of each such dialect's largest swarm, unless that is empty. Blocks. */
  static Map<Dialect, Integer> take(SwarmNode node, List<RenditionId> renditions, Duration limit) {
    LoaderSettings settings = node.settings();
    Census census = new Census();
    for (Dialect dialect : Dialect.values()) {
      if (!settings.dialects().contains(dialect)) {
        renditions.stream()
            .flatMap(rendition -> rendition.streamSwarmId(dialect).stream())
            .forEach(id -> census.swarms.put(dialect.infoHash(id), dialect));
      }
    }
    // PeerTube would block this address for the first hash of another dialect.
    List<URI> trackers =
        settings.trackerAnnounce().stream().filter(url -> !Venue.isPeerTube(url)).toList();
    if (!census.swarms.isEmpty()) {
      census.ask(node.unwrap(Environment.class).trackers().get(), trackers, limit);
    }
    return Map.copyOf(census.counts);
  }

  private void ask(TrackerConnector connector, List<URI> trackers, Duration limit) {
    try (connector) {
      List<CompletableFuture<Boolean>> answers = new ArrayList<>();
      for (URI url : trackers) {
        Poll poll = new Poll();
        poll.socket.complete(connector.connect(url, poll));
        answers.add(poll.done.completeOnTimeout(false, limit.toMillis(), TimeUnit.MILLISECONDS));
      }
      answers.forEach(CompletableFuture::join);
    }
  }

  /** Joins each swarm without an offer, and leaves as soon as it has been counted. */
  private final class Poll implements TrackerListener {
    final CompletableFuture<TrackerSocket> socket = new CompletableFuture<>();
    final CompletableFuture<Boolean> done = new CompletableFuture<>();
    private final Set<String> open = ConcurrentHashMap.newKeySet();

    @Override
    public void onConnected() {
      open.addAll(swarms.keySet());
      swarms.keySet().forEach(infoHash -> announce(infoHash, TrackerRequest.Event.STARTED));
    }

    @Override
    public void onDisconnected(String reason) {
      done.complete(false);
    }

    @Override
    public void onMessage(TrackerMessage message) {
      if (message instanceof TrackerMessage.Reply reply && open.remove(reply.infoHash())) {
        long others = Math.min(Integer.MAX_VALUE, (long) reply.complete() + reply.incomplete() - 1);
        Dialect dialect = swarms.get(reply.infoHash());
        if (dialect != null && others > 0) {
          counts.merge(dialect, (int) others, Math::max);
        }
        announce(reply.infoHash(), TrackerRequest.Event.STOPPED);
      } else if (message instanceof TrackerMessage.Refusal refusal) {
        open.removeIf(hash -> refusal.infoHash() == null || hash.equals(refusal.infoHash()));
      }
      if (open.isEmpty()) {
        done.complete(true);
      }
    }

    private void announce(String infoHash, TrackerRequest.Event event) {
      var request = new TrackerRequest.Announce(infoHash, peerId, event, false, 0, 0, List.of());
      socket.thenAccept(ready -> ready.send(request));
    }
  }
}
