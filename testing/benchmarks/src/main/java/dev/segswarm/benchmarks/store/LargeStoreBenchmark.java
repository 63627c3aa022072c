package dev.segswarm.benchmarks.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.benchmarks.rig.Launched;
import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.Scratch;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import dev.segswarm.demo.internal.media.StreamContent;
import dev.segswarm.player.StreamSegment;
import dev.segswarm.player.SwarmStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Fills a store and seeds it with a heap of 128 MB, as an offline title and as a seeder's cache.
 * Viewers that may not use the origin take stretches from all over it, and check every byte.
 */
@Command(name = "scripts/benchmark large-store", mixinStandardHelpOptions = true)
public final class LargeStoreBenchmark implements Callable<Integer> {
  private static final Map<String, String> SMALL_HEAP = Map.of("JAVA_OPTS", "-Xmx128m");
  private static final int SEGMENT_BYTES = 2_000_000;
  private static final int VIEWERS = 5;
  private static final Duration PATIENCE = Duration.ofMinutes(30);

  @Option(names = "--gigabytes", description = "The store's size (default: 10)")
  private int gigabytes = 10;

  @Option(names = "--percent", description = "How much of it the viewers take (default: 10)")
  private int percent = 10;

  @Option(names = "--only", description = "title or cache (default: both)")
  private Kind only = Kind.both;

  private enum Kind {
    title,
    cache,
    both
  }

  public static void main(String[] arguments) {
    Rig.run(new LargeStoreBenchmark(), arguments);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (Swarm swarm = Swarm.local().stream(TestStream.vod(segments(), SEGMENT_BYTES))) {
      boolean holds = only == Kind.cache || title(swarm);
      return (only == Kind.title || cache(swarm)) && holds ? 0 : 1;
    }
  }

  private boolean title(Swarm swarm) throws IOException, InterruptedException {
    // A download may take three quarters of the free space.
    try (Scratch scratch = new Scratch(bytes() / 3 * 4)) {
      List<String> arguments =
          List.of("store", swarm.streamUrl(), "--no-p2p", "--store=" + scratch.path);
      Process store = Launched.command(SMALL_HEAP, arguments).start();
      String id = new String(store.getInputStream().readAllBytes(), UTF_8).strip();
      return serves("an offline title", "offline:" + id, swarm, scratch.path);
    }
  }

  private boolean cache(Swarm swarm) throws IOException, InterruptedException {
    try (Scratch scratch = new Scratch(bytes())) {
      try (Launched seeder = seed(swarm.streamUrl(), swarm, scratch.path)) {
        Rig.await("the seeder to fill", PATIENCE, () -> seeder.stat("httpBytes") >= bytes());
        System.out.printf(
            "Filled the cache with a peak of %d MB resident%n",
            seeder.usage().peakBytes() / 1_000_000);
        // The last bytes are counted before their segment is stored.
        Thread.sleep(2000);
      }
      return serves("a cache after a restart", swarm.streamUrl(), swarm, scratch.path);
    }
  }

  private long bytes() {
    return (long) segments() * SEGMENT_BYTES;
  }

  private boolean serves(String what, String url, Swarm swarm, Path folder)
      throws IOException, InterruptedException {
    try (Launched seeder = seed(url, swarm, folder)) {
      List<CompletableFuture<Void>> viewers = new ArrayList<>();
      int each = segments() * percent / 100 / VIEWERS;
      for (int i = 0; i < VIEWERS; i++) {
        int first = i * (segments() - each) / (VIEWERS - 1);
        viewers.add(
            CompletableFuture.runAsync(
                () -> watch(swarm, first, each), work -> new Thread(work).start()));
      }
      viewers.forEach(CompletableFuture::join);
      return Rig.check(
          seeder.stat("httpBytes") == 0,
          "%d GB as %s: %d MB served, %d MB from the origin, a peak of %d MB resident",
          gigabytes,
          what,
          seeder.stat("uploadedBytes") / 1_000_000,
          seeder.stat("httpBytes") / 1_000_000,
          seeder.usage().peakBytes() / 1_000_000);
    }
  }

  private void watch(Swarm swarm, int first, int count) {
    StreamContent expected = StreamContent.noise(segments(), 1, 1, SEGMENT_BYTES);
    try (SwarmNode node =
        Rig.node(URI.create(swarm.trackerUrl()))
            .p2pOnly(true)
            .consumeOnly(true)
            .p2pOnlyTimeout(Duration.ofMinutes(2))
            .build()) {
      SwarmStream stream = SwarmStream.open(node, swarm.streamUrl()).join();
      for (StreamSegment segment :
          stream.segments(stream.tracks().get(0)).subList(first, first + count)) {
        if (!stream.read(segment).join().equals(expected.part(segment.sequence()))) {
          throw new IllegalStateException(segment + " is wrong");
        }
      }
    }
  }

  private int segments() {
    return gigabytes * (1_000_000_000 / SEGMENT_BYTES);
  }

  private static Launched seed(String url, Swarm swarm, Path folder)
      throws IOException, InterruptedException {
    return Launched.serve(
        Launched.command(
            SMALL_HEAP,
            List.of(
                "seed",
                url,
                "--store=" + folder,
                "--tracker=" + swarm.trackerUrl(),
                "--stun=none")));
  }
}
