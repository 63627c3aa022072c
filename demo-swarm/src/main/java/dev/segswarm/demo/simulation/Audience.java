package dev.segswarm.demo.simulation;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.Scheduling;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.EventLoop;
import dev.segswarm.core.internal.sim.Conduct;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.core.internal.sim.Impairments;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.demo.internal.media.Broadcast;
import dev.segswarm.demo.internal.media.Ladder;
import dev.segswarm.demo.internal.media.Part;
import dev.segswarm.demo.internal.media.Player;
import dev.segswarm.demo.internal.media.PlayerSettings;
import dev.segswarm.player.Seeder;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.security.PublicKey;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The viewers of one run: who comes when, with what uplink, and who leaves. These draws depend on
 * the seed alone, so every mode meets the same audience.
 */
final class Audience {
  static final String URL = "http://origin.invalid" + Broadcast.MASTER;

  // Steps that spread any run of viewers evenly over 0 to 1, so that shares hold at every size.
  private static final double UPLINK_STEP = 0.6180339887498949;
  private static final double CONDUCT_STEP = 0.4142135623730951;
  private static final double SEEK_STEP = 0.7320508075688772;
  private static final double NAT_STEP = 0.2801098892805181;
  private static final double DOWNLINK_STEP = 0.1104335791442992;

  final Set<Viewer> present = new LinkedHashSet<>();

  /** The segments, or parts, that reached a player while it was measured. */
  final PartSet watched = new PartSet();

  private final ScenarioValues setup;
  private final Mode mode;
  private final SimulatedNetwork network;
  private final Ladder ladder;
  private final Map<EventLoop, Broadcast> broadcasts = new HashMap<>();
  private final Set<String> harmfulIds = new HashSet<>();
  private final SplittableRandom random;
  private final double offset;
  private final Consumer<Viewer> onLeaving;
  private @Nullable Host seederHost;
  private @Nullable PublicKey trustedKey;
  private int arrivals;

  Audience(
      ScenarioValues setup,
      Mode mode,
      long seed,
      SimulatedNetwork network,
      Consumer<Viewer> onLeaving) {
    this.setup = setup;
    this.mode = mode;
    this.network = network;
    this.onLeaving = onLeaving;
    this.random = new SplittableRandom(~seed);
    this.offset = random.nextDouble();
    this.ladder = setup.ladder(seed);
    network.serveByClock(
        loop -> broadcasts.computeIfAbsent(loop, clock -> new Broadcast(ladder, clock::nanoTime)));
  }

  /** What the origin has sent to the seeder, if there is one. */
  long seederBytes() {
    return seederHost == null ? 0 : seederHost.originBytes;
  }

  void start() {
    if (!setup.seeder.equals("none") && mode != Mode.HTTP_ONLY) {
      startSeeder();
    } else if (!setup.seeder.equals("none") && !setup.impairments().equals(Impairments.NONE)) {
      // Troubles are drawn by host number, so an idle host stands in the seeder's place.
      network.host(0, setup.downlinks.at(1));
    }
    double gap = (double) setup.joinOver / setup.viewers;
    long count = setup.keepArriving ? (long) (setup.end() / gap) : setup.viewers;
    for (int i = 0; i < count; i++) {
      network.loop.schedule((long) ((i + random.nextDouble()) * gap), this::arrive);
    }
  }

  private void startSeeder() {
    SettingsBuilder<LoaderSettings> settings = settings().maxConnections(setup.seederConnections);
    if (setup.seeder.equals("signing") && mode == Mode.DEADLINE) {
      KeyPair keys = newKeys();
      settings.signingKey(keys.getPrivate());
      trustedKey = keys.getPublic();
    }
    // An operator who knows the uplink says so, and the seeder then promises no more than that.
    settings.uploadLimit(Math.max(1, (long) (setup.seederUplink * 8 * 0.95)));
    seederHost =
        network.host(setup.seederUplink, Math.max(setup.downlinks.at(1), setup.seederUplink));
    Seeder.start(network.start(seederHost, settings.build()), List.of(URL));
  }

  private void arrive() {
    int index = arrivals++;
    double uplink = setup.uplinks.at(point(index, UPLINK_STEP));
    Host host = network.host(uplink, setup.downlinks.at(point(index, DOWNLINK_STEP)));
    host.setNat(setup.nats.at(point(index, NAT_STEP)));
    host.setCorruption(setup.corruption);
    Conduct conduct = uplink == 0 ? Conduct.HONEST : setup.conductAt(point(index, CONDUCT_STEP));
    Viewer viewer = new Viewer(host, uplink, conduct);
    present.add(viewer);
    startNode(viewer);
    plan(viewer, index);
  }

