package dev.segswarm.cli;

import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.Traffic;
import dev.segswarm.demo.Member;
import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** A live clip on loopback, viewers who come and go, and one more who is also a gateway. */
final class DemoSwarm implements AutoCloseable {
  static final int MAX_VIEWERS = 64;

  private static final String GATEWAY = "gate";

  private final Swarm swarm;
  private final SwarmNode gateway;
  private final TreeMap<Integer, Member> viewers = new TreeMap<>();
  private final List<Traffic> departed = new ArrayList<>();
  private int departedStalls;
  private boolean closed;

  private DemoSwarm(Swarm swarm) {
    this.swarm = swarm.stream(TestStream.clip());
    gateway = swarm.viewer().node();
  }

  /** Starts the origin and the tracker. There are no viewers yet. */
  static DemoSwarm start() throws IOException {
    Optional<String> problem = HybridLoader.isSupported().reason();
    if (problem.isPresent()) {
      throw new IOException("the demo needs WebRTC, which does not run here: " + problem.get());
    }
    Swarm swarm = Swarm.local();
    try {
      return new DemoSwarm(swarm);
    } catch (RuntimeException e) {
      swarm.close();
      throw e;
    }
  }

  String streamUrl() {
    return swarm.streamUrl();
  }

  String trackerUrl() {
    return swarm.trackerUrl();
  }

  /** The viewer that never leaves, whose node serves the dashboard and {@code /play}. */
  SwarmNode gateway() {
    return gateway;
  }

  /** Lets a viewer join, unless there is no room. */
  synchronized boolean add() {
    if (closed || viewers.size() == MAX_VIEWERS) {
      return false;
    }
    viewers.put(viewers.size() + departed.size() + 1, swarm.viewer());
    return true;
  }

  /** Makes the newest viewer leave, if there is one. */
  synchronized boolean remove() {
    if (closed || viewers.isEmpty()) {
      return false;
    }
    Member leaving = viewers.pollLastEntry().getValue();
    leaving.leave();
    departed.add(leaving.node().traffic());
    departedStalls += leaving.stalls();
    return true;
  }

  /** Those present by name: the gateway, and then the viewers in the order in which they came. */
  synchronized Map<String, SwarmNode> nodes() {
    Map<String, SwarmNode> nodes = new LinkedHashMap<>(Map.of(GATEWAY, gateway));
    viewers.forEach((number, viewer) -> nodes.put(number.toString(), viewer.node()));
    return nodes;
  }

  /** The totals of every node, also of those that have left. */
  synchronized List<Traffic> traffic() {
    List<Traffic> all = new ArrayList<>(departed);
    nodes().values().forEach(node -> all.add(node.traffic()));
    return all;
  }

  synchronized int viewers() {
    return viewers.size();
  }

  /** How often any viewer's buffer has run dry. */
  synchronized int stalls() {
    return departedStalls + viewers.values().stream().mapToInt(Member::stalls).sum();
  }

  /** The share of some nodes' bytes that came from peers, from 0 to 1. */
  static double offloadOf(List<Traffic> all) {
    double peers = all.stream().mapToLong(Traffic::p2pBytes).sum();
    return peers == 0 ? 0 : peers / (peers + all.stream().mapToLong(Traffic::httpBytes).sum());
  }

  @Override
  public synchronized void close() {
    closed = true;
    swarm.close();
  }
}
