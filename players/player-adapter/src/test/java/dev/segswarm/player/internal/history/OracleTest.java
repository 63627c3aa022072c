package dev.segswarm.player.internal.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.player.internal.history.ChangingOrigin.Change;
import dev.segswarm.player.internal.history.ChangingOrigin.Format;
import dev.segswarm.player.internal.history.Viewer.Entry;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Whatever a player reads through us is what its URL gave at the origin, at some time between the
 * making of the player's manifest and now. And a read fails only if it could have failed there.
 * {@code -Dsegswarm.oracle.seeds=N} runs more seeds.
 */
class OracleTest {
  private static final int SEEDS = Integer.getInteger("segswarm.oracle.seeds", 12);
  private static final int STEPS = 150;

  @ParameterizedTest
  @EnumSource
  void fromTheCacheAndFromAnEarlierVisit(Format format) throws LoadException {
    for (int seed = 0; seed < SEEDS; seed++) {
      new Run(seed, format, 1, EnumSet.allOf(Change.class)).play();
    }
  }

  /** A film that is overwritten with no trace in its manifest is left to the checks on peers. */
  @ParameterizedTest
  @EnumSource
  void fromPeers(Format format) throws LoadException {
    Set<Change> changes = EnumSet.allOf(Change.class);
    changes.removeIf(change -> change == Change.OVERWRITE && !format.isLive());
    long shared = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      shared += new Run(seed, format, 3, changes).play().bytesFromPeers();
    }

    assertThat(shared).isGreaterThan(SEEDS * 10_000L);
  }

  @ParameterizedTest
  @EnumSource
  void tokensOrderAndLagCauseNoSecondDownload(Format format) throws LoadException {
    for (int seed = 0; seed < SEEDS; seed++) {
      Run run = new Run(seed, format, 1, EnumSet.of(Change.NEW_TOKEN, Change.REORDER, Change.LAG));
      run.revisits = !format.isLive();

      assertThat(run.play().origin.sentAgain).as(run::toString).isEmpty();
    }
  }

  /** One generated history of an origin and its viewers. */
  private static final class Run {
    final ChangingOrigin origin;
    boolean revisits = true;
    private final String name;
    private final Format format;
    private final Random random;
    private final SimulatedNetwork network;
    private final List<Change> changes;
    private final List<Player> players = new ArrayList<>();

    Run(int seed, Format format, int nodes, Set<Change> changes) throws LoadException {
      this.name = format + " with seed " + seed;
      this.format = format;
      this.changes = List.copyOf(changes);
      random = new Random(new Random(seed).nextLong());
      network = new SimulatedNetwork(seed, NetworkConditions.EVEN);
      origin = new ChangingOrigin(network.loop, format, random);
      network.serve(origin);
      LoaderSettings settings =
          LoaderSettings.builder()
              .useP2P(nodes > 1)
              .cachedSegmentsCount(1000)
              .cachedSegmentExpiration(Duration.ofHours(1))
              .build();
      for (int i = 0; i < nodes; i++) {
        players.add(new Player(network.start(network.host(1e6, 1e6), settings)));
      }
    }

    Run play() throws LoadException {
      for (int step = 0; step < STEPS * players.size(); step++) {
        if (random.nextInt(12 * players.size()) == 0) {
          origin.apply(changes.get(random.nextInt(changes.size())));
        }
        players.get(random.nextInt(players.size())).act();
        network.loop.runFor(Duration.ofMillis(random.nextInt(2000 / players.size())));
      }
      assertThat(players).as(this::toString).allMatch(player -> player.read > 20);
      return this;
    }

    long bytesFromPeers() {
      return players.stream()
          .mapToLong(player -> player.node.unwrap(Engine.class).status().p2pBytes())
          .sum();
    }

    @Override
    public String toString() {
      List<String> lines = new ArrayList<>(origin.log);
      Collections.reverse(lines);
      return name + ", newest first:\n" + String.join("\n", lines);
    }

    /** It reloads, seeks, switches, keeps to an old manifest for a while, and comes back later. */
    private final class Player {
      final SwarmNode node;
      int read;
      private Viewer viewer;
      private int rate = 4000;
      private @Nullable String variant;
      private List<Entry> entries = List.of();
      private List<Entry> older = List.of();
      private int position;

      Player(SwarmNode node) throws LoadException {
        this.node = node;
        viewer = new Viewer(network.loop, node, origin.url(), origin::onLoaded);
      }

      void act() throws LoadException {
        int choice = random.nextInt(100);
        if (choice < 2 && revisits) {
          note("comes back");
          viewer.close();
          viewer =
              new Viewer(
                  network.loop,
                  node,
                  origin.url() + (format.isLive() ? "" : "?token=" + choice),
                  origin::onLoaded);
          variant = null;
          entries = List.of();
          older = List.of();
        } else if (choice < 6 || variant == null) {
          rate = random.nextInt(4) == 0 ? 12_000 : 4000;
          variant = viewer.variant(rate);
          reload();
        } else if (choice < (format.isLive() ? 40 : 16) || entries.isEmpty()) {
          reload();
        } else if (choice < 90 || older.isEmpty()) {
          position = random.nextInt(6) == 0 ? random.nextInt(100) : position + 1;
          read(entries.get(position % entries.size()));
        } else {
          read(older.get(random.nextInt(older.size())));
        }
      }

      private void reload() {
        long asked = network.loop.nanoTime();
        older = entries;
        entries = variant == null ? List.of() : viewer.entries(variant, rate, format.isHls());
        note("has " + entries.stream().findFirst().map(Entry::toString).orElse("no manifest"));
        if (entries.isEmpty() && variant != null) {
          assertThat(origin.couldFail(origin.url(), asked - 1_000_000_000, network.loop.nanoTime()))
              .as(Run.this::toString)
              .isTrue();
        }
      }

      private void read(Entry entry) {
        long asked = network.loop.nanoTime();
        SegmentBytes bytes = viewer.get(entry.target());
        long now = network.loop.nanoTime();
        note(
            "reads "
                + entry
                + ": "
                + (bytes == null
                    ? "failed"
                    : new String(bytes.slice(0, 40).toArray(), UTF_8).trim()));
        if (bytes == null) {
          assertThat(origin.couldFail(entry.url(), asked, now)).as(Run.this::toString).isTrue();
        } else {
          assertThat(origin.versionsOf(entry.url(), entry.made(), now))
              .as(Run.this::toString)
              .contains(bytes);
          read++;
        }
      }

      private void note(String what) {
        origin.log.add(
            network.loop.nanoTime() / 1_000_000 + " player " + players.indexOf(this) + " " + what);
      }
    }
  }
}
