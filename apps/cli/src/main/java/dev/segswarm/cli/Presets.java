package dev.segswarm.cli;

import dev.segswarm.cli.ConfigFile.Entry;
import dev.segswarm.cli.ConfigValue.Kind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.TypeConversionException;

/**
 * Adds options from the environment and the config file to those that were typed. An option is
 * taken from the first of these three places that has it.
 */
final class Presets {
  private static final String PREFIX = "SEGSWARM_";
  private static final String URL = "url";
  private static final String SET = "set";

  /** Kubernetes and Docker set SEGSWARM_PORT=tcp://… for a service or link called segswarm. */
  private static final Pattern SERVICE_LINK = Pattern.compile("\\w+_PORT=(tcp|udp|sctp)://.*");

  /** A copy of the command, on which values are tried. It is never run. */
  private final CommandLine trial;

  private final Map<String, String> environment;
  private final Map<String, OptionSpec> options = new HashMap<>();
  private final Set<OptionSpec> taken = new HashSet<>();
  private final List<String> added = new ArrayList<>();
  private final List<String> settings = new ArrayList<>();
  private final List<String> urls = new ArrayList<>();

  private Presets(CommandLine trial, Map<String, String> environment) {
    this.environment = environment;
    this.trial = trial;
    trial.getCommandSpec().parser().collectErrors(true);
    for (OptionSpec option : trial.getCommandSpec().options()) {
      if (canBePreset(option)) {
        options.put(Text.bare(option.longestName()), option);
      }
    }
  }

  /** Refuses a bad value with an IllegalArgumentException that says where it stands. */
  static String[] addTo(String[] args, @Nullable String name, Map<String, String> environment) {
    List<String> typed = List.of(args);
    boolean any =
        typed.stream().anyMatch(arg -> arg.startsWith("--config"))
            || environment.keySet().stream().anyMatch(key -> key.startsWith(PREFIX));
    CommandLine trial = any ? Main.commandLine(name).getSubcommands().get(name) : null;
    if (trial == null) {
      return args;
    }
    int start = typed.indexOf(name) + 1;
    // When an argument is missing, picocli looks at what the parent has parsed.
    trial.getParent().parseArgs();
    Presets presets = new Presets(trial, environment);
    ParseResult given = trial.parseArgs(typed.subList(start, args.length).toArray(String[]::new));
    if (given.isUsageHelpRequested()) {
      return args;
    }
    String config = configOf(given, environment);
    boolean hasArguments = !given.matchedPositionals().isEmpty();
    presets.taken.addAll(given.matchedOptions());
    presets.addEnvironment();
    if (!config.isEmpty()) {
      presets.addFile(ConfigFile.read(configPath(config)));
    }
    presets.addSettings(environment.getOrDefault(PREFIX + "SET", ""));
    List<String> all = new ArrayList<>(typed);
    all.addAll(start, presets.settings);
    all.addAll(start, presets.added);
    all.addAll(hasArguments ? List.of() : presets.urls);
    return all.toArray(String[]::new);
  }

  static Path configPath(String typed) {
    try {
      return HomePaths.of(typed);
    } catch (TypeConversionException e) {
      throw new IllegalArgumentException("--config: " + e.getMessage(), e);
    }
  }

  /** The config file that a command was given, or "". */
  static String configOf(ParseResult command, Map<String, String> environment) {
    return command.matchedOptionValue("--config", environment.getOrDefault(PREFIX + "CONFIG", ""));
  }

  private void addEnvironment() {
    for (OptionSpec option : trial.getCommandSpec().options()) {
      String name = option.longestName().substring(2);
      String variable = PREFIX + name.toUpperCase(Locale.ROOT).replace('-', '_');
      String value = environment.getOrDefault(variable, "").strip();
      if (value.isEmpty()
          || SERVICE_LINK.matcher(variable + "=" + value).matches()
          || name.equals(SET)
          || !options.containsValue(option)
          || !taken.add(option)) {
        continue;
      }
      // A header has spaces and commas of its own, so only line breaks part one from the next.
      String separator = name.equals("header") ? "\\s*\\R\\s*" : "\\s+";
      for (String one : option.isMultiValue() ? value.split(separator) : new String[] {value}) {
        added.addAll(arguments(option, new Entry(variable, name, one)));
      }
    }
  }

  private void addSettings(String variable) {
    for (String assignment : variable.strip().split("\\s+", -1)) {
      if (!assignment.isEmpty()) {
        addSetting(assignment, new Entry(PREFIX + "SET", SET, assignment));
      }
    }
  }

