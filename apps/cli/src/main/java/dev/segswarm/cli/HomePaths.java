package dev.segswarm.cli;

import java.nio.file.Path;
import picocli.CommandLine.TypeConversionException;

/**
 * Expands {@code ~} in a path. A shell does that only in a word of its own: not in a config file,
 * in a service's variable, or after {@code --store=}.
 */
final class HomePaths {
  private HomePaths() {}

  static Path of(String typed) {
    if (!typed.startsWith("~")) {
      return Path.of(typed);
    }
    if (!typed.matches("(?s)~([/\\\\].*)?")) {
      throw new TypeConversionException(
          "'" + typed + "' names another user's home; give the full path");
    }
    // Java gives "?" for a user who is not in the system's list, as is common in containers.
    Path home = Path.of(System.getenv().getOrDefault("HOME", System.getProperty("user.home", "")));
    if (!home.isAbsolute()) {
      throw new TypeConversionException(
          "this user has no home for ~ to stand for; give the full path");
    }
    return home.resolve(typed.replaceFirst("^~[/\\\\]*", ""));
  }
}
