package dev.segswarm.trackerserver.internal.audience;

import dev.segswarm.trackerserver.internal.board.Board;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;

/** This node's reports over one span. Each step is a text, which it also keeps on the board. */
final class AudienceHistory {
  private final Lookback span;
  private final Supplier<AudienceTable> newTable;
  private final TreeMap<Long, String> texts = new TreeMap<>();
  private final Set<Long> unpublished = new HashSet<>();
  private AudienceTable current;
  private long currentStep = -1;

  AudienceHistory(Lookback span, Supplier<AudienceTable> newTable) {
    this.span = span;
    this.newTable = newTable;
    current = newTable.get();
  }

  void add(AudienceTable reports, long nowMillis) {
    long step = span.stepAt(nowMillis);
    if (step != currentStep) {
      currentStep = step;
      current = newTable.get();
      // A clock that was set back returns to a step that has figures.
      AudienceTable.read(text(step), current::add);
      texts.headMap(step - span.steps, true).clear();
    }
    if (!reports.isEmpty()) {
      reports.forEach(current::add);
      texts.put(step, current.text());
      unpublished.add(step);
    }
  }

  String text(long step) {
    return texts.getOrDefault(step, "[]");
  }

  /** Writes a step's whole text, so that doing it twice counts nothing twice. */
  void publish(Board board, String node, boolean everything) {
    List<Long> steps = List.copyOf(everything ? texts.keySet() : unpublished);
    unpublished.clear();
    for (long step : steps) {
      if (texts.containsKey(step)) {
        board.write(span.sheet(step), node, text(step), span.length(), () -> unpublished.add(step));
      }
    }
  }
}
