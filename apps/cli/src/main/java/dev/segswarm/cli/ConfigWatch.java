package dev.segswarm.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/**
 * Reads a running command's options again when its config file has changed. It polls, because
 * change events miss the swapped symbolic links of Kubernetes.
 */
final class ConfigWatch {
  static final Duration POLL_EVERY = Duration.ofSeconds(1);

  private static final Logger LOG = LoggerFactory.getLogger(ConfigWatch.class);

  /** The file may be sound, and something that it names missing for the moment. */
  private static final int POLLS_BETWEEN_RETRIES = 5;

  private final Path file;
  private final Supplier<ParseResult> parse;
  private String seen;
  private String applied;
  private int pollsToRetry;
  private volatile @Nullable String problem;

  /** The supplier parses the command line anew, with the file as it is then. */
  ConfigWatch(Path file, Supplier<ParseResult> parse) {
    this.file = file;
    this.parse = parse;
    seen = version();
    applied = seen;
  }

  /** A change counts once it is the same on two polls, so a half-written file is never used. */
  void poll(Consumer<ParseResult> apply) {
    String current = version();
    if (!current.equals(seen)) {
      seen = current;
      pollsToRetry = 0;
    } else if ((!current.equals(applied) || problem != null) && --pollsToRetry <= 0) {
      try {
        apply.accept(parse.get());
        applied = current;
        problem = null;
      } catch (IllegalArgumentException | ParameterException e) {
        onRefused(
            e instanceof ParameterException wrong ? Failures.refusal(wrong) : Failures.describe(e));
      }
    }
  }

  /** For {@code /ready}: why the file as it is now is not in use. Any thread may ask. */
  List<String> impairments() {
    return Stream.ofNullable(problem).map(reason -> "config: " + reason).toList();
  }

  private void onRefused(String reason) {
    if (!reason.equals(problem)) {
      LOG.warn("{} has changed, but the earlier version stays in use: {}", file, reason);
    }
    problem = reason;
    pollsToRetry = POLLS_BETWEEN_RETRIES;
  }

  private String version() {
    try {
      BasicFileAttributes stat = Files.readAttributes(file, BasicFileAttributes.class);
      // A pipe, as in --config <(...), can be read only once.
      return stat.isRegularFile()
          ? stat.lastModifiedTime() + " " + stat.size() + " " + stat.fileKey()
          : "no file";
    } catch (IOException missing) {
      return "missing";
    }
  }
}