  private void addFile(List<Entry> entries) {
    Set<OptionSpec> seen = new HashSet<>();
    for (Entry line : entries) {
      String name = Text.bare(line.name());
      OptionSpec option = options.get(name);
      if (name.equals("config")) {
        throw wrong(line, "one config file cannot name another");
      } else if (name.equals(SET)) {
        valuesIn(line, Kind.FREE_TEXT).forEach(entry -> addSetting(valueOf(entry), entry));
      } else if (option != null) {
        if (!seen.add(option) && !option.isMultiValue()) {
          throw wrong(line, line.name() + " is set twice");
        }
        for (Entry entry : valuesIn(line, kindOf(option))) {
          List<String> arguments = arguments(option, entry);
          added.addAll(taken.contains(option) ? List.of() : arguments);
        }
      } else if (SettingTable.has(name)) {
        for (Entry entry : valuesIn(line, Kind.PLAIN)) {
          addSetting(entry.name() + "=" + Objects.requireNonNullElse(entry.text(), "true"), entry);
        }
      } else if (name.equals(URL)) {
        for (ArgSpec parameter : trial.getCommandSpec().positionalParameters()) {
          if (parameter.paramLabel().contains("URL")) {
            valuesIn(line, Kind.LIST)
                .forEach(entry -> urls.add(tried(parameter, valueOf(entry), entry)));
          }
        }
      } else {
        requireKnownElsewhere(line);
      }
    }
  }

  /** An entry for each value in a line of the file, with that value as its text. */
  private List<Entry> valuesIn(Entry line, Kind kind) {
    String text = line.text();
    if (text == null) {
      return List.of(line);
    }
    List<String> values;
    try {
      values = ConfigValue.read(text, kind, environment);
    } catch (IllegalArgumentException e) {
      throw wrong(line, e.getMessage());
    }
    if (values.isEmpty()) {
      throw wrong(
          line, line.name() + " has no value" + (text.matches("[#;].*") ? ", only a comment" : ""));
    }
    return values.stream().map(value -> new Entry(line.place(), line.name(), value)).toList();
  }

  private static Kind kindOf(OptionSpec option) {
    if (option.longestName().endsWith("-header")) {
      return Kind.FREE_TEXT;
    }
    if (Set.of("FILE", "DIR").contains(option.paramLabel())) {
      return Kind.PATH;
    }
    return option.isMultiValue() ? Kind.LIST : Kind.PLAIN;
  }

  /** Unlike a typed {@code --set}, it gives way to the flag for the same setting. */
  private void addSetting(String assignment, Entry entry) {
    try {
      SettingTable.check(assignment);
    } catch (IllegalArgumentException | TypeConversionException e) {
      throw wrong(entry, e.getMessage());
    }
    if (trial.getCommandSpec().findOption(SwarmOptions.FROM_CONFIG) != null) {
      settings.add(SwarmOptions.FROM_CONFIG + "=" + assignment);
    }
  }

  /** One file may serve several commands, so another command's option is passed over. */
  private static void requireKnownElsewhere(Entry entry) {
    List<String> known = new ArrayList<>(List.of(URL));
    for (CommandLine command : Main.commandLine(null).getSubcommands().values()) {
      command.getCommandSpec().options().stream()
          .filter(Presets::canBePreset)
          .forEach(option -> known.add(option.longestName().substring(2)));
    }
    if (known.stream().noneMatch(name -> Text.bare(name).equals(Text.bare(entry.name())))) {
      known.addAll(SettingTable.names());
      String hint = Text.didYouMean(Text.nearest(entry.name(), known));
      throw wrong(entry, "unknown key '" + entry.name() + "'" + hint);
    }
  }

  private List<String> arguments(OptionSpec option, Entry entry) {
    if (option.typeInfo().isBoolean()) {
      try {
        return entry.text() == null || SettingTable.truth(valueOf(entry))
            ? List.of(option.longestName())
            : List.of();
      } catch (TypeConversionException e) {
        throw wrong(entry, e.getMessage());
      }
    }
    return List.of(tried(option, option.longestName() + "=" + valueOf(entry), entry));
  }

  private String tried(ArgSpec taker, String argument, Entry entry) {
    for (Exception error : trial.parseArgs(argument).errors()) {
      if (error instanceof ParameterException bad && taker.equals(bad.getArgSpec())) {
        throw wrong(entry, Failures.refusal(bad));
      }
    }
    return argument;
  }

  private static String valueOf(Entry entry) {
    String value = entry.text();
    if (value == null || value.isEmpty()) {
      throw wrong(entry, entry.name() + " has no value");
    }
    return value;
  }

  /** A stray variable must not make {@code remove} delete every title. */
  private static boolean canBePreset(OptionSpec option) {
    return !option.usageHelp() && !option.hidden() && !option.longestName().equals("--all");
  }

  private static IllegalArgumentException wrong(Entry entry, @Nullable String why) {
    return new IllegalArgumentException(entry.place() + ": " + why);
  }
}
