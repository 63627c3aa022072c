package dev.segswarm.demo.simulation;

import dev.segswarm.common.internal.TextDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * A stream, an audience and a network, written as lines of {@code key = value}. The keys are listed
 * in docs/simulation.md.
 */
public final class Scenario {
  private static final List<String> BUILT_IN =
      List.of(
          "everyday-1000",
          "live-1000",
          "flash-crowd",
          "vod-1000",
          "thin-uplinks",
          "low-latency-200",
          "polluted-1000",
          "short-stays",
          "live-8");
  private static final int MAX_FILE_BYTES = 1 << 20;
  private static final String OPENING_QUOTES = "\"'“‘";
  private static final String CLOSING_QUOTES = "\"'”’";

  private final String name;
  private final Map<String, String> values;

  private Scenario(String name, Map<String, String> values) {
    this.name = name;
    this.values = values;
  }

  /** The names that {@link #builtIn} takes. */
  public static List<String> builtInNames() {
    return BUILT_IN;
  }

  /** One of the scenarios that come with segswarm. */
  public static Scenario builtIn(String name) {
    if (!BUILT_IN.contains(name)) {
      throw new IllegalArgumentException(
          "no scenario is called '" + name + "'; there are " + String.join(", ", BUILT_IN));
    }
    try (InputStream in = Scenario.class.getResourceAsStream(name + ".scenario")) {
      return parse(name, TextDecoder.decode(Objects.requireNonNull(in).readAllBytes()));
    } catch (IOException e) {
      throw new UncheckedIOException("segswarm's jar is damaged", e);
    }
  }

  /**
   * Reads a scenario from a file in UTF-8 or UTF-16.
   *
   * @throws IllegalArgumentException with the line and the cause, if the content is wrong
   */
  public static Scenario read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
      if (bytes.length > MAX_FILE_BYTES) {
        throw new IllegalArgumentException(file + " is over 1 MiB, so it is not a scenario");
      }
      return parse(String.valueOf(file.getFileName()), TextDecoder.decode(bytes));
    }
  }

  /** Reads a scenario from text, and gives it a name for reports and errors. */
  public static Scenario parse(String name, String text) {
    Map<String, String> values = new LinkedHashMap<>();
    int number = 0;
    for (String line : text.replace("\uFEFF", "").replace('\u00a0', ' ').lines().toList()) {
      number++;
      String statement = line.replaceFirst("#.*", "").strip();
      try {
        if (!statement.isEmpty()) {
          apply(statement, values);
        }
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(name + ", line " + number + ": " + e.getMessage(), e);
      }
    }
    if (values.isEmpty()) {
      throw new IllegalArgumentException(
          name + " is empty; a scenario has lines such as viewers = 100");
    }
    Scenario scenario = new Scenario(name, values);
    scenario.setup();
    return scenario;
  }

  /** This scenario with one value changed, as in {@code with("viewers", "50")}. */
  public Scenario with(String key, String value) {
    Map<String, String> changed = new LinkedHashMap<>(values);
    apply(key + "=" + value, changed);
    return new Scenario(name, changed);
  }

  /** The built-in name, or the file's. */
  public String name() {
    return name;
  }

  ScenarioValues setup() {
    ScenarioValues setup = new ScenarioValues();
    values.forEach(setup::set);
    try {
      setup.check();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
    }
    return setup;
  }

  private static void apply(String statement, Map<String, String> values) {
    String[] sides = statement.split("=", 2);
    if (sides.length != 2) {
      throw new IllegalArgumentException("expected key = value");
    }
    String key = unquote(sides[0]).toLowerCase(Locale.ROOT);
    String value = unquote(sides[1]);
    if (key.equals("base")) {
      builtIn(value).values.forEach(values::putIfAbsent);
    } else {
      new ScenarioValues().set(key, value);
      values.put(key, value);
    }
  }

  /** Takes off one pair of quotes, straight or as a word processor sets them. */
  private static String unquote(String text) {
    String bare = text.strip();
    int kind = bare.isEmpty() ? -1 : OPENING_QUOTES.indexOf(bare.charAt(0));
    if (kind < 0) {
      return bare;
    }
    if (bare.indexOf(CLOSING_QUOTES.charAt(kind), 1) != bare.length() - 1) {
      throw new IllegalArgumentException("quotes must enclose all of " + bare);
    }
    return bare.substring(1, bare.length() - 1).strip();
  }
}
