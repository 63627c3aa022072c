package dev.segswarm.benchmarks.catalogue;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.benchmarks.rig.Launched;
import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.benchmarks.rig.ServedProgramme;
import dev.segswarm.fixtures.Program;
import dev.segswarm.trackerserver.TrackerServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * {@code segswarm seed} with a catalogue in its config file and a heap of 256 MB, beside its
 * tracker.
 */
final class CatalogueSeeder implements AutoCloseable {
  static final int RENDITIONS = 3;

  private static final Duration PATIENCE = Duration.ofMinutes(10);

  final TrackerServer tracker;
  final Launched process;
  final Duration toStart;
  final Duration toAnnounce;

  private long mostThreads;

  /** Returns once every title has been read and every swarm announced. */
  CatalogueSeeder(ServedProgramme origin, int titles, Path folder, String... settings)
      throws IOException, InterruptedException {
    tracker = TrackerServer.builder().port(0).maxSwarmsPerSocket(RENDITIONS * titles).start();
    List<String> lines =
        new ArrayList<>(List.of("tracker = " + tracker.url(), "stun = none", "protocol = 2.3"));
    lines.addAll(List.of(settings));
    IntStream.range(0, titles).forEach(title -> lines.add("url = " + origin.titleUrl(title)));
    Path config = Files.write(folder.resolve("seed.conf"), lines);

    long begun = System.nanoTime();
    long before = origin.manifests();
    ProcessBuilder command =
        Launched.command(
            Map.of("JAVA_OPTS", "-Xmx256m"), List.of("seed", "--config", config.toString()));
    process =
        Launched.serve(
            command
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(folder.resolve("seed.log").toFile()));
    try {
      await(
          "all playlists to be read",
          () ->
              origin.manifests() - before >= (1L + RENDITIONS) * titles
                  && joinedSwarms() == (long) RENDITIONS * titles);
      toStart = Duration.ofNanos(System.nanoTime() - begun);
      await(
          "all swarms to be announced", () -> trackerStat("swarms") == (long) RENDITIONS * titles);
      toAnnounce = Duration.ofNanos(System.nanoTime() - begun);
    } catch (RuntimeException e) {
      close();
      throw new IllegalStateException(
          "the seeder's log ends: " + tail(folder.resolve("seed.log")), e);
    }
  }

  /** The most threads that any look has found. */
  long mostThreads() {
    try {
      mostThreads = Math.max(mostThreads, process.usage().threads());
      return mostThreads;
    } catch (IOException e) {
      throw new UncheckedIOException("the seeder has ended", e);
    }
  }

  long trackerStat(String name) {
    return Launched.stat(URI.create("http://" + tracker.url().getAuthority()), name);
  }

  /** The bytes of all objects that outlast a full collection. */
  long liveHeap() {
    String jcmd = System.getProperty("java.home") + "/bin/jcmd";
    String histogram =
        Program.run(List.of(jcmd, String.valueOf(process.process().pid()), "GC.class_histogram"));
    return Long.parseLong(histogram.replaceFirst("(?s).*Total\\s+\\d+\\s+(\\d+).*", "$1"));
  }

  @Override
  public void close() {
    process.close();
    tracker.close();
  }

  private long joinedSwarms() {
    try {
      return (long)
          Double.parseDouble(
              new String(process.get("/metrics"), UTF_8)
                  .replaceFirst("(?s).*\\nsegswarm_swarms (\\S+).*", "$1"));
    } catch (IOException e) {
      throw new UncheckedIOException("the seeder does not answer", e);
    }
  }

  private void await(String what, BooleanSupplier condition) throws InterruptedException {
    Rig.await(what, PATIENCE, () -> mostThreads() > 0 && condition.getAsBoolean());
  }

  private static List<String> tail(Path log) throws IOException {
    List<String> lines = Files.readAllLines(log);
    return lines.subList(Math.max(0, lines.size() - 5), lines.size());
  }
}
