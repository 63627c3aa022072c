package dev.segswarm.benchmarks.gateway;

import dev.segswarm.benchmarks.rig.Launched;
import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.gateway.Gateway;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Downloads the same segments from the gateway's cache and from nginx, in turns. */
@Command(name = "scripts/benchmark gateway", mixinStandardHelpOptions = true)
public final class GatewayBenchmark implements Callable<Integer> {
  private static final int SEGMENTS = 20;
  private static final double GOAL = 0.7;
  private static final Duration TURN = Duration.ofSeconds(1);
  private static final Duration WARM_UP = Duration.ofSeconds(12);

  @Option(names = "--bytes", description = "Of a segment. Default: 2 s at 2 Mbit/s.")
  private int size = 500_000;

  @Option(names = "--players", description = "Connections at one time. Default: 4.")
  private int players = 4;

  @Option(names = "--rounds", description = "Turns of a second for each server. Default: 5.")
  private int rounds = 5;

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new GatewayBenchmark()).execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    Path folder = Files.createTempDirectory("segswarm-gateway");
    writeStream(folder);
    try (Nginx nginx = new Nginx(folder, true);
        Nginx copying = new Nginx(folder, false);
        SwarmNode node = SwarmNode.builder().useP2P(false).build();
        Gateway gateway = Gateway.builder(node).stream(nginx.url("v.m3u8").toString()).start();
        Launched proxy =
            Launched.serve(
                Launched.command(
                    Map.of(), List.of("proxy", nginx.url("v.m3u8").toString(), "--no-p2p")))) {
      Map<String, List<URI>> servers = new LinkedHashMap<>();
      servers.put("Gateway, in this JVM", segmentsOf(gateway.playUrl()));
      servers.put("segswarm proxy", segmentsOf(proxy.address().resolve("/play")));
      servers.put("nginx", segmentsOf(nginx.url("v.m3u8")));
      servers.put("nginx without sendfile", segmentsOf(copying.url("v.m3u8")));
      rate(segmentsOf(gateway.playUrl()), WARM_UP);
      // The command's JVM has only the quick compiler, which is soon done.
      rate(segmentsOf(proxy.address().resolve("/play")), WARM_UP.dividedBy(4));

      List<Double> medians = compare(servers);

      long fetched = node.traffic().httpBytes() + proxy.stat("httpBytes");
      boolean holds = Rig.check(fetched == 2L * SEGMENTS * size, "each fetched each segment once");
      for (int i = 0; i < 2; i++) {
        double ratio = medians.get(i) / medians.get(2);
        String name = i == 0 ? "Gateway" : "segswarm proxy";
        holds &= Rig.check(ratio >= GOAL, "%s has %.0f%% of nginx's rate", name, 100 * ratio);
      }
      return holds ? 0 : 1;
    } finally {
      try (Stream<Path> files = Files.walk(folder)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
  }

  private List<Double> compare(Map<String, List<URI>> servers) throws Exception {
    Map<String, List<Double>> rates = new LinkedHashMap<>();
    for (int round = 0; round < rounds; round++) {
      for (var server : servers.entrySet()) {
        rates
            .computeIfAbsent(server.getKey(), name -> new ArrayList<>())
            .add(rate(server.getValue(), TURN));
      }
    }
    rates.forEach(
        (name, all) ->
            System.out.printf(
                "%-24s %5.0f MB/s (%.0f to %.0f)%n",
                name, Rig.median(all), Collections.min(all), Collections.max(all)));
    return rates.values().stream().map(Rig::median).toList();
  }

  /** In megabytes per second. */
  private double rate(List<URI> segments, Duration time) throws Exception {
    long start = System.nanoTime();
    Callable<Long> player = () -> Downloader.run(segments, size, start + time.toNanos());
    ExecutorService threads = Executors.newFixedThreadPool(players);
    try {
      long bytes = 0;
      for (Future<Long> done : threads.invokeAll(Collections.nCopies(players, player))) {
        bytes += done.get();
      }
      return bytes * 1e3 / (System.nanoTime() - start);
    } finally {
      threads.shutdownNow();
    }
  }

  private void writeStream(Path folder) throws IOException {
    StringBuilder playlist = new StringBuilder("#EXTM3U\n#EXT-X-TARGETDURATION:2\n");
    byte[] bytes = new byte[size];
    for (int i = 0; i < SEGMENTS; i++) {
      new Random(i).nextBytes(bytes);
      Files.write(folder.resolve(i + ".ts"), bytes);
      playlist.append("#EXTINF:2,\n").append(i).append(".ts\n");
    }
    Files.writeString(folder.resolve("v.m3u8"), playlist + "#EXT-X-ENDLIST\n");
  }

  private static List<URI> segmentsOf(URI playlist) throws IOException {
    try (InputStream text = playlist.toURL().openStream()) {
      return new String(text.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(playlist::resolve)
          .toList();
    }
  }
}
