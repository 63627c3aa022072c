package dev.segswarm.cli;

import dev.segswarm.demo.simulation.Mode;
import dev.segswarm.demo.simulation.Outcome;
import dev.segswarm.demo.simulation.Report;
import dev.segswarm.demo.simulation.Scenario;
import dev.segswarm.demo.simulation.Simulation;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs a scenario on virtual time, and reports it beside the alternatives. */
@Command(
    name = "simulate",
    description =
        "Simulate a swarm on virtual time, beside the plain priority rules and HTTP only.",
    footer = {
      "%nScenarios: everyday-1000, live-1000, flash-crowd, vod-1000, thin-uplinks,",
      "low-latency-200, polluted-1000, short-stays, live-8, or a file of your own.",
      "%nExamples:",
      "  segswarm simulate live-8",
      "  segswarm simulate live-1000 --set viewers=200 --html report.html",
      "  segswarm simulate my.scenario --seed 2 --json"
    })
final class SimulateCommand implements Callable<Integer> {
  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Parameters(paramLabel = "SCENARIO", description = "A built-in scenario's name, or a file.")
  private String source = "";

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The same seed gives the same result. Default: 1.")
  private long seed = 1;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Changes one of the scenario's values. Repeats.")
  private Map<String, String> changes = new LinkedHashMap<>();

  @Option(
      names = "--modes",
      split = ",",
      paramLabel = "MODE",
      description = "Which runs to make, of deadline, priority and http-only. Default: all.")
  private List<String> modes = new ArrayList<>();

  @Option(names = "--json", description = "Print one line of JSON instead of a table.")
  private boolean json;

  @Option(names = "--html", paramLabel = "FILE", description = "Also write a page with plots.")
  private @Nullable Path html;

  @Override
  public Integer call() throws IOException {
    Scenario scenario = scenario();
    List<Mode> chosen =
        modes.isEmpty()
            ? List.of(Mode.values())
            : modes.stream().map(SimulateCommand::mode).distinct().toList();
    if (html != null
        && !Files.isDirectory(
            Objects.requireNonNullElse(html.toAbsolutePath().getParent(), html))) {
      throw new IllegalArgumentException("--html: the folder of " + html + " does not exist");
    }
    Logging.silenceNodes();
    List<Outcome> outcomes = new ArrayList<>();
    for (Mode mode : chosen) {
      outcomes.add(run(scenario, mode));
    }
    Report report = Report.of(scenario, seed, outcomes);
    PrintWriter out = spec.commandLine().getOut();
    out.println(json ? report.json() : report.table().stripTrailing());
    out.flush();
    if (html != null) {
      Files.writeString(html, report.html());
    }
    return 0;
  }

  private Scenario scenario() throws IOException {
    List<String> names = Scenario.builtInNames();
    if (!names.contains(source) && !Files.isRegularFile(Path.of(source))) {
      String meant = Text.didYouMean(Text.nearest(source, names));
      throw new IllegalArgumentException(
          "'" + source + "' is neither a file nor one of " + String.join(", ", names) + meant);
    }
    Scenario scenario =
        names.contains(source) ? Scenario.builtIn(source) : Scenario.read(Path.of(source));
    for (Map.Entry<String, String> change : changes.entrySet()) {
      scenario = scenario.with(change.getKey(), change.getValue());
    }
    return scenario;
  }

  private Outcome run(Scenario scenario, Mode mode) {
    PrintWriter err = spec.commandLine().getErr();
    int[] shown = {-1};
    Outcome outcome =
        Simulation.run(
            scenario,
            mode,
            seed,
            share -> {
              int percent = (int) (100 * share);
              if (percent != shown[0] && Text.isErrorTerminal()) {
                shown[0] = percent;
                String bar = "#".repeat(percent / 4);
                err.printf(Locale.ROOT, "\r%-10s [%-25s] %3d%%", name(mode), bar, percent).flush();
              }
            });
    String clear = Text.isErrorTerminal() ? "\r\033[K" : "";
    err.printf(
        Locale.ROOT, "%s%s: done at %.1f times real time%n", clear, name(mode), outcome.speed());
    err.flush();
    return outcome;
  }

  private static Mode mode(String typed) {
    return Arrays.stream(Mode.values())
        .filter(mode -> name(mode).equalsIgnoreCase(typed.strip()))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "--modes: '" + typed + "' is none of deadline, priority, http-only"));
  }

  private static String name(Mode mode) {
    return mode.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
