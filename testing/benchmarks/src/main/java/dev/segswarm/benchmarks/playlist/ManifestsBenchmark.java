package dev.segswarm.benchmarks.playlist;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.UrlMapper;
import dev.segswarm.player.Seeder;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The processor time and the memory that manifests of the costly kinds take, at a usual size and at
 * ten times that; and a seeder's, once it holds a stream of 50 periods and of 500.
 */
public final class ManifestsBenchmark {
  private static final String URL = "https://cdn.example.com/live/channel/manifest";
  private static final int TIMES = 10;

  /** Ten would be linear, and a hundred quadratic. Large inputs outgrow the processor's cache. */
  private static final int MOST_GROWTH = 20;

  private static final String VIDEO =
      "<AdaptationSet mimeType='video/mp4'>%s<Representation id='v' bandwidth='400000'/></AdaptationSet>";
  private static final int SEGMENTS_PER_PERIOD = 4;
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private record Shape(String name, int usual, IntFunction<String> text) {}

  private record Cost(double millis, double megabytes) {}

  private static final List<Shape> SHAPES =
      List.of(
          new Shape(
              "segments with a key each",
              5000,
              n ->
                  "#EXTM3U\n"
                      + repeat(n, "#EXT-X-KEY:METHOD=AES-128,URI=\"k@.key\"\n#EXTINF:2,\ns@.ts\n")),
          new Shape(
              "dated byte ranges",
              5000,
              n ->
                  "#EXTM3U\n"
                      + repeat(
                          n,
                          "#EXT-X-PROGRAM-DATE-TIME:2026-01-01T00:00:00Z\n#EXT-X-BYTERANGE:9@\n#EXTINF:2,\nall.ts\n")),
          new Shape(
              "entries of a SegmentList",
              5000,
              n ->
                  mpd(
                      "<SegmentList duration='2'>"
                          + repeat(n, "<SegmentURL media='s@.m4s'/>")
                          + "</SegmentList>")),
          new Shape(
              "entries of a timeline",
              5000,
              n ->
                  mpd(
                      "<SegmentTemplate media='$Time$.m4s'><SegmentTimeline>"
                          + repeat(n / 2, "<S d='2'/><S d='3'/>")
                          + "</SegmentTimeline></SegmentTemplate>")),
          new Shape("periods", 50, ManifestsBenchmark::periods));

  private ManifestsBenchmark() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    boolean holds = true;
    for (Shape shape : SHAPES) {
      read(shape, TIMES * shape.usual);
      holds &=
          compare(
              shape.name, shape.usual, read(shape, shape.usual), read(shape, TIMES * shape.usual));
    }
    seed(TIMES * 50);
    holds &= compare("periods, seeded", 50, seed(50), seed(TIMES * 50));
    System.exit(holds ? 0 : 1);
  }

  private static boolean compare(String what, int usual, Cost small, Cost large) {
    return Rig.check(
        large.millis <= MOST_GROWTH * small.millis
            && large.megabytes <= MOST_GROWTH * small.megabytes,
        "%,d %s: %.1f ms, %.2f MB; %,d: %.1f ms, %.2f MB (%.1f and %.1f times; at most %d)",
        usual,
        what,
        small.millis,
        small.megabytes,
        TIMES * usual,
        large.millis,
        large.megabytes,
        large.millis / small.millis,
        large.megabytes / small.megabytes,
        MOST_GROWTH);
  }

  /** The median of some readings, and what one of them and its rewritten copy keep. */
  private static Cost read(Shape shape, int count) throws IOException {
    byte[] text = shape.text.apply(count).getBytes(UTF_8);
    List<Double> millis = new ArrayList<>();
    List<Object> kept = new ArrayList<>();
    long before = heapInUse();
    for (int round = 0; round < 9; round++) {
      long start = THREADS.getCurrentThreadCpuTime();
      Manifest manifest = ManifestReader.read(text, URL);
      kept.add(
          List.of(
              manifest,
              manifest.rewrite(UrlMapper.numbering("hls/v0/s", reference -> reference.url()))));
      millis.add((THREADS.getCurrentThreadCpuTime() - start) / 1e6);
    }
    return new Cost(Rig.median(millis), (heapInUse() - before) / 1e6 / kept.size());
  }

  /** All the processor time of the node's loop until the seeder has every segment. */
  private static Cost seed(int periods) throws InterruptedException {
    try (HttpOrigin origin =
        new HttpOrigin().withoutLog().otherwise(x -> Responses.send(x, new byte[100]))) {
      String url = origin.put("/v.mpd", periods(periods));
      long before = heapInUse();
      try (SwarmNode node =
              SwarmNode.builder().useP2P(false).cachedSegmentsBytes(1L << 30).build();
          Seeder seeder = Seeder.start(node, List.of(url))) {
        long bytes = 100L * periods * SEGMENTS_PER_PERIOD;
        Rig.await(
            "the seeder's segments",
            Duration.ofMinutes(5),
            () -> node.traffic().httpBytes() >= bytes);
        long nanos =
            CompletableFuture.supplyAsync(
                    THREADS::getCurrentThreadCpuTime, node.unwrap(Engine.class).loop())
                .join();
        return new Cost(nanos / 1e6, (heapInUse() - before) / 1e6);
      }
    }
  }

  private static String periods(int count) {
    String media = VIDEO.formatted("<SegmentTemplate duration='2' media='p@-$Number$.m4s'/>");
    return "<MPD>"
        + repeat(
            count,
            "<Period id='p@' duration='PT" + 2 * SEGMENTS_PER_PERIOD + "S'>" + media + "</Period>")
        + "</MPD>";
  }

  private static String mpd(String segments) {
    return "<MPD><Period>" + VIDEO.formatted(segments) + "</Period></MPD>";
  }

  /** The unit so many times, with its number for each at sign. */
  private static String repeat(int count, String unit) {
    return IntStream.range(0, count)
        .mapToObj(n -> unit.replace("@", Integer.toString(n)))
        .collect(Collectors.joining());
  }

  private static long heapInUse() {
    // The serial collector compacts fully only at every fourth collection.
    for (int i = 0; i < 4; i++) {
      System.gc();
    }
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
