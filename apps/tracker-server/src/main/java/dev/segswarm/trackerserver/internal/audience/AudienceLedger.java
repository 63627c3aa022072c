package dev.segswarm.trackerserver.internal.audience;

import dev.segswarm.trackerserver.internal.board.Board;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What this node's viewers have reported, and the way to what the other nodes' have. */
public final class AudienceLedger {
  /** A node that has written nothing for so long is gone, and its viewers are elsewhere. */
  private static final Duration PRESENCE = Duration.ofSeconds(10);

  /** After this long without a report, a stream leaves the metrics and its name is free. */
  private static final Duration IDLE = Duration.ofHours(1);

  private final Board board;
  private final LongSupplier wallMillis;
  private final Predicate<String> alwaysNamed;
  private final String node = Long.toHexString(new SecureRandom().nextLong());
  private final Map<Lookback, AudienceHistory> histories = new EnumMap<>(Lookback.class);
  private final AudienceTable sinceStart;
  private final Map<String, Long> reportedAtMillis = new HashMap<>();
  private AudienceTable recent;
  private AudienceTable present;
  private long generation;

  /**
   * @param alwaysNamed the streams that keep their name however many there are
   */
  public AudienceLedger(Board board, LongSupplier wallMillis, Predicate<String> alwaysNamed) {
    this.board = board;
    this.wallMillis = wallMillis;
    this.alwaysNamed = alwaysNamed;
    sinceStart = new AudienceTable(alwaysNamed);
    recent = new AudienceTable(alwaysNamed);
    present = new AudienceTable(alwaysNamed);
    for (Lookback span : Lookback.values()) {
      histories.put(span, new AudienceHistory(span, () -> new AudienceTable(alwaysNamed)));
    }
  }

  public void add(Cell cell, long[] counts) {
    recent.add(cell, counts);
  }

  /** Sets who is watching now: one cell for each viewer. */
  public void setViewers(Stream<Cell> viewers) {
    long[] one = {1};
    present = new AudienceTable(alwaysNamed);
    viewers.forEach(cell -> present.add(cell, one));
  }

  /** Files the latest reports, and tells the other nodes. */
  public void publish() {
    long now = file();
    boolean lost = generation != board.generation();
    generation = board.generation();
    histories.values().forEach(history -> history.publish(board, node, lost));
    board.write(presentSheet(now), node, present.text(), PRESENCE.multipliedBy(3), () -> {});
  }

  /** This node's figures since its start, in Prometheus' text format. */
  public String metrics(Price price) {
    file();
    return AudienceMetrics.of(sinceStart, present, price);
  }

  /** Gathers the figures of all nodes. */
  public void snapshot(Lookback span, Consumer<AudienceSnapshot> then) {
    long now = file();
    long first = span.stepAt(now) - span.steps + 1;
    List<String> sheets = new ArrayList<>();
    for (int i = 0; i < span.steps; i++) {
      sheets.add(span.sheet(first + i));
    }
    sheets.addAll(List.of(presentSheet(now - PRESENCE.toMillis()), presentSheet(now)));
    Map<String, @Nullable Map<String, String>> found = new HashMap<>();
    for (String sheet : sheets) {
      board.read(
          sheet,
          fields -> {
            found.put(sheet, fields);
            if (found.size() == sheets.size()) {
              then.accept(merge(span, now, found));
            }
          });
    }
  }

  private AudienceSnapshot merge(
      Lookback span, long now, Map<String, @Nullable Map<String, String>> found) {
    AudienceHistory own = Objects.requireNonNull(histories.get(span));
    List<List<String>> steps = new ArrayList<>();
    for (long step = span.stepAt(now) - span.steps + 1; step <= span.stepAt(now); step++) {
      steps.add(texts(found, own.text(step), span.sheet(step)));
    }
    List<String> viewers =
        texts(found, present.text(), presentSheet(now - PRESENCE.toMillis()), presentSheet(now));
    return new AudienceSnapshot(span, now, steps, viewers, !found.containsValue(null));
  }

  /** Each node's text from the last of the sheets that has one. */
  private List<String> texts(
      Map<String, @Nullable Map<String, String>> found, String own, String... sheets) {
    Map<String, String> byNode = new HashMap<>();
    for (String sheet : sheets) {
      byNode.putAll(Objects.requireNonNullElse(found.get(sheet), Map.of()));
    }
    byNode.put(node, own);
    return List.copyOf(byNode.values());
  }

  private static String presentSheet(long millis) {
    return "audience:now:" + millis / PRESENCE.toMillis();
  }

  private long file() {
    long now = wallMillis.getAsLong();
    AudienceTable reports = recent;
    recent = new AudienceTable(alwaysNamed);
    histories.values().forEach(history -> history.add(reports, now));
    if (reportedAtMillis.values().removeIf(at -> now - at > IDLE.toMillis())) {
      sinceStart.keepOnly(reportedAtMillis.keySet());
    }
    reports.forEach(
        (cell, counts) -> {
          sinceStart.add(cell, counts);
          if (sinceStart.names(cell.stream())) {
            reportedAtMillis.put(cell.stream(), now);
          }
        });
    return now;
  }
}
