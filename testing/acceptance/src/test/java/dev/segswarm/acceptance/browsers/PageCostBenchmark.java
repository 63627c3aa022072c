package dev.segswarm.acceptance.browsers;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.segswarm.acceptance.support.Chromium;
import dev.segswarm.acceptance.support.Player;
import dev.segswarm.acceptance.support.Project;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.acceptance.support.Server;
import dev.segswarm.acceptance.support.Viewer;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Responses;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the browser library costs a page, beside P2P Media Loader 2.3 and the bare player. */
@Command(name = "scripts/benchmark page-cost", mixinStandardHelpOptions = true)
public final class PageCostBenchmark implements Callable<Integer> {
  private static final int PAGES = 3;
  private static final Duration SLOW_ENGINE = Duration.ofSeconds(3);

  /** Notes the longest task of the main thread, whoever's it is, from the first frame on. */
  private static final String WATCH_TASKS =
      """
      void video.addEventListener('playing', () => {
        window.longestTask ??= 0
        const note = (task) => { longestTask = Math.max(longestTask, task.duration) }
        new PerformanceObserver((list) => list.getEntries().forEach(note)).observe({ type: 'longtask' })
      }, { once: true })""";

  /** What is measured. */
  enum Part {
    SIZE,
    START_UP,
    CPU,
    MEMORY
  }

  @Parameters(description = "Any of ${COMPLETION-CANDIDATES}. Default: all.")
  private Set<Part> parts = EnumSet.allOf(Part.class);

  @Option(names = "--starts", description = "Start-ups of each kind. Default: 15.")
  private int starts = 15;

  @Option(names = "--seconds", description = "How long CPU is measured. Default: 60.")
  private int seconds = 60;

  @Option(names = "--minutes", description = "How long memory is watched. Default: 20.")
  private int minutes = 20;

  private Server tracker;

