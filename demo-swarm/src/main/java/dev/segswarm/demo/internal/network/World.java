package dev.segswarm.demo.internal.network;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.NodeAccess;
import dev.segswarm.core.internal.VirtualLoop;
import dev.segswarm.core.internal.trust.Crypto;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.transport.internal.link.LinkFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;

/** One simulated network, with its clock and its seeded randomness. */
public final class World {
  /** The address that nodes are given for the simulated tracker. It resolves nowhere. */
  public static final String TRACKER_URL = "ws://tracker.invalid";

  public final VirtualLoop loop = new VirtualLoop();
  public final SimulatedTracker tracker;

  final Terrain terrain;

  /** Links whose description is on its way to a peer, by the token in that description. */
  final Map<String, SimulatedLink> described = new HashMap<>();

  private final long seed;
  private final SplittableRandom random;
  private final Crypto crypto = new RememberingCrypto();
  private Site site = request -> Site.Answer.status(404);
  private int hosts;
  private long tokens;

  public World(long seed, Terrain terrain) {
    this.seed = seed;
    this.terrain = terrain;
    this.random = new SplittableRandom(seed);
    this.tracker = new SimulatedTracker(loop, random.split());
  }

  /** Sets what the origin serves. */
  public void serve(Site next) {
    site = next;
  }

  /** A new host. Rates are in bytes per second. */
  public Host host(double uplink, double downlink) {
    return new Host(this, hosts++, uplink, downlink, random.split());
  }

  /** Starts the real node on a host, with the simulated tracker in place of any other. */
  public SwarmNode start(Host host, LoaderSettings settings) {
    return start(host, settings, UnaryOperator.identity());
  }

  /** Likewise, with something put in front of the node's store. */
  public SwarmNode start(Host host, LoaderSettings settings, UnaryOperator<SegmentStorage> front) {
    boolean foreign =
        settings.trackerAnnounce().stream().anyMatch(url -> !url.getHost().endsWith(".invalid"));
    LoaderSettings local =
        foreign ? settings.toBuilder().trackerAnnounce(List.of(TRACKER_URL)).build() : settings;
    SegmentStorage storage =
        settings.segmentsStorage().orElseGet(() -> NodeAccess.memoryCache(settings, loop));
    return NodeAccess.node(
        local,
        new Environment(
            loop,
            loop,
            host.random.split(),
            new SimulatedOrigin(this, host),
            front.apply(storage),
            () -> trackersOf(host),
            () -> linksOf(host),
            crypto));
  }

  /** A host's way to the tracker, with which a test can play a peer by script. */
  public TrackerConnector trackersOf(Host host) {
    return tracker.connectorFor(host);
  }

  /** A host's way to other hosts. */
  public LinkFactory linksOf(Host host) {
    return new SimulatedLinks(host);
  }

  Site site() {
    return site;
  }

  String newToken() {
    return "a=candidate:" + tokens++;
  }

  long roundTrip(Host one, Host other) {
    return between(terrain.leastRoundTrip(), terrain.mostRoundTrip(), chance(one.id, other.id, 1));
  }

  long roundTripToTracker(int host) {
    return between(terrain.leastRoundTrip(), terrain.mostRoundTrip(), chance(host, host, 2));
  }

  long roundTripToOrigin(int host) {
    return between(
        terrain.leastOriginRoundTrip(), terrain.mostOriginRoundTrip(), chance(host, host, 3));
  }

  boolean canMeet(Host one, Host other) {
    return chance(one.id, other.id, 4) >= terrain.unreachableShare();
  }

  /** From 0 to 1, and the same for a pair whenever it is asked. */
  private double chance(int one, int other, int question) {
    long pair = ((long) Math.min(one, other) << 32 | Math.max(one, other)) * 8 + question;
    return new SplittableRandom(new SplittableRandom(pair).nextLong() ^ seed).nextDouble();
  }

  private static long between(long least, long most, double share) {
    return least + (long) ((most - least) * share);
  }
}
