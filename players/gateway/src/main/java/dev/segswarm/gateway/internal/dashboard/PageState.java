package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.BlockingCalls;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.PeerIds;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the page's script fetches each second.
 *
 * @param run differs after a restart, when the page must drop the samples that it has
 * @param player whether {@code /play} gives the first of the streams
 * @param samples those that the page lacks
 * @param peers the busiest of {@code peerCount}
 * @param crowd null except in the demo
 */
public record PageState(
    String run,
    String role,
    boolean player,
    Summary summary,
    List<Sample> samples,
    int peerCount,
    List<Peer> peers,
    List<Segment> segments,
    @Nullable List<Viewer> crowd) {
  private static final int MOST_PEERS = 50;

  /** The totals in bytes, so many milliseconds after the start. */
  public record Sample(long at, long origin, long peers, long uploaded) {}

  /** A connected peer. Its speed is in bytes per second, or 0 until it has sent something. */
  public record Peer(
      String id,
      String rendition,
      String address,
      String dialect,
      boolean extended,
      long speed,
      long received,
      long sent) {}

  /** A loaded segment and its bytes by source. The sequence is text, as it may exceed a double. */
  public record Segment(String rendition, String sequence, long origin, long peers) {}

  /** A node of the demo. {@code own} marks the one through which the page plays. */
  public record Viewer(String name, boolean own, long origin, long peers, List<Link> links) {}

  /** The bytes that a node has had from a neighbour. */
  public record Link(String from, long bytes) {}

  static List<Peer> peersOf(NodeStatus node) {
    return node.peers().stream()
        .sorted(Comparator.comparingLong(peer -> -(peer.downloadedBytes() + peer.uploadedBytes())))
        .limit(MOST_PEERS)
        .map(
            peer ->
                new Peer(
                    PeerIds.printable(peer.id()),
                    peer.swarm(),
                    peer.address(),
                    peer.dialect().toString(),
                    peer.extended(),
                    peer.bytesPerSecond(),
                    peer.downloadedBytes(),
                    peer.uploadedBytes()))
        .toList();
  }

  static List<Segment> segmentsOf(NodeStatus node) {
    return node.segments().stream()
        .map(s -> new Segment(s.swarm(), Long.toString(s.sequence()), s.httpBytes(), s.p2pBytes()))
        .toList();
  }

  static List<Viewer> viewersOf(Map<String, SwarmNode> nodes, String ownId) {
    Map<String, NodeStatus> statuses = new LinkedHashMap<>();
    Map<String, String> names = new HashMap<>();
    nodes.forEach((name, node) -> statuses.put(name, node.unwrap(BlockingCalls.class).status()));
    statuses.forEach((name, status) -> names.put(status.peerId(), name));
    List<Viewer> viewers = new ArrayList<>();
    statuses.forEach(
        (name, status) -> {
          List<Link> links = new ArrayList<>();
          for (NodeStatus.PeerStatus peer : status.peers()) {
            String from = names.get(peer.id());
            if (from != null) {
              links.add(new Link(from, peer.downloadedBytes()));
            }
          }
          boolean own = status.peerId().equals(ownId);
          viewers.add(new Viewer(name, own, status.httpBytes(), status.p2pBytes(), links));
        });
    return viewers;
  }
}