  public static void main(String[] arguments) {
    if (System.getenv("SEGSWARM_ISOLATED") == null) {
      System.err.println("This benchmark needs a network namespace, which this system refuses");
      System.exit(1);
    }
    CommandLine command = new CommandLine(new PageCostBenchmark());
    System.exit(command.setCaseInsensitiveEnumValuesAllowed(true).execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    try (Server running = Segswarm.tracker()) {
      tracker = running;
      for (Part part : parts) {
        switch (part) {
          case SIZE -> sizes();
          case START_UP -> startUps();
          case CPU -> cpu();
          case MEMORY -> memory();
        }
      }
    }
    return 0;
  }

  private void sizes() throws IOException {
    byte[] first = tracker.get("/segswarm.js").body();
    print("size, gzipped: first script %.1f kB", gzipped(first) / 1e3);
    Matcher part = Pattern.compile("segswarm-(\\w+)-\\w+\\.js").matcher(new String(first, UTF_8));
    while (part.find()) {
      print(
          "  later, %s: %.1f kB",
          part.group(1), gzipped(tracker.get("/" + part.group()).body()) / 1e3);
    }
    int stock = 0;
    for (String name : List.of("core", "hlsjs")) {
      String file = "p2pml-2.3-%s/dist/p2p-media-loader-%s.es.min.js".formatted(name, name);
      stock += gzipped(Files.readAllBytes(Project.nodeModules().resolve(file)));
    }
    print("  P2P Media Loader 2.3: %.1f kB", stock / 1e3);
  }

  /** The kinds take turns, so that all meet the same load. */
  private void startUps() {
    try (Chromium chromium = Chromium.start();
        DistantStream origin = new DistantStream(false);
        HttpOrigin slow = libraryHost(SLOW_ENGINE);
        HttpOrigin never = libraryHost(Duration.ofDays(1))) {
      Map<String, Supplier<Viewer>> kinds = new LinkedHashMap<>();
      kinds.put("bare hls.js", () -> open(chromium, Player.HLS_JS, origin, ""));
      kinds.put("P2P Media Loader 2.3", () -> open(chromium, Player.STOCK_2_3, origin, ""));
      Player ours = Player.HLS_JS_WITH_LIBRARY;
      kinds.put("segswarm", () -> open(chromium, ours, origin, tracker.url("/segswarm.js")));
      kinds.put(
          "segswarm, engine late", () -> open(chromium, ours, origin, slow.url("/segswarm.js")));
      kinds.put(
          "segswarm, engine never", () -> open(chromium, ours, origin, never.url("/segswarm.js")));
      Map<String, List<Double>> times = new LinkedHashMap<>();
      for (int round = 0; round < starts; round++) {
        kinds.forEach(
            (name, kind) -> {
              try (Viewer viewer = kind.get()) {
                viewer.page().eval("begin()");
                viewer.await("playing", report -> report.playedSeconds() > 0);
                times
                    .computeIfAbsent(name, key -> new ArrayList<>())
                    .add(viewer.page().eval("startupSeconds").asDouble());
              }
            });
      }
      double bare = median(times.get("bare hls.js"));
      times.forEach(
          (name, all) ->
              print(
                  "start-up, median: %-24s %.3f s, %.2f of bare",
                  name, median(all), median(all) / bare));
    }
  }

  /** Live, each at its own distance from the edge, where both take most bytes from peers. */
  private void cpu() throws InterruptedException {
    double baseline = 0;
    for (Player player : List.of(Player.STOCK_2_3, Player.HLS_JS_WITH_LIBRARY, Player.HLS_JS)) {
      try (Chromium chromium = Chromium.start();
          DistantStream origin = new DistantStream(true)) {
        List<Viewer> viewers = swarm(chromium, player, origin);
        long fromPeers = -viewers.stream().mapToLong(viewer -> viewer.report().p2pBytes()).sum();
        Duration before = chromium.cpuTime();
        TimeUnit.SECONDS.sleep(seconds);
        double millis = chromium.cpuTime().minus(before).toMillis();
        fromPeers += viewers.stream().mapToLong(viewer -> viewer.report().p2pBytes()).sum();
        double megabytes = PAGES * seconds * DistantStream.BYTES_PER_SECOND / 1e6;
        baseline = baseline == 0 ? millis : baseline;
        print(
            "CPU: %-20s %.0f ms per MB played, %.2f of the first; %.0f%% from peers; longest task over 50 ms: %.0f ms",
            player,
            millis / megabytes,
            millis / baseline,
            fromPeers / 1e4 / megabytes,
            viewers.stream()
                .mapToDouble(viewer -> viewer.page().eval("longestTask").asDouble())
                .max()
                .orElseThrow());
      }
    }
  }

  private void memory() throws InterruptedException {
    try (Chromium chromium = Chromium.start();
        DistantStream origin = new DistantStream(true)) {
      Chromium.Page page = swarm(chromium, Player.HLS_JS_WITH_LIBRARY, origin).get(0).page();
      for (int minute = 1; minute <= minutes; minute++) {
        TimeUnit.MINUTES.sleep(1);
        devTools(page, "HeapProfiler.collectGarbage");
        JsonNode usage = devTools(page, "Runtime.getHeapUsage");
        print(
            "memory after %2d min: heap %.1f MB, buffers %.1f MB",
            minute,
            usage.get("usedSize").asDouble() / 1e6,
            usage.get("backingStorageSize").asDouble() / 1e6);
      }
    }
  }

  private List<Viewer> swarm(Chromium chromium, Player player, DistantStream origin) {
    List<Viewer> viewers = new ArrayList<>();
    while (viewers.size() < PAGES) {
      viewers.add(open(chromium, player, origin, tracker.url("/segswarm.js")));
    }
    for (Viewer viewer : viewers) {
      viewer.page().eval(WATCH_TASKS);
      viewer.page().eval("begin()");
      viewer.await("playing", report -> report.playedSeconds() > 3);
    }
    viewers.forEach(
        viewer -> viewer.await("a settled swarm", report -> report.playedSeconds() > 10));
    return viewers;
  }

  private Viewer open(Chromium chromium, Player player, DistantStream origin, String library) {
    Map<String, String> options =
        Map.of(
            "tracker",
            tracker.webSocketUrl(),
            "library",
            library,
            "wait",
            "",
            "config",
            "{\"backBufferLength\":30}");
    return chromium.play(player, origin.url(), options);
  }

  /** Serves the first script at once, and the others after a delay. */
  private HttpOrigin libraryHost(Duration delay) {
    return new HttpOrigin()
        .forBrowsers()
        .otherwise(
            request -> {
              String path = request.getRequestURI().getPath();
              Thread.sleep(path.contains("-") ? delay.toMillis() : 0);
              Responses.send(request, tracker.get(path).body());
            });
  }

  private static JsonNode devTools(Chromium.Page page, String command) {
    return page.command("POST", "/goog/cdp/execute", Map.of("cmd", command, "params", Map.of()));
  }

  private static int gzipped(byte[] bytes) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (GZIPOutputStream gzip =
        new GZIPOutputStream(out) {
          {
            def.setLevel(Deflater.BEST_COMPRESSION);
          }
        }) {
      gzip.write(bytes);
    }
    return out.size();
  }

  private static double median(List<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }

  private static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }
}
