package dev.segswarm.benchmarks.playlist;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.benchmarks.rig.Rig;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Reference;
import dev.segswarm.manifest.internal.model.UrlMapper;
import io.lindstrom.m3u8.model.MediaPlaylist;
import io.lindstrom.m3u8.parser.MediaPlaylistParser;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Our reading and rewriting of a media playlist, against m3u8-parser's reading alone. Both start
 * from the bytes. The URLs are rewritten as the gateway does it.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(
    value = 1,
    jvmArgsAppend = {"-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"})
public class PlaylistBenchmark {
  private static final String URL = "https://cdn.example.com/live/channel/video/1080p.m3u8";
  private static final int SEGMENTS = 20_000;

  /**
   * Ten would be linear, and a hundred quadratic. The longest playlist outgrows the CPU's cache.
   */
  private static final int MOST_GROWTH = 15;

  @Param("20000")
  public int segments;

  private byte[] playlist = new byte[0];

  private record Cost(double millis, double megabytes) {}

  @Setup
  public void write() {
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-VERSION:3\n#EXT-X-TARGETDURATION:3\n");
    text.append("#EXT-X-MEDIA-SEQUENCE:1000000\n");
    for (int i = 0; i < segments; i++) {
      text.append("#EXTINF:2.00")
          .append(i % 3)
          .append(",\nsegment-")
          .append(1_000_000 + i)
          .append(".ts\n");
    }
    playlist = text.toString().getBytes(UTF_8);
  }

  @Benchmark
  public byte[] readAndRewrite() throws IOException {
    return ManifestReader.read(playlist, URL)
        .rewrite(UrlMapper.numbering("hls/v0/s", Reference::url));
  }

  @Benchmark
  public MediaPlaylist baseline() throws IOException {
    return new MediaPlaylistParser().readPlaylist(new ByteArrayInputStream(playlist));
  }

  public static void main(String[] arguments) throws RunnerException {
    Cost baseline = measure("baseline", SEGMENTS);
    Cost tenth = measure("readAndRewrite", SEGMENTS / 10);
    Cost ours = measure("readAndRewrite", SEGMENTS);
    Cost tenfold = measure("readAndRewrite", SEGMENTS * 10);
    double speed = baseline.millis / ours.millis;
    boolean holds = Rig.check(speed >= 2, "%.1f times as fast as m3u8-parser (at least 2)", speed);
    holds &= checkGrowth(SEGMENTS / 10, tenth, ours);
    holds &= checkGrowth(SEGMENTS, ours, tenfold);
    System.exit(holds ? 0 : 1);
  }

  private static boolean checkGrowth(int from, Cost small, Cost large) {
    double time = large.millis / small.millis;
    double memory = large.megabytes / small.megabytes;
    return Rig.check(
        time <= MOST_GROWTH && memory <= MOST_GROWTH,
        "ten times %,d segments take %.1f times the time and %.1f times the memory (at most %d)",
        from,
        time,
        memory,
        MOST_GROWTH);
  }

  private static Cost measure(String method, int segments) throws RunnerException {
    RunResult result =
        new Runner(
                new OptionsBuilder()
                    .include(PlaylistBenchmark.class.getName() + "." + method)
                    .param("segments", String.valueOf(segments))
                    .addProfiler(GCProfiler.class)
                    .verbosity(VerboseMode.SILENT)
                    .shouldFailOnError(true)
                    .build())
            .runSingle();
    double bytes =
        Objects.requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm")).getScore();
    Cost cost = new Cost(result.getPrimaryResult().getScore(), bytes / 1e6);
    System.out.printf(
        Locale.ROOT,
        "%-15s %,8d segments %8.2f ms %7.1f MB allocated%n",
        method,
        segments,
        cost.millis,
        cost.megabytes);
    return cost;
  }
}
