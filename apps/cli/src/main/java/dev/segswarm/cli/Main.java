package dev.segswarm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.Units;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point. Exit codes: 0, 1 for a failure, 2 for wrong use. */
@Command(
    name = "segswarm",
    description = "Peer-assisted delivery of HLS, DASH and Smooth Streaming.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "",
      "Examples:",
      "  segswarm demo",
      "  segswarm proxy https://example.com/show/master.m3u8 --port 8080",
      "  segswarm seed --help"
    })
public final class Main {
  private Main() {}

  /** Runs one command, and ends the JVM. */
  public static void main(String[] args) {
    // Lets --header name the Host, which the JDK's client otherwise refuses.
    System.getProperties().putIfAbsent("jdk.httpclient.allowRestrictedHeaders", "host");
    PrintWriter out = new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true);
    PrintWriter err = new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true);
    StopSignal.ownTheProcess();
    int code = CommandLine.ExitCode.SOFTWARE;
    try {
      code = run(args, System.getenv(), out, err);
    } catch (RuntimeException | Error e) {
      e.printStackTrace(err);
    } finally {
      StopSignal.exit(code);
    }
  }

  static int run(
      String[] typed, Map<String, String> environment, PrintWriter out, PrintWriter err) {
    String[] args = withHelpAsAnOption(typed);
    String name = Arrays.stream(args).filter(arg -> !arg.startsWith("-")).findFirst().orElse(null);
    CommandLine line = commandLine(name).setOut(out).setErr(err);
    CommandLine command = line.getSubcommands().get(name);
    if (command != null && command.getCommand() instanceof SeedCommand seed) {
      seed.watchWith(parsed -> watchOf(parsed, args, environment));
    }
    try {
      return line.execute(Presets.addTo(args, name, environment));
    } catch (IllegalArgumentException e) {
      err.println("segswarm: " + Failures.describe(e));
      return CommandLine.ExitCode.USAGE;
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static Optional<ConfigWatch> watchOf(
      ParseResult command, String[] args, Map<String, String> environment) {
    String name = command.commandSpec().name();
    Supplier<ParseResult> parse =
        () -> commandLine(name).parseArgs(Presets.addTo(args, name, environment)).subcommand();
    return Optional.of(Presets.configOf(command, environment))
        .filter(file -> !file.isEmpty())
        .map(file -> new ConfigWatch(Presets.configPath(file), parse));
  }

  /** With the named command alone if there is one, since each costs start-up time. */
  static CommandLine commandLine(@Nullable String name) {
    List<Class<?>> named =
        Commands.ALL.stream()
            .filter(type -> type.getAnnotation(Command.class).name().equals(name))
            .toList();
    CommandLine line = new CommandLine(new Main());
    for (Class<?> type : named.isEmpty() ? Commands.ALL : named) {
      CommandLine command = new CommandLine(type);
      command.getCommandSpec().addOption(configOption());
      addCommonOptions(command.getCommandSpec());
      command.getCommandSpec().usageMessage().abbreviateSynopsis(true);
      line.addSubcommand(command);
    }
    line.getCommandSpec()
        .versionProvider(() -> new String[] {"segswarm " + version()})
        .addOption(flag("Print the version.", "-V", "--version").versionHelp(true).build());
    addCommonOptions(line.getCommandSpec());
    // A wrapped example cannot be pasted.
    line.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_FOOTER, Main::footer);
    return line.registerConverter(Duration.class, Units::duration)
        .registerConverter(Path.class, HomePaths::of)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setHelpSectionMap(line.getHelpSectionMap())
        .setUsageHelpLongOptionsMaxWidth(26)
        .setColorScheme(CommandLine.Help.defaultColorScheme(Text.hasColour() ? Ansi.ON : Ansi.OFF))
        .setExecutionStrategy(Main::execute)
        .setParameterExceptionHandler((wrong, args) -> Failures.wrongUse(wrong))
        .setExecutionExceptionHandler((thrown, command, parsed) -> Failures.of(thrown, command));
  }

  /** Takes {@code help COMMAND} for {@code COMMAND --help}. */
  private static String[] withHelpAsAnOption(String[] args) {
    return args.length > 0 && args[0].equals("help")
        ? Stream.concat(Arrays.stream(args).skip(1), Stream.of("--help")).toArray(String[]::new)
        : args;
  }

  private static String footer(CommandLine.Help help) {
    return Arrays.stream(help.commandSpec().usageMessage().footer())
        .map(line -> (line + "%n").formatted())
        .collect(Collectors.joining());
  }

  private static int execute(ParseResult parsed) {
    ParseResult command = parsed.subcommand();
    // With --help, picocli lets an unknown command pass.
    if (!parsed.unmatched().isEmpty()) {
      throw new UnmatchedArgumentException(parsed.commandSpec().commandLine(), parsed.unmatched());
    }
    if (command == null && !parsed.isUsageHelpRequested() && !parsed.isVersionHelpRequested()) {
      CommandLine line = parsed.commandSpec().commandLine();
      line.usage(line.getErr());
      throw new ParameterException(line, "name a command");
    }
    Logging.setVerbose(
        parsed.matchedOptionValue("-v", false)
            || (command != null && command.matchedOptionValue("-v", false)));
    return new CommandLine.RunLast().execute(parsed);
  }

  private static void addCommonOptions(CommandSpec command) {
    command.usageMessage().sortOptions(false);
    command.addOption(flag("Log details, and stack traces.", "-v", "--verbose").build());
    command.addOption(flag("Print this help.", "-h", "--help").usageHelp(true).build());
  }

  private static OptionSpec configOption() {
    return OptionSpec.builder("--config")
        .type(String.class)
        .paramLabel("FILE")
        .description("Take options from lines of 'name = value'. SEGSWARM_NAME sets one too.")
        .build();
  }

  private static OptionSpec.Builder flag(String description, String... names) {
    return OptionSpec.builder(names).type(boolean.class).description(description);
  }

  private static String version() throws IOException {
    try (InputStream in = Objects.requireNonNull(Main.class.getResourceAsStream("version.txt"))) {
      return new String(in.readAllBytes(), UTF_8).strip();
    }
  }
}
