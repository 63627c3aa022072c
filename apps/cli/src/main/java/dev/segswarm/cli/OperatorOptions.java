package dev.segswarm.cli;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that put a node under its operator's tracker. */
final class OperatorOptions {
  @Option(
      names = "--operator-tracker",
      paramLabel = "URL",
      converter = SwarmOptions.TrackerUrl.class,
      description = "Your own tracker: report to it, and obey its policy. The default --tracker.")
  private @Nullable String tracker;

  @Option(
      names = "--stream-name",
      paramLabel = "NAME",
      description = "What that tracker calls the stream. Default: from the swarm id.")
  private @Nullable String streamName;

  @Option(
      names = "--tracker-token",
      paramLabel = "FILE|URL",
      description = "Where to read a JWT for that tracker, anew before each expires.")
  private @Nullable String tokenSource;

  @Option(
      names = "--group",
      paramLabel = "NAME",
      description = "Prefer peers of this group, such as an office.")
  private @Nullable String group;

  @Option(names = "--group-only", description = "Meet only that group.")
  private boolean groupOnly;

  @Option(
      names = "--tracker-header",
      paramLabel = "'Name: value'",
      converter = Header.Converter.class,
      description = "Sent to the trackers that you name, as in 'Origin: https://...'. Repeats.")
  private List<Header> headers = new ArrayList<>();

  boolean hasTracker() {
    return tracker != null;
  }

  void applyTo(SettingsBuilder<LoaderSettings> settings) {
    if (tracker != null) {
      settings.operatorTracker(tracker);
    } else if (tokenSource != null || group != null) {
      throw new IllegalArgumentException("--tracker-token and --group need --operator-tracker");
    }
    if (groupOnly && group == null) {
      throw new IllegalArgumentException("--group-only needs --group");
    }
    Optional.ofNullable(streamName).ifPresent(settings::streamName);
    Optional.ofNullable(tokenSource).map(TokenSources::of).ifPresent(settings::trackerToken);
    Optional.ofNullable(group).ifPresent(settings::group);
    settings.groupOnly(groupOnly);
    settings.trackerHeaders(
        headers.stream()
            .collect(
                Collectors.toMap(Header::name, Header::value, (one, two) -> one + ", " + two)));
  }
}
