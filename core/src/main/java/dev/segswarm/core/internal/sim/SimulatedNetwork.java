package dev.segswarm.core.internal.sim;

import static dev.segswarm.core.internal.Nanos.MILLI;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Crypto;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.Origin;
import dev.segswarm.core.internal.jvm.JvmEnvironment;
import dev.segswarm.storage.SegmentStorage;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.transport.internal.link.LinkFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One simulated network, with its clock and its seeded randomness. */
public final class SimulatedNetwork {
  /** The address that nodes are given for the simulated tracker. It resolves nowhere. */
  public static final String TRACKER_URL = "ws://tracker.invalid";

  /** Fixed, and not the number of cores, because the outcome of a run depends on it. */
  private static final int SHARDS = 4;

  // With shorter steps threads would mostly wait for each other, and longer ones blur the model.
  private static final long SHORTEST_STEP = 5 * MILLI;
  private static final long LONGEST_STEP = 20 * MILLI;

  /** Separates the draws that are made for one pair of hosts. Their order fixes seeded results. */
  private enum Draw {
    DIPS,
    ROUND_TRIP,
    TRACKER_ROUND_TRIP,
    ORIGIN_ROUND_TRIP,
    REACHABLE,
    LATE_ANSWER
  }

  /** In a parallel network, this runs only the tracker and what acts on hosts from outside. */
  public final VirtualLoop loop = new VirtualLoop();

  public final SimulatedTracker tracker;

  final NetworkConditions conditions;
  final Shard hub = new Shard(loop, SHARDS, 0);

  /** Links whose description is on its way to a peer, by its text. Only the hub changes this. */
  final Map<String, SimulatedLink> described = new HashMap<>();

  private final long seed;
  private final SplittableRandom random;
  private final List<Shard> shards = new ArrayList<>();
  private final @Nullable Lockstep lockstep;
  private int hosts;

  public SimulatedNetwork(long seed, NetworkConditions conditions) {
    this(seed, conditions, false);
  }

  /**
   * A parallel network uses several threads if its round trips allow, and moves by {@link #runFor}.
   */
  public SimulatedNetwork(long seed, NetworkConditions conditions, boolean parallel) {
    this.seed = seed;
    this.conditions = conditions;
    this.random = new SplittableRandom(seed);
    this.tracker = new SimulatedTracker(hub, random.split());
    long step = Math.min(LONGEST_STEP, conditions.leastRoundTrip() / 2);
    if (parallel && step >= SHORTEST_STEP) {
      while (shards.size() < SHARDS) {
        shards.add(new Shard(new VirtualLoop(), shards.size(), SHARDS + 1));
      }
      lockstep = new Lockstep(hub, shards, step);
    } else {
      shards.add(hub);
      lockstep = null;
    }
  }

  public void runFor(Duration duration) {
    if (lockstep == null) {
      loop.runFor(duration);
    } else {
      lockstep.runFor(duration);
    }
  }

  /** Sets what the origin serves. */
  public void serve(OriginServer next) {
    serveByClock(clock -> next);
  }

  /** Likewise, with a server for each of the loops that hosts run on. */
  public void serveByClock(Function<EventLoop, OriginServer> servers) {
    shards.forEach(shard -> shard.server = servers.apply(shard.loop));
  }

  /** A new host. Rates are in bytes per second. */
  public Host host(double uplink, double downlink) {
    int id = hosts++;
    return new Host(this, shards.get(id % shards.size()), id, uplink, downlink, random.split());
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
        settings.segmentsStorage().orElseGet(() -> JvmEnvironment.memoryCache(settings, host.loop));
    return SwarmNode.wrap(
        local,
        new Environment(
            host.loop,
            host.loop::execute,
            host.random.split(),
            originOf(host),
            front.apply(storage),
            () -> trackersOf(host),
            () -> linksOf(host),
            host.shard.crypto));
  }

  /** A host's HTTP client, with connections of its own. */
  public Origin originOf(Host host) {
    return new SimulatedOrigin(this, host);
  }

  /** A host's way to the tracker, with which a test can play a peer by script. */
  public TrackerConnector trackersOf(Host host) {
    return tracker.connectorFor(host);
  }

  /** A host's way to other hosts. */
  public LinkFactory linksOf(Host host) {
    return new SimulatedLinks(host);
  }

  /** A host's hashes and signatures. */
  public Crypto cryptoOf(Host host) {
    return host.shard.crypto;
  }

  long roundTrip(Host one, Host other) {
    return between(
        conditions.leastRoundTrip(),
        conditions.mostRoundTrip(),
        chance(one.id, other.id, Draw.ROUND_TRIP));
  }

  long roundTripToTracker(int host) {
    return between(
        conditions.leastRoundTrip(),
        conditions.mostRoundTrip(),
        chance(host, host, Draw.TRACKER_ROUND_TRIP));
  }

  long roundTripToOrigin(int host) {
    return between(
        conditions.leastOriginRoundTrip(),
        conditions.mostOriginRoundTrip(),
        chance(host, host, Draw.ORIGIN_ROUND_TRIP));
  }

  boolean canMeet(Host one, Host other) {
    return one.nat.canMeet(other.nat)
        && chance(one.id, other.id, Draw.REACHABLE) >= conditions.unreachableShare();
  }

  @Nullable DipSchedule dipsOf(int host) {
    Impairments.Dips dips = conditions.impairments().dips();
    return dips.meanGap() == 0 ? null : new DipSchedule(dips, randomFor(host, host, Draw.DIPS));
  }

  /** Whether the origin answers late to a host's first, second or later request for a URL. */
  boolean isLate(int host, String url, int attempt) {
    long request = new SplittableRandom((long) url.hashCode() << 32 | attempt).nextLong();
    long ofHost = randomFor(host, host, Draw.LATE_ANSWER).nextLong();
    return new SplittableRandom(request ^ ofHost).nextDouble()
        < conditions.impairments().lateAnswers().share();
  }

  private double chance(int one, int other, Draw draw) {
    return randomFor(one, other, draw).nextDouble();
  }

  /** Gives the same numbers for a pair of hosts whatever else has happened in the run. */
  @SuppressWarnings("EnumOrdinal")
  private SplittableRandom randomFor(int one, int other, Draw draw) {
    long pair = ((long) Math.min(one, other) << 32 | Math.max(one, other)) * 8 + draw.ordinal();
    return new SplittableRandom(new SplittableRandom(pair).nextLong() ^ seed);
  }

  private static long between(long least, long most, double share) {
    return least + (long) ((most - least) * share);
  }
}
