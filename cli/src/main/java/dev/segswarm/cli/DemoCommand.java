package dev.segswarm.cli;

import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** An origin, a tracker and a swarm of viewers with real WebRTC, on this machine alone. */
@Command(
    name = "demo",
    description = "Run an origin, a tracker and a swarm of viewers on this machine alone.",
    footer = {"%nExamples:", "  segswarm demo", "  segswarm demo --viewers 12 --seconds 30"})
final class DemoCommand implements Callable<Integer> {
  static final int MAX_VIEWERS = 64;

  private static final Duration FRAME = Duration.ofMillis(500);

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Option(
      names = "--viewers",
      paramLabel = "N",
      description = "How many viewers join, up to 64. Default: 8.")
  private int viewers = 8;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "End after so many seconds. Default: at Ctrl-C.")
  private int seconds = Integer.MAX_VALUE;

  @Override
  public Integer call() throws IOException {
    if (viewers < 1 || viewers > MAX_VIEWERS || seconds < 1) {
      throw new IllegalArgumentException(
          "--viewers must be from 1 to " + MAX_VIEWERS + ", and --seconds 1 or more");
    }
    PrintWriter out = spec.commandLine().getOut();
    double offload;
    try (StopSignal stop = StopSignal.install();
        Swarm swarm = Swarm.local().stream(TestStream.clip())) {
      out.println(
          "A live stream at " + swarm.streamUrl() + ", and its tracker at " + swarm.trackerUrl());
      DemoProgress progress = new DemoProgress(swarm, out, Text.isTerminal());
      long began = System.nanoTime();
      Duration elapsed = Duration.ZERO;
      for (int frame = 0; elapsed.toSeconds() < seconds; frame++) {
        if (frame < viewers) {
          swarm.viewer();
        }
        if (stop.await(FRAME)) {
          break;
        }
        elapsed = Duration.ofNanos(System.nanoTime() - began);
        progress.show(elapsed);
      }
      offload = swarm.offload();
    }
    out.printf(Locale.ROOT, "offload %.1f%%%n", 100 * offload).flush();
    return 0;
  }
}
