package dev.segswarm.benchmarks.store;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.Scratch;
import dev.segswarm.storage.DiskStorage;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.storage.SegmentKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Reading against plain files, and opening a large store against a small one. All files are in the
 * system's cache, where a disk's slowness cannot hide the store's own cost.
 */
@Command(name = "scripts/benchmark store", mixinStandardHelpOptions = true)
public final class StoreBenchmark implements Callable<Integer> {
  private static final double READ_TARGET = 0.8;
  private static final double OPEN_TARGET = 12;
  private static final int SEGMENTS = 400;
  private static final int SEGMENT_BYTES = 1_000_000;
  private static final int FEW = 10_000;
  private static final int PER_RENDITION = 2000;

  @Option(names = "--rounds", description = "Measured rounds, after two to warm up (default: 5)")
  private int rounds = 5;

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new StoreBenchmark()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    try (Scratch scratch = new Scratch(2_000_000_000)) {
      boolean reads = read(scratch.path);
      return open(scratch.path) && reads ? 0 : 1;
    }
  }

  private boolean read(Path folder) throws IOException {
    ByteBuffer block = ByteBuffer.allocateDirect(128 << 10);
    List<Double> toBlocks = new ArrayList<>();
    List<Double> ratios = new ArrayList<>();
    try (DiskStorage store = DiskStorage.builder(folder.resolve("read")).memoryBytes(0).open()) {
      for (int i = 0; i < SEGMENTS; i++) {
        byte[] bytes = new byte[SEGMENT_BYTES];
        new SplittableRandom(i).nextBytes(bytes);
        Files.write(folder.resolve(i + ".ts"), bytes);
        store.store(key(i), SegmentBytes.wrap(bytes)).toCompletableFuture().join();
      }
      for (int round = -1; round <= rounds; round++) {
        double plain = rate(i -> Files.readAllBytes(folder.resolve(i + ".ts")).length);
        double stored =
            rate(i -> store.get(key(i)).toCompletableFuture().join().orElseThrow().size());
        double blocks = rate(i -> readInBlocks(folder.resolve(i + ".ts"), block));
        System.out.printf(
            "%-8s Files.readAllBytes %5.0f MB/s, in blocks %5.0f MB/s, store %5.0f MB/s%n",
            name(round), plain, blocks, stored);
        if (round >= 1) {
          ratios.add(stored / plain);
          toBlocks.add(stored / blocks);
        }
      }
    }
    double ratio = Rig.median(ratios);
    return Rig.check(
        ratio >= READ_TARGET,
        "reading: %.0f%% of Files.readAllBytes (target: %.0f%%), %.0f%% of blocks",
        100 * ratio,
        100 * READ_TARGET,
        100 * Rig.median(toBlocks));
  }

  private boolean open(Path folder) throws IOException {
    Path few = fill(folder.resolve("few"), FEW);
    Path many = fill(folder.resolve("many"), 10 * FEW);
    List<Double> ratios = new ArrayList<>();
    for (int round = -1; round <= rounds; round++) {
      double small = 0;
      for (int i = 0; i < 10; i++) {
        small += millisToOpen(few, FEW) / 10;
      }
      double large = millisToOpen(many, 10 * FEW);
      System.out.printf(
          "%-8s 10,000 segments %4.0f ms, 100,000 %5.0f ms%n", name(round), small, large);
      if (round >= 1) {
        ratios.add(large / small);
      }
    }
    double ratio = Rig.median(ratios);
    return Rig.check(
        ratio <= OPEN_TARGET,
        "opening: %.1f times as long in the median round (target: %.0f)",
        ratio,
        OPEN_TARGET);
  }

  /** As the store reads, but with no checksum and on the caller's thread. */
  private static int readInBlocks(Path path, ByteBuffer block) throws IOException {
    List<ByteBuffer> parts = new ArrayList<>();
    try (FileChannel file = FileChannel.open(path)) {
      while (file.read(block.clear()) > 0) {
        parts.add(ByteBuffer.allocate(block.position()).put(block.flip()).flip());
      }
    }
    return SegmentBytes.wrap(parts).size();
  }

  private interface Reader {
    int read(int segment) throws IOException;
  }

  /** In MB/s, with one read at a time. */
  private static double rate(Reader reader) throws IOException {
    long start = System.nanoTime();
    long bytes = 0;
    for (int i = 0; i < 2 * SEGMENTS; i++) {
      bytes += reader.read(i % SEGMENTS);
    }
    return 1e3 * bytes / (System.nanoTime() - start);
  }

  private static Path fill(Path folder, int count) throws IOException {
    try (DiskStorage store = DiskStorage.builder(folder).memoryBytes(0).open()) {
      SegmentBytes data = SegmentBytes.wrap(new byte[1000]);
      for (int i = 0; i < count; i++) {
        store.store(key(i), data);
      }
    }
    return folder;
  }

  private static double millisToOpen(Path folder, int count) throws IOException {
    long start = System.nanoTime();
    try (DiskStorage store = DiskStorage.builder(folder).open()) {
      long nanos = System.nanoTime() - start;
      if (store.list(key(count - 1).swarm()).toCompletableFuture().join().size() != PER_RENDITION) {
        throw new IllegalStateException("the store has lost segments");
      }
      return nanos / 1e6;
    }
  }

  private static SegmentKey key(int index) {
    String rendition = "https://cdn.example.com/film/master.m3u8+V" + index / PER_RENDITION;
    return new SegmentKey(rendition, rendition + "+" + index, index);
  }

  private static String name(int round) {
    return round < 1 ? "warm-up" : "round " + round;
  }
}
