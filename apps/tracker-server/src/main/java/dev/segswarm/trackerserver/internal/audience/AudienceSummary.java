package dev.segswarm.trackerserver.internal.audience;

import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.ViewerReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Sums up a snapshot as the console shows it: in all, by each label, and over time. */
public final class AudienceSummary {
  private final AudienceSnapshot snapshot;
  private final AudienceTotals total = new AudienceTotals();
  private final List<AudienceTotals> series = new ArrayList<>();
  private final List<Breakdown> breakdowns =
      List.of(
          new Breakdown("streams", Cell::stream, new TreeMap<>()),
          new Breakdown("kinds", cell -> ViewerReport.word(cell.kind()), new TreeMap<>()),
          new Breakdown("cohorts", Cell::cohort, new TreeMap<>()),
          new Breakdown("reasons", cell -> ViewerReport.word(cell.obstacle()), new TreeMap<>()));
  private boolean whole;

  private record Breakdown(
      String name, Function<Cell, String> label, Map<String, AudienceTotals> rows) {
    AudienceTotals rowOf(Cell cell) {
      return rows.computeIfAbsent(label.apply(cell), any -> new AudienceTotals());
    }
  }

  /**
   * @param wanted the cells that count
   */
  public AudienceSummary(AudienceSnapshot snapshot, Predicate<Cell> wanted) {
    this.snapshot = snapshot;
    whole = snapshot.whole();
    for (List<String> texts : snapshot.steps()) {
      AudienceTotals step = new AudienceTotals();
      series.add(step);
      read(
          texts,
          wanted,
          (cell, counts) -> {
            step.add(cell, counts);
            totalsOf(cell).forEach(totals -> totals.add(cell, counts));
          });
    }
    read(
        snapshot.present(),
        wanted,
        (cell, counts) -> totalsOf(cell).forEach(totals -> totals.addViewers(counts[0])));
  }

  /** Writes fields into an object that has been begun. */
  public void writeTo(JsonWriter json, Price price) {
    Lookback span = snapshot.span();
    json.field("span", span).field("now", snapshot.nowMillis()).field("whole", whole);
    json.field("pricePerGigabyte", price.perGigabyte()).field("currency", price.currency());
    total.writeTo(json.name("total").beginObject(), price);
    json.endObject();
    for (Breakdown breakdown : breakdowns) {
      json.name(breakdown.name()).beginArray();
      breakdown.rows().forEach((name, row) -> writeRow(json, "name", name, row, price));
      json.endArray();
    }
    json.field("stepSeconds", span.step.toSeconds()).name("series").beginArray();
    long step = span.stepAt(snapshot.nowMillis()) - series.size();
    for (AudienceTotals row : series) {
      writeRow(json, "from", ++step * span.step.toMillis(), row, price);
    }
    json.endArray();
  }

  private static void writeRow(
      JsonWriter json, String key, Object value, AudienceTotals row, Price price) {
    row.writeTo(json.beginObject().field(key, value), price);
    json.endObject();
  }

  private Stream<AudienceTotals> totalsOf(Cell cell) {
    return Stream.concat(Stream.of(total), breakdowns.stream().map(each -> each.rowOf(cell)));
  }

  private void read(List<String> texts, Predicate<Cell> wanted, BiConsumer<Cell, long[]> action) {
    for (String text : texts) {
      whole &=
          AudienceTable.read(
              text,
              (cell, counts) -> {
                if (wanted.test(cell)) {
                  action.accept(cell, counts);
                }
              });
    }
  }
}
