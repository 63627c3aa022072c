package dev.segswarm.cli;

import dev.segswarm.common.internal.Urls;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.StreamSwarmIdBuilder;
import dev.segswarm.manifest.internal.ManifestReader;
import dev.segswarm.manifest.internal.model.Manifest;
import dev.segswarm.manifest.internal.model.ManifestException;
import dev.segswarm.player.internal.Inspection;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code segswarm inspect}. */
@Command(
    name = "inspect",
    description = "Say what a manifest holds, with its swarm ids and info hashes.",
    footer = {
      "%nExamples:",
      "  segswarm inspect https://example.com/show/master.m3u8",
      "  segswarm inspect --json --base https://example.com/show.mpd saved.mpd"
    })
final class InspectCommand implements Callable<Integer> {
  @Spec private @Nullable CommandSpec spec;

  @Parameters(
      arity = "1..*",
      paramLabel = "FILE|URL",
      description =
          "An HLS, DASH or Smooth Streaming manifest, or a PeerTube page; - is standard input.")
  private List<String> inputs = new ArrayList<>();

  @Option(names = "--json", description = "Print one line of JSON for each input.")
  private boolean json;

  @Option(
      names = "--base",
      paramLabel = "URL",
      description = "Read each input as if it came from this URL.")
  private @Nullable String base;

  @Option(
      names = "--swarm-id",
      paramLabel = "ID",
      description = "The stream's name among peers. Default: its URL without the query.")
  private @Nullable String swarmId;

  @Option(
      names = "--stream-swarm-id",
      paramLabel = "TEMPLATE",
      converter = SwarmOptions.Template.class,
      description = "The site's own rule for the ids of the renditions.")
  private @Nullable StreamSwarmIdBuilder streamSwarmId;

  @Option(names = "--parts", description = "Also list the swarms for the parts of low-latency HLS.")
  private boolean parts;

  @Option(
      names = {"-H", "--header"},
      paramLabel = "'NAME: VALUE'",
      converter = Header.Converter.class,
      description = "Send this to the origin. Repeats.")
  private List<Header> headers = new ArrayList<>();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (base != null && !Urls.isHttp(base)) {
      throw new IllegalArgumentException("--base must be an http or https URL");
    }
    if (swarmId != null && swarmId.isBlank()) {
      throw new IllegalArgumentException("--swarm-id must not be empty");
    }
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    List<String> urls = inputs.stream().filter(Urls::isHttp).toList();
    SettingsBuilder<LoaderSettings> builder = LoaderSettings.builder();
    Optional.ofNullable(streamSwarmId).ifPresent(builder::streamSwarmIdBuilder);
    LoaderSettings settings = builder.httpRequestSetup(Header.setup(headers, urls)).build();
    int exitCode = ExitCode.OK;
    String separator = "";
    try (ManifestInputs reader = new ManifestInputs(settings, swarmId)) {
      for (String name : inputs) {
        String shown = Failures.printable(name);
        try {
          Inspection inspection = inspect(reader, name, settings);
          out.println(
              json
                  ? InspectionJson.of(inspection, parts)
                  : separator + InspectionTable.of(shown, inspection, parts));
          separator = System.lineSeparator();
        } catch (IOException failure) {
          exitCode = ExitCode.SOFTWARE;
          String message = Failures.describe(failure);
          if (json) {
            out.println(InspectionJson.error(message));
          } else {
            err.println(
                "segswarm: "
                    + (failure instanceof ManifestException ? shown + ": " : "")
                    + message);
          }
        }
      }
    }
    out.flush();
    return exitCode;
  }

  private Inspection inspect(ManifestInputs reader, String name, LoaderSettings settings)
      throws IOException, InterruptedException {
    ManifestInputs.Input input = reader.read(name);
    Manifest manifest = ManifestReader.read(input.bytes(), base != null ? base : input.url());
    return Inspection.of(
        manifest, base != null ? base : name, swarmId, input.located(), settings, Instant.now());
  }
}
