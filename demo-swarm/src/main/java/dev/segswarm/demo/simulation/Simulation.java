package dev.segswarm.demo.simulation;

import static dev.segswarm.core.internal.Nanos.SECOND;

import dev.segswarm.core.internal.Tally;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.demo.internal.media.Player;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;

/**
 * Runs a scenario: the real loader, player adapter and dialects, on virtual time. The same seed
 * gives the same outcome.
 *
 * <pre>{@code
 * Outcome outcome = Simulation.run(Scenario.builtIn("live-1000").with("viewers", "50"), Mode.DEADLINE, 1);
 * }</pre>
 */
public final class Simulation {
  private static final long STEP = SECOND;
  private static final int MOST_SAMPLES = 120;

  /** So many viewers are worth several threads. */
  private static final int PARALLEL_FROM = 100;

  private final ScenarioValues setup;
  private final SimulatedNetwork network;
  private final Audience audience;
  private final Totals departed = new Totals();
  private final List<Totals> samples = new ArrayList<>();
  private final Distribution startups = new Distribution();
  private final Distribution uploads = new Distribution();
  private final Distribution unasked = new Distribution();

  private Simulation(ScenarioValues setup, Mode mode, long seed) {
    this.setup = setup;
    this.network = new SimulatedNetwork(seed, setup.conditions(), setup.viewers >= PARALLEL_FROM);
    this.audience = new Audience(setup, mode, seed, network, this::onLeaving);
  }

  /** Runs a scenario to its end. */
  public static Outcome run(Scenario scenario, Mode mode, long seed) {
    return run(scenario, mode, seed, share -> {});
  }

  /** Likewise, and reports the share that is done, from 0 to 1, after each simulated second. */
  public static Outcome run(Scenario scenario, Mode mode, long seed, DoubleConsumer progress) {
    long began = System.nanoTime();
    Simulation simulation = new Simulation(scenario.setup(), mode, seed);
    simulation.play(progress);
    ScenarioValues setup = simulation.setup;

    double speed = (double) setup.end() / (System.nanoTime() - began);
    return new Outcome(
        mode,
        setup,
        simulation.samples,
        simulation.audience.watched.bytes(),
        simulation.startups,
        simulation.uploads,
        simulation.unasked,
        speed);
  }

  private void play(DoubleConsumer progress) {
    audience.start();
    runTo(setup.measureFrom, progress);
    audience.present.forEach(viewer -> viewer.uploadedBefore = viewer.tally().uploadedBytes());
    samples.add(totals());
    // Whole segments to a sample, or the plot would show their rhythm.
    long period = setup.segment * Math.max(2, setup.measureFor / MOST_SAMPLES / setup.segment + 1);
    while (network.loop.nanoTime() < setup.end()) {
      runTo(Math.min(setup.end(), network.loop.nanoTime() + period), progress);
      samples.add(totals());
    }
    audience.present.forEach(this::noteViewer);
  }

  private void runTo(long time, DoubleConsumer progress) {
    while (network.loop.nanoTime() < time) {
      network.runFor(Duration.ofNanos(Math.min(STEP, time - network.loop.nanoTime())));
      progress.accept((double) network.loop.nanoTime() / setup.end());
      for (Viewer viewer : setup.live ? List.<Viewer>of() : List.copyOf(audience.present)) {
        if (viewer.figures().finished()) {
          audience.leave(viewer, false);
        }
      }
    }
  }

  private void onLeaving(Viewer viewer) {
    if (viewer.isHonest()) {
      add(departed, viewer, viewer.figures());
    }
    noteViewer(viewer);
  }

  /** Notes the figures of which the outcome gives a distribution. */
  private void noteViewer(Viewer viewer) {
    if (!viewer.isHonest()) {
      return;
    }
    unasked.add(viewer.drawn.segmentsBeyond(viewer.asked));
    long startup = viewer.figures().startup();
    if (startup >= 0) {
      startups.add((double) startup / SECOND);
    }
    long measured = network.loop.nanoTime() - Math.max(setup.measureFrom, viewer.joinedAt);
    if (measured >= Math.min(setup.measureFor, 10 * SECOND)) {
      uploads.add(
          8.0 * (viewer.tally().uploadedBytes() - viewer.uploadedBefore) * SECOND / measured);
    }
  }

  private Totals totals() {
    Totals totals = departed.copy();
    totals.at = network.loop.nanoTime();
    totals.originBytes += audience.seederBytes();
    totals.offers = network.tracker.offers;
    totals.announces = network.tracker.announces;
    totals.answers = network.tracker.answers;
    totals.signallingBytes = network.tracker.bytesReceived + network.tracker.bytesSent;
    int timed = 0;
    for (Viewer viewer : audience.present) {
      if (viewer.isHonest()) {
        Player.Figures figures = viewer.figures();
        add(totals, viewer, figures);
        long video = figures.quality().latest();
        totals.demand += (video == 0 ? setup.videoRates.get(0) : video / 8.0) + setup.audioRate;
        totals.uplinks += viewer.uplink;
        totals.latency += Math.max(0, figures.latency());
        timed += figures.latency() >= 0 ? 1 : 0;
      }
    }
    totals.latency /= Math.max(1, timed);
    return totals;
  }

  private static void add(Totals totals, Viewer viewer, Player.Figures figures) {
    Tally tally = viewer.tally();
    totals.originBytes += viewer.host.originBytes;
    // The node counts its uploads when it hands them to a link, so the same must count here.
    totals.sentBytes += viewer.host.sentBytes + viewer.host.unsentBytes;
    totals.packets += viewer.host.packets;
    totals.packetDelay += viewer.host.packetDelay;
    totals.uploadedBytes += tally.uploadedBytes();
    totals.spotChecks += tally.counts().spotChecks();
    totals.spotCheckBytes += tally.counts().spotCheckBytes();
    totals.bans += tally.get(Tally.Counter.PEERS_BANNED);
    totals.honestBanned += viewer.honestBanned;
    totals.playerBytes += figures.bytes();
    totals.played += figures.played();
    totals.stalled += figures.stalled();
    totals.stalls += figures.stalls();
    totals.videoSegments += figures.quality().segments();
    totals.videoBitrates += figures.quality().bitrates();
    totals.switches += figures.quality().switches();
    totals.segments += figures.segments();
    totals.wrongSegments += figures.wrongSegments();
  }
}
