package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.BlockingCalls;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.NodeStatus.PeerStatus;
import dev.segswarm.core.internal.PeerIds;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the page's script fetches each second.
 *
 * @param run differs after a restart, when the page must drop the samples that it has
 * @param player whether {@code /play} gives the first of the streams
 * @param samples those that the page lacks
 * @param peers the busiest of {@code peerCount}
 * @param crowd null except in the demo
 * @param demo likewise
 */
public record PageState(
    String run,
    String role,
    boolean player,
    Summary summary,
    List<Sample> samples,
    int peerCount,
    List<Peer> peers,
    List<Lane> lanes,
    @Nullable List<Viewer> crowd,
    @Nullable Demo demo) {
  private static final int MOST_PEERS = 50;

  /** The totals in bytes, so many milliseconds after the start. */
  public record Sample(long at, long origin, long peers, long uploaded) {}

  /** A connected peer. Its speed is in bytes per second, or 0 until it has sent something. */
  public record Peer(
      String id,
      List<String> renditions,
      String address,
      String dialect,
      boolean extended,
      long speed,
      long received,
      long sent) {}

  /** A rendition's latest segments, in the order of the stream. */
  public record Lane(String id, String name, List<Segment> segments) {}

  /** A loaded segment and its bytes by source. The id is never shown. */
  public record Segment(String id, String name, long origin, long peers) {}

  /** The URLs with which a tab joins the demo's swarm. */
  public record Demo(String stream, String tracker, String library) {}

  /** A node of the demo, or a tab. {@code own} marks the tab that asks. */
  public record Viewer(String name, boolean own, long origin, long peers, List<Link> links) {}

  /** The bytes that a node has had from a neighbour. */
  public record Link(String from, long bytes) {}

  static List<Peer> peersOf(NodeStatus node, StreamNames names) {
    return linksByPeer(node).values().stream()
        .map(links -> peer(links, names))
        .sorted(Comparator.comparingLong(peer -> -(peer.received + peer.sent)))
        .limit(MOST_PEERS)
        .toList();
  }

  private static Peer peer(List<PeerStatus> links, StreamNames names) {
    PeerStatus first = links.get(0);
    return new Peer(
        PeerIds.printable(first.id()),
        links.stream().map(link -> names.label(link.key(), link.swarm())).toList(),
        first.address(),
        first.dialect().toString(),
        first.extended(),
        links.stream().mapToLong(PeerStatus::bytesPerSecond).max().orElse(0),
        received(links),
        links.stream().mapToLong(PeerStatus::uploadedBytes).sum());
  }

  /** A peer has a link for each rendition that it shares with us. */
  private static Map<String, List<PeerStatus>> linksByPeer(NodeStatus node) {
    return node.peers().stream()
        .collect(Collectors.groupingBy(PeerStatus::id, LinkedHashMap::new, Collectors.toList()));
  }

  private static long received(List<PeerStatus> links) {
    return links.stream().mapToLong(PeerStatus::downloadedBytes).sum();
  }

  static List<Viewer> viewersOf(
      Map<String, SwarmNode> nodes, List<Tabs.Tab> tabs, @Nullable String ownTab) {
    Map<String, NodeStatus> statuses = new LinkedHashMap<>();
    Map<String, String> names = new HashMap<>();
    nodes.forEach((name, node) -> statuses.put(name, node.unwrap(BlockingCalls.class).status()));
    statuses.forEach((name, status) -> names.put(status.peerId(), name));
    tabs.forEach(tab -> names.put(tab.peerId(), tab.name()));
    List<Viewer> viewers = new ArrayList<>();
    statuses.forEach(
        (name, status) -> {
          List<Link> links = new ArrayList<>();
          for (List<PeerStatus> peer : linksByPeer(status).values()) {
            String from = names.get(peer.get(0).id());
            if (from != null) {
              links.add(new Link(from, received(peer)));
            }
          }
          viewers.add(new Viewer(name, false, status.httpBytes(), status.p2pBytes(), links));
        });
    for (Tabs.Tab tab : tabs) {
      List<Link> links = new ArrayList<>();
      tab.received()
          .forEach(
              (id, bytes) -> {
                String from = names.get(id);
                if (from != null && !id.isEmpty()) {
                  links.add(new Link(from, bytes));
                }
              });
      viewers.add(
          new Viewer(tab.name(), tab.key().equals(ownTab), tab.origin(), tab.peers(), links));
    }
    return viewers;
  }
}
