package dev.segswarm.benchmarks.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.benchmarks.rig.Launched;
import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.Usage;
import dev.segswarm.demo.Member;
import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Starts proxies with and without the class archive, and streams through some with a full cache.
 */
@Command(name = "scripts/benchmark proxy", mixinStandardHelpOptions = true)
public final class ProxyBenchmark implements Callable<Integer> {
  private static final int TARGET_MEGABYTES = 150;
  private static final int SEGMENT_BYTES = 1_000_000;
  private static final int PEERS = 8;
  private static final int SEGMENTS = 1000;

  @Option(names = "--rounds", description = "Starts of each kind (default: 7)")
  private int rounds = 7;

  @Option(names = "--caches", split = ",", description = "Cache sizes in MB (default: 32,256)")
  private List<Integer> caches = List.of(32, 256);

  public static void main(String[] arguments) {
    Rig.run(new ProxyBenchmark(), arguments);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Launched.command(Map.of("SEGSWARM_CDS", "now"), List.of("--version")).start().waitFor();
    try (Swarm swarm = Swarm.local().stream(TestStream.vod(SEGMENTS, SEGMENT_BYTES))) {
      boolean holds = rounds == 0 || startUp(swarm);
      for (int megabytes : caches) {
        holds &= memory(swarm, megabytes);
      }
      return holds ? 0 : 1;
    }
  }

  private boolean startUp(Swarm swarm) throws IOException, InterruptedException {
    List<List<Double>> listening = List.of(new ArrayList<>(), new ArrayList<>());
    List<List<Double>> playing = List.of(new ArrayList<>(), new ArrayList<>());
    for (int run = 0; run < 2 * rounds; run++) {
      long start = System.nanoTime();
      try (Launched proxy = proxy(swarm, Map.of("SEGSWARM_CDS", run % 2 == 0 ? "off" : ""), 256)) {
        listening.get(run % 2).add((System.nanoTime() - start) / 1e6);
        proxy.get(segments(proxy.address().resolve("/play")).get(0).toString());
        playing.get(run % 2).add((System.nanoTime() - start) / 1e6);
      }
    }
    for (int kind = 0; kind < 2; kind++) {
      System.out.printf(
          "%s the archive: listening after %.0f ms, first segment after %.0f ms (medians)%n",
          kind == 0 ? "Without" : "With",
          Rig.median(listening.get(kind)),
          Rig.median(playing.get(kind)));
    }
    double ratio = Rig.median(playing.get(1)) / Rig.median(playing.get(0));
    return Rig.check(
        ratio < 1, "with the archive, the first segment takes %.0f%% of the time", 100 * ratio);
  }

  /** A player takes the whole stream as fast as it can, beside a seeder and other viewers. */
  private static boolean memory(Swarm swarm, int cacheMegabytes)
      throws IOException, InterruptedException {
    List<Member> peers = new ArrayList<>();
    peers.add(
        swarm.seeder(settings -> settings.cachedSegmentsBytes((long) SEGMENTS * SEGMENT_BYTES)));
    while (peers.size() < PEERS) {
      peers.add(swarm.viewer());
    }
    try (Launched proxy = proxy(swarm, Map.of(), cacheMegabytes)) {
      List<URI> segments = segments(proxy.address().resolve("/play"));
      swarm.runUntil(() -> proxy.stat("peers") > PEERS / 2);
      long idle = proxy.usage().residentBytes();
      for (URI segment : segments) {
        if (proxy.get(segment.toString()).length != SEGMENT_BYTES) {
          throw new IllegalStateException(segment + " is cut short");
        }
      }
      Usage usage = proxy.usage();
      long beyond = usage.peakBytes() / 1_000_000 - cacheMegabytes;
      System.out.printf(
          "Idle at %d MB; then %d MB from the origin and %d MB from peers, in %d s of CPU%n",
          idle / 1_000_000,
          proxy.stat("httpBytes") / 1_000_000,
          proxy.stat("p2pBytes") / 1_000_000,
          usage.cpu().toSeconds());
      return Rig.check(
          beyond <= TARGET_MEGABYTES,
          "a peak of %d MB resident beyond a cache of %d MB (target: %d)",
          beyond,
          cacheMegabytes,
          TARGET_MEGABYTES);
    } finally {
      peers.forEach(Member::leave);
    }
  }

  /** Follows playlists down to the segments. */
  private static List<URI> segments(URI playlist) throws IOException {
    URLConnection connection = playlist.toURL().openConnection();
    try (InputStream in = connection.getInputStream()) {
      String text = new String(in.readAllBytes(), UTF_8);
      URI base = URI.create(connection.getURL().toString());
      List<URI> named =
          text.lines().filter(line -> line.matches("[^#].*")).map(base::resolve).toList();
      return text.contains("#EXTINF") ? named : segments(named.get(0));
    }
  }

  private static Launched proxy(Swarm swarm, Map<String, String> environment, int cacheMegabytes)
      throws IOException, InterruptedException {
    return Launched.serve(
        Launched.command(
            environment,
            List.of(
                "proxy",
                swarm.streamUrl(),
                "--tracker=" + swarm.trackerUrl(),
                "--stun=none",
                "--cache-size=" + cacheMegabytes + "MB")));
  }
}
