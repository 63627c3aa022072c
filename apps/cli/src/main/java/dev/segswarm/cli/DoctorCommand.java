package dev.segswarm.cli;

import dev.segswarm.cli.internal.doctor.Examination;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.gateway.internal.dashboard.RecordJson;
import dev.segswarm.gateway.internal.dashboard.Summary;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segswarm doctor}. */
@Command(
    name = "doctor",
    description = {
      "Say why a stream's offload is low, and what to do about it.",
      "Give it the options of your proxy. The exit code is 1 if it finds a problem."
    },
    footer = {
      "%nExamples:",
      "  segswarm doctor https://example.com/show/master.m3u8",
      "  segswarm doctor https://example.com/live.m3u8 --play 1m",
      "  segswarm doctor --json --config proxy.conf"
    })
final class DoctorCommand implements Callable<Integer> {
  private static final Duration SHORTEST_WAIT = Duration.ofSeconds(1);
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(1);
  private static final Duration LONGEST_PLAY = Duration.ofMinutes(10);

  @Spec private @Nullable CommandSpec spec;

  @Parameters(
      paramLabel = "URL",
      converter = SwarmOptions.WebUrl.class,
      description = "An HLS, DASH or Smooth Streaming manifest, or a PeerTube page.")
  private String url = "";

  @Option(names = "--json", description = "Print one line of JSON.")
  private boolean json;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "How long trackers and peers may take. Default: 10s.")
  private Duration patience = Duration.ofSeconds(10);

  @Option(
      names = "--play",
      paramLabel = "TIME",
      description = "Then play for so long, to see what limits the saving.")
  private Duration playTime = Duration.ZERO;

  @Mixin private SwarmOptions options = new SwarmOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (patience.compareTo(SHORTEST_WAIT) < 0 || patience.compareTo(LONGEST_WAIT) > 0) {
      throw new IllegalArgumentException("--wait must be from 1s to 60s");
    }
    if (playTime.compareTo(LONGEST_PLAY) > 0) {
      throw new IllegalArgumentException("--play must be at most 10m");
    }
    // In this role --store stays closed, as the proxy under examination may hold its lock.
    LoaderSettings settings = options.settings(SwarmOptions.Role.STORE, List.of(url));
    // The findings say all that the log's warnings would.
    Logging.silenceNodes();
    Summary summary =
        Summary.of(
            Examination.of(settings, url, options.swarmId().orElse(null), patience, playTime));
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    (json ? List.of(RecordJson.of(summary)) : DoctorReport.of(summary)).forEach(out::println);
    return summary.ok() ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
