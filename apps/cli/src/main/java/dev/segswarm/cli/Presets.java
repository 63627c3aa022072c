package dev.segswarm.cli;

import dev.segswarm.cli.ConfigFile.Entry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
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

  /** A copy of the command, on which values are tried. It is never run. */
  private final CommandLine trial;

  private final Map<String, OptionSpec> options = new HashMap<>();
  private final Set<OptionSpec> taken = new HashSet<>();
  private final List<String> added = new ArrayList<>();
  private final List<String> settings = new ArrayList<>();
  private final List<String> urls = new ArrayList<>();

  private Presets(CommandLine trial) {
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
    Presets presets = new Presets(trial);
    ParseResult given = trial.parseArgs(typed.subList(start, args.length).toArray(String[]::new));
    if (given.isUsageHelpRequested()) {
      return args;
    }
    String config =
        given.matchedOptionValue("--config", environment.getOrDefault(PREFIX + "CONFIG", ""));
    boolean hasArguments = !given.matchedPositionals().isEmpty();
    presets.taken.addAll(given.matchedOptions());
    presets.addEnvironment(environment);
    if (!config.isEmpty()) {
      presets.addFile(ConfigFile.read(Path.of(config)));
    }
    presets.addSettings(environment.getOrDefault(PREFIX + "SET", ""));
    List<String> all = new ArrayList<>(typed);
    all.addAll(start, presets.settings);
    all.addAll(start, presets.added);
    all.addAll(hasArguments ? List.of() : presets.urls);
    return all.toArray(String[]::new);
  }

  private void addEnvironment(Map<String, String> environment) {
    for (OptionSpec option : trial.getCommandSpec().options()) {
      String name = option.longestName().substring(2);
      String variable = PREFIX + name.toUpperCase(Locale.ROOT).replace('-', '_');
      String value = environment.getOrDefault(variable, "").strip();
      if (value.isEmpty()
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
    for (Entry entry : entries) {
      String name = Text.bare(entry.name());
      OptionSpec option = options.get(name);
      if (name.equals("config")) {
        throw wrong(entry, "one config file cannot name another");
      } else if (name.equals(SET)) {
        addSetting(valueOf(entry), entry);
      } else if (option != null) {
        if (!seen.add(option) && !option.isMultiValue()) {
          throw wrong(entry, entry.name() + " is set twice");
        }
        List<String> arguments = arguments(option, entry);
        added.addAll(taken.contains(option) ? List.of() : arguments);
      } else if (SettingTable.has(name)) {
        addSetting(entry.name() + "=" + Objects.requireNonNullElse(entry.value(), "true"), entry);
      } else if (name.equals(URL)) {
        trial.getCommandSpec().positionalParameters().stream()
            .filter(parameter -> parameter.paramLabel().contains("URL"))
            .forEach(parameter -> urls.add(tried(parameter, valueOf(entry), entry)));
      } else {
        requireKnownElsewhere(entry);
      }
    }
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
        return entry.value() == null || SettingTable.truth(valueOf(entry))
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
    String value = entry.value();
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