  private void startNode(Viewer viewer) {
    SettingsBuilder<LoaderSettings> settings = settings().consumeOnly(viewer.uplink == 0);
    if (trustedKey != null && viewer.conduct == Conduct.FORGING) {
      settings.signingKey(newKeys().getPrivate());
    } else if (trustedKey != null && viewer.conduct != Conduct.ACCUSING) {
      settings.trustedKey(trustedKey);
    }
    SwarmNode node =
        network.start(
            viewer.host,
            settings.build(),
            storage -> setup.part > 0 ? storage : new SharedPayloads(storage, ladder.renditions()));
    if (viewer.conduct == Conduct.FORGING || viewer.conduct == Conduct.REFUSING) {
      // As a seeder it announces every segment first, and takes none from honest peers.
      viewer.run(node, null);
      Seeder.start(node, List.of(URL));
    } else {
      viewer.run(node, startPlayer(viewer, node));
    }
    if (viewer.isHonest()) {
      viewer.tally().observeBans(id -> viewer.honestBanned += harmfulIds.contains(id) ? 0 : 1);
    } else {
      harmfulIds.add(node.unwrap(Engine.class).status().peerId());
      planHarm(viewer);
    }
  }

  private Player startPlayer(Viewer viewer, SwarmNode node) {
    Broadcast broadcast = Objects.requireNonNull(broadcasts.get(viewer.host.loop));
    viewer.host.observeDownloads(url -> broadcast.partsAt(url).forEach(viewer.drawn::add));
    PlayerSettings habits = new PlayerSettings(setup.behind, setup.buffer, setup.behindGateway);
    Player player = new Player(node, URL, broadcast, habits);
    player.start(
        new Player.Observer() {
          @Override
          public void onAsked(Part part) {
            viewer.asked.add(part);
          }

          @Override
          public void onReceived(Part part) {
            if (viewer.host.loop.nanoTime() > setup.measureFrom) {
              watched.add(part);
            }
          }
        });
    return player;
  }

  /** A liar earns trust anew under each id. */
  private void planHarm(Viewer viewer) {
    boolean lies = viewer.conduct != Conduct.WITHHOLDING && viewer.conduct != Conduct.REFUSING;
    if (lies && setup.corruptAfter > 0) {
      viewer.host.setConduct(Conduct.HONEST);
      network.loop.schedule(setup.corruptAfter, () -> viewer.host.setConduct(viewer.conduct));
    } else {
      viewer.host.setConduct(viewer.conduct);
    }
    if (setup.newIdEvery > 0) {
      network.loop.schedule(
          setup.newIdEvery,
          () -> {
            if (present.contains(viewer)) {
              viewer.stop();
              startNode(viewer);
            }
          });
    }
  }

  private void plan(Viewer viewer, int index) {
    long stay = (long) (-StrictMath.log(1 - random.nextDouble()) * setup.meanStay);
    boolean vanishes = random.nextDouble() < setup.vanishing;
    long seekAt = (long) (random.nextDouble() * Math.max(0, setup.end() - viewer.joinedAt));
    long seekTo = (long) (random.nextDouble() * (setup.videoLength - setup.segment));
    if (setup.meanStay > 0) {
      network.loop.schedule(stay, () -> replace(viewer, vanishes));
    }
    if (!setup.live && point(index, SEEK_STEP) < setup.seeking) {
      network.loop.schedule(seekAt, () -> viewer.seek(seekTo));
    }
  }

  private void replace(Viewer viewer, boolean vanishes) {
    leave(viewer, vanishes);
    if (!setup.keepArriving) {
      arrive();
    }
  }

  void leave(Viewer viewer, boolean vanishes) {
    if (present.remove(viewer)) {
      onLeaving.accept(viewer);
      viewer.host.setOnline(!vanishes);
      viewer.stop();
    }
  }

  private double point(int index, double step) {
    return (offset + index * step) % 1;
  }

  private SettingsBuilder<LoaderSettings> settings() {
    return LoaderSettings.builder()
        .trackerAnnounce(List.of(SimulatedNetwork.TRACKER_URL))
        .cachedSegmentsBytes(setup.cacheBytes)
        .maxPeers(setup.maxPeers)
        .useP2P(mode != Mode.HTTP_ONLY)
        .scheduling(mode == Mode.PRIORITY ? Scheduling.PRIORITY : Scheduling.DEADLINE);
  }

  private static KeyPair newKeys() {
    try {
      return KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM lacks Ed25519", e);
    }
  }
}
