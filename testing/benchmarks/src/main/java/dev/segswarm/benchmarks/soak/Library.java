package dev.segswarm.benchmarks.soak;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.Scratch;
import dev.segswarm.benchmarks.rig.ServedProgramme;
import dev.segswarm.benchmarks.rig.Zipf;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.demo.internal.media.Ladder;
import dev.segswarm.demo.internal.media.Player;
import dev.segswarm.demo.internal.media.PlayerSettings;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.player.SeedOptions;
import dev.segswarm.player.Seeder;
import dev.segswarm.storage.DiskStorage;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A seeder with a changing catalogue on a disk that fails, and one visitor after another who takes
 * a title from it alone.
 */
final class Library implements AutoCloseable {
  static final int SWARMS = 900;

  private static final int TITLES = SWARMS / 3;

  // Seconds. No two of the soak's periods share a factor, so the upsets meet in every way.
  private static final int VISIT = 10;
  private static final int TITLE_PERIOD = 29;
  private static final int DISK_PERIOD = 113;
  private static final int DISK_OUTAGE = 8;

  private final URI tracker;
  private final ServedProgramme origin;
  private final Path scratch;
  private final DiskStorage store;
  private final SwarmNode node;
  private final Seeder seeder;
  private final Zipf popularity = new Zipf(TITLES);
  private SwarmNode visitor;
  private Player player;
  private int oldestTitle;
  private long servedAt;
  private long longestUnserved;
  private int wrongSegments;
  private int diskUpsets;

  Library(URI tracker, Path scratch, Supplier<ServedProgramme.Fault> faults) throws IOException {
    this.tracker = tracker;
    this.scratch = scratch;
    List<StreamContent> video =
        IntStream.of(10_000, 20_000, 40_000)
            .mapToObj(bytes -> StreamContent.noise(60, 2 * Nanos.SECOND, 1, bytes))
            .toList();
    origin = new ServedProgramme(new Ladder(video, null));
    origin.faults(faults);
    store =
        DiskStorage.builder(scratch.resolve("store"))
            .maxBytes(40_000_000)
            .memoryBytes(4_000_000)
            .open();
    node = Rig.node(tracker).segmentsStorage(store).build();
    seeder = Seeder.start(node, IntStream.range(0, TITLES).mapToObj(origin::titleUrl).toList());
    visitor = Rig.node(tracker).p2pOnly(true).build();
    player = play(visitor);
  }

  /** Does what is due in this second of the run. */
  void step(long second) throws IOException {
    if (second % VISIT == 0) {
      replaceVisitor(second);
    }
    if (second % TITLE_PERIOD == 0) {
      seeder.remove(origin.titleUrl(oldestTitle));
      seeder.add(origin.titleUrl(TITLES + oldestTitle++), SeedOptions.builder().build());
    }
    if (second % DISK_PERIOD == 0) {
      upsetDisk();
    } else if (second % DISK_PERIOD == DISK_OUTAGE) {
      mendDisk();
    }
  }

  /** Ends an outage that is under way. */
  void mendDisk() throws IOException {
    Path obstacle = scratch.resolve("store/cache");
    if (Files.isRegularFile(obstacle)) {
      Files.delete(obstacle);
    }
    Scratch.deleteTree(scratch.resolve("lost"));
  }

  boolean isStoreSound() {
    return store.problem().isEmpty();
  }

  int diskUpsets() {
    return diskUpsets;
  }

  int wrongSegments() {
    return wrongSegments;
  }

  /** The longest time in which no visitor got a segment. */
  Duration longestUnserved() {
    return Duration.ofSeconds(longestUnserved);
  }

  @Override
  public void close() {
    player.stop();
    visitor.close();
    node.close();
    origin.close();
  }

  /**
   * In turns, the store's folder vanishes, and a file takes the place where segments are written.
   */
  private void upsetDisk() throws IOException {
    boolean vanishes = diskUpsets % 2 == 0;
    Path folder = scratch.resolve(vanishes ? "store" : "store/cache");
    try {
      Files.move(folder, scratch.resolve("lost"));
      if (!vanishes) {
        Files.createFile(folder);
      }
      diskUpsets++;
    } catch (NoSuchFileException | FileAlreadyExistsException raced) {
      System.out.println("The seeder was quicker than an upset of its disk: " + raced);
    }
  }

  private void replaceVisitor(long second) {
    Player.Figures figures = player.figures();
    wrongSegments += figures.wrongSegments();
    longestUnserved = Math.max(longestUnserved, second - servedAt);
    servedAt = figures.segments() > 0 ? second : servedAt;
    player.stop();
    visitor.close();
    visitor = Rig.node(tracker).p2pOnly(true).build();
    player = play(visitor);
  }

  private Player play(SwarmNode on) {
    Player next =
        new Player(
            on,
            origin.titleUrl(oldestTitle + popularity.next()),
            origin.broadcast(),
            PlayerSettings.usual(origin.broadcast().programme()));
    next.start(part -> {});
    return next;
  }
}
