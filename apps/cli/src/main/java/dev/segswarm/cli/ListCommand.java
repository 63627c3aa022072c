package dev.segswarm.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.segswarm.core.internal.http.Urls;
import dev.segswarm.player.offline.OfflineLibrary;
import dev.segswarm.player.offline.Title;
import dev.segswarm.player.offline.TitleTrack;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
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
                  title.metadata().getOrDefault("name", Urls.withoutCredentials(title.url())))));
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

  private static String json(Title title) throws IOException {
    StringWriter text = new StringWriter();
    JsonFactory factory = JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();
    try (JsonGenerator out = factory.createGenerator(text)) {
      out.writeStartObject();
      out.writeStringField("id", title.id());
      out.writeStringField("url", Urls.withoutCredentials(title.url()));
      out.writeStringField("format", title.format());
      out.writeStringField("storedAt", title.storedAt().toString());
      out.writeNumberField("seconds", title.duration().toMillis() / 1000.0);
      out.writeNumberField("bytes", title.bytes());
      out.writeBooleanField("needsKeys", title.needsKeys());
      out.writeArrayFieldStart("tracks");
      for (TitleTrack track : title.tracks()) {
        out.writeStartObject();
        out.writeStringField("id", track.id());
        out.writeStringField("type", track.kind().name().toLowerCase(Locale.ROOT));
        out.writeStringField("name", track.name());
        out.writeStringField("language", track.language());
        out.writeStringField("codecs", track.codecs());
        out.writeNumberField("width", track.width());
        out.writeNumberField("height", track.height());
        out.writeNumberField("bitrate", track.bitrate());
        out.writeEndObject();
      }
      out.writeEndArray();
      out.writeObjectFieldStart("metadata");
      for (Map.Entry<String, String> entry : title.metadata().entrySet()) {
        out.writeStringField(entry.getKey(), entry.getValue());
      }
      out.writeEndObject();
      out.writeEndObject();
    }
    return text.toString();
  }
}
