package dev.segswarm.core.internal.swarm;

import dev.segswarm.core.internal.context.NodeContext;
import dev.segswarm.core.internal.context.StreamTerms;
import dev.segswarm.core.internal.context.SwarmContext;
import dev.segswarm.core.internal.discovery.Discovery;
import dev.segswarm.core.internal.download.Download;
import dev.segswarm.core.internal.download.Downloads;
import dev.segswarm.core.internal.download.Interest;
import dev.segswarm.core.internal.download.Tracks;
import dev.segswarm.core.internal.origin.OriginSpeed;
import dev.segswarm.core.internal.origin.OriginTransfers;
import dev.segswarm.core.internal.origin.Origins;
import dev.segswarm.core.internal.peer.Neighbours;
import dev.segswarm.core.internal.peer.Peer;
import dev.segswarm.core.internal.request.Following;
import dev.segswarm.core.internal.request.PeerBytes;
import dev.segswarm.core.internal.request.PeerRequests;
import dev.segswarm.core.internal.store.CachedSegments;
import dev.segswarm.core.internal.store.NodeCache;
import dev.segswarm.core.internal.upload.Adverts;
import dev.segswarm.core.internal.upload.Followers;
import dev.segswarm.core.internal.upload.Recipients;
import dev.segswarm.core.internal.upload.Serving;
import dev.segswarm.core.internal.upload.Uplink;
import dev.segswarm.core.internal.verify.HashLists;
import dev.segswarm.core.internal.verify.Verification;
import org.jspecify.annotations.Nullable;

/** The parts of one rendition's engine. Each is given only those below it. */
record SwarmParts(
    SwarmContext context,
    Tracks tracks,
    CachedSegments cache,
    Neighbours neighbours,
    Interest interest,
    Downloads downloads,
    Verification verification,
    OriginTransfers origin,
    PeerBytes incoming,
    PeerRequests requests,
    Uplink uplink,
    Recipients recipients,
    Adverts adverts,
    Serving serving,
    Following following,
    Followers followers) {
  /** What the node lends to all its swarms. */
  record Shared(
      NodeContext context,
      StreamTerms terms,
      NodeCache cache,
      Origins origins,
      OriginSpeed originSpeed,
      Uplink uplink,
      @Nullable Discovery discovery,
      HashLists hashLists) {}

  static SwarmParts wire(
      SwarmContext swarm, Shared node, CachedSegments.Listener onStore, Download.Listener onBytes) {
    Tracks tracks = new Tracks();
    CachedSegments cache = new CachedSegments(swarm, node.cache, onStore);
    Neighbours neighbours = new Neighbours(swarm);
    Interest interest = new Interest(swarm, tracks, cache, neighbours);
    Downloads downloads = new Downloads(swarm, tracks, cache, interest, onBytes);
    Verification verification =
        new Verification(
            swarm,
            tracks,
            cache,
            neighbours,
            interest,
            downloads,
            node.originSpeed,
            node.hashLists);
    PeerBytes incoming = new PeerBytes(swarm, tracks, downloads, verification, node.originSpeed);
    Recipients recipients = new Recipients(swarm.node().tally(), tracks, node.uplink);
    Adverts adverts =
        new Adverts(
            swarm,
            cache,
            neighbours,
            downloads,
            verification.signatures(),
            node.uplink,
            recipients);
    return new SwarmParts(
        swarm,
        tracks,
        cache,
        neighbours,
        interest,
        downloads,
        verification,
        new OriginTransfers(swarm, downloads, node.origins, node.originSpeed, verification),
        incoming,
        new PeerRequests(swarm, neighbours, downloads, verification, incoming),
        node.uplink,
        recipients,
        adverts,
        new Serving(
            swarm,
            cache,
            neighbours,
            downloads,
            node.uplink,
            recipients,
            adverts,
            verification.book()),
        new Following(swarm, tracks, downloads, verification, node.originSpeed::latency),
        new Followers(swarm, neighbours, node.uplink, recipients));
  }

  /** Voids all that a peer and this node have said to each other of segments. */
  void forget(Peer peer) {
    peer.forget();
    interest.forget(peer);
    recipients.forget(peer);
    verification.forget(peer);
    following.forget(peer);
    followers.forget(peer);
  }
}
