package dev.segswarm.trackerserver.internal.audience;

import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Figure;
import dev.segswarm.common.internal.ViewerReport.Kind;
import dev.segswarm.common.internal.ViewerReport.Obstacle;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** Counts for each cell. Streams beyond a limit share one name, so the totals stay right. */
final class AudienceTable {
  /** Viewers choose the names, and each costs memory here and series in Prometheus. */
  static final int MOST_STREAMS = 200;

  private static final int LABELS = 4;

  private final Predicate<String> alwaysNamed;
  private final Map<Cell, long[]> rows = new HashMap<>();
  private final Set<String> streams = new HashSet<>();

  /**
   * @param alwaysNamed the streams that keep their name beyond the limit
   */
  AudienceTable(Predicate<String> alwaysNamed) {
    this.alwaysNamed = alwaysNamed;
  }

  void add(Cell cell, long[] counts) {
    String stream = cell.stream();
    boolean named =
        streams.contains(stream) || streams.size() < MOST_STREAMS || alwaysNamed.test(stream);
    if (named) {
      streams.add(stream);
    }
    long[] row =
        rows.computeIfAbsent(named ? cell : cell.nameless(), any -> new long[Figure.ALL.size()]);
    for (int i = 0; i < Math.min(row.length, counts.length); i++) {
      row[i] += counts[i];
    }
  }

  void forEach(BiConsumer<Cell, long[]> action) {
    rows.forEach(action);
  }

  boolean isEmpty() {
    return rows.isEmpty();
  }

  /** Drops the other streams, which makes room for new names. */
  void keepOnly(Set<String> kept) {
    streams.retainAll(kept);
    rows.keySet().removeIf(cell -> !kept.contains(cell.stream()) && !cell.equals(cell.nameless()));
  }

  boolean names(String stream) {
    return streams.contains(stream);
  }

  /** A JSON array for each row: its labels, and then its counts. */
  String text() {
    JsonWriter json = JsonWriter.ascii().beginArray();
    rows.forEach(
        (cell, counts) -> {
          json.beginArray().value(cell.stream()).value(cell.kind());
          json.value(cell.inShare()).value(cell.obstacle());
          Arrays.stream(counts).forEach(json::value);
          json.endArray();
        });
    return json.endArray().toString();
  }

  /** Passes on the rows of a {@link #text}, and says whether it was one. */
  static boolean read(String text, BiConsumer<Cell, long[]> action) {
    try {
      for (Json row : Json.read(JsonReader.strict(text, 2)).asArray()) {
        List<Json> items = row.asArray();
        long[] counts = new long[Figure.ALL.size()];
        if (items.size() < LABELS + counts.length) {
          return false;
        }
        for (int i = 0; i < counts.length; i++) {
          counts[i] = items.get(LABELS + i).asLong();
        }
        action.accept(
            new Cell(
                items.get(0).asString(),
                ViewerReport.constant(Kind.values(), items.get(1).asString()),
                items.get(2).asBoolean(),
                ViewerReport.constant(Obstacle.values(), items.get(3).asString())),
            counts);
      }
      return true;
    } catch (JsonException e) {
      return false;
    }
  }
}
