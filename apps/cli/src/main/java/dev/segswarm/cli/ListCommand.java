package dev.segswarm.cli;

import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.Units;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.player.offline.OfflineLibrary;
import dev.segswarm.player.offline.Title;
import dev.segswarm.player.offline.TitleTrack;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Shows the titles in a store. URLs are shown without their queries and passwords. */
@Command(
    name = "list",
    description = "Show the offline titles in a store.",
    footer = {"", "Example:", "  segswarm list --store films"})
@SuppressWarnings("NullAway.Init")
final class ListCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(names = "--store", paramLabel = "DIR", required = true, description = "The store.")
  private Path folder;

  @Option(names = "--json", description = "Print one line of JSON for each title.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    if (!Files.exists(folder)) {
      throw new NoSuchFileException(folder.toString());
    }
    PrintWriter out = spec.commandLine().getOut();
    try (OfflineLibrary library = OfflineLibrary.openReadOnly(folder)) {
      List<Title> titles = library.list();
      if (json) {
        for (Title title : titles) {
          out.println(json(title));
        }
      } else if (titles.isEmpty()) {
        spec.commandLine().getErr().println("The store has no titles.");
      } else {
        table(titles, out);
      }
    }
    return 0;
  }

  static String tracks(Title title) {
    return Text.oneLine(
        title.tracks().stream().map(String::valueOf).distinct().collect(Collectors.joining(", ")));
  }

  private static void table(List<Title> titles, PrintWriter out) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("ID", "STORED", "LENGTH", "SIZE", "TRACKS", "NAME"));
    for (Title title : titles) {
      Duration length = title.duration();
      rows.add(
          List.of(
              title.id(),
              LocalDate.ofInstant(title.storedAt(), ZoneId.systemDefault()).toString(),
              String.format(
                  Locale.ROOT,
                  "%d:%02d:%02d",
                  length.toHours(),
                  length.toMinutesPart(),
                  length.toSecondsPart()),
              Units.showSize(title.bytes()),
              tracks(title),
              Text.oneLine(
                  title.metadata().getOrDefault("name", Urls.withoutUserAndQuery(title.url())))));
    }
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], row.get(i).length() + 2);
      }
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        line.append(row.get(i)).append(" ".repeat(widths[i] - row.get(i).length()));
      }
      out.println(line.toString().stripTrailing());
    }
  }

  private static String json(Title title) {
    JsonWriter out = JsonWriter.ascii();
    out.beginObject();
    out.field("id", title.id());
    out.field("url", Urls.withoutUserAndQuery(title.url()));
    out.field("format", title.format());
    out.field("storedAt", title.storedAt().toString());
    out.field("seconds", title.duration().toMillis() / 1000.0);
    out.field("bytes", title.bytes());
    out.field("needsKeys", title.needsKeys());
    out.name("tracks").beginArray();
    for (TitleTrack track : title.tracks()) {
      out.beginObject();
      out.field("id", track.id());
      out.field("type", track.kind());
      out.field("name", track.name());
      out.field("language", track.language());
      out.field("codecs", track.codecs());
      out.field("width", track.width());
      out.field("height", track.height());
      out.field("bitrate", track.bitrate());
      out.endObject();
    }
    out.endArray();
    out.field("metadata", title.metadata());
    out.endObject();
    return out.toString();
  }
}
