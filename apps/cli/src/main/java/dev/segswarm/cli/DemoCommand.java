package dev.segswarm.cli;

import dev.segswarm.gateway.internal.dashboard.Crowd;
import dev.segswarm.gateway.internal.dashboard.DashboardServer;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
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
  private static final int USUAL_PORT = 8080;
  private static final Duration FRAME = Duration.ofMillis(250);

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

  @Option(
      names = "--port",
      paramLabel = "PORT",
      converter = Converters.Port.class,
      description = "The dashboard's port. Default: 8080, or a free one if that is taken.")
  private @Nullable Integer port;

  @Override
  public Integer call() throws IOException {
    if (viewers < 1 || viewers > DemoSwarm.MAX_VIEWERS) {
      throw new IllegalArgumentException("--viewers must be from 1 to " + DemoSwarm.MAX_VIEWERS);
    }
    if (seconds < 1) {
      throw new IllegalArgumentException("--seconds must be 1 or more");
    }
    PrintWriter out = spec.commandLine().getOut();
    // Log lines would tear the table, which says all that they would.
    Logging.silenceNodes();
    double offload;
    try (StopSignal stop = StopSignal.install();
        DemoSwarm demo = DemoSwarm.start();
        DashboardServer server = serve(demo)) {
      out.println("Dashboard  " + server.uri());
      out.println("Stream     " + demo.streamUrl());
      out.println("Tracker    " + demo.trackerUrl());
      run(demo, new DemoProgress(demo, out, Text.isTerminal()), stop);
      offload = DemoSwarm.offloadOf(demo.traffic());
    }
    out.printf(Locale.ROOT, "offload %.1f%%%n", 100 * offload).flush();
    return 0;
  }

  private void run(DemoSwarm demo, DemoProgress progress, StopSignal stop) {
    long began = System.nanoTime();
    Duration elapsed = Duration.ZERO;
    for (long frame = 0; elapsed.toSeconds() < seconds; frame++) {
      if (frame < viewers) {
        demo.add();
      }
      if (stop.await(FRAME)) {
        return;
      }
      elapsed = Duration.ofNanos(System.nanoTime() - began);
      progress.show(elapsed);
    }
  }

  private DashboardServer serve(DemoSwarm demo) throws IOException {
    if (port != null) {
      return serve(demo, port);
    }
    try {
      return serve(demo, USUAL_PORT);
    } catch (IOException taken) {
      return serve(demo, 0);
    }
  }

  private static DashboardServer serve(DemoSwarm demo, int port) throws IOException {
    Crowd crowd =
        new Crowd(
            demo.streamUrl(),
            demo.trackerUrl(),
            demo::nodes,
            demo::traffic,
            demo::add,
            demo::remove);
    return DashboardServer.ofDemo(demo.gateway(), crowd, port);
  }
}
