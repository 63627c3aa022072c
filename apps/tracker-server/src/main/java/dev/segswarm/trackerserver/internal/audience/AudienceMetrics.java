package dev.segswarm.trackerserver.internal.audience;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Figure;
import java.math.BigDecimal;
import java.util.Map;
import java.util.TreeMap;

/** Writes a node's audience in Prometheus' text format. */
final class AudienceMetrics {
  private static final String PREFIX = "segswarm_audience_";

  private final StringBuilder text = new StringBuilder();

  private AudienceMetrics() {}

  static String of(AudienceTable sinceStart, AudienceTable present, Price price) {
    AudienceMetrics out = new AudienceMetrics();
    out.family("viewers", "Viewers who are watching through this node", present, 0);
    for (Figure figure : Figure.ALL) {
      String name = ViewerReport.word(figure).replace("millis", "seconds") + "_total";
      out.family(name, meaning(figure), sinceStart, figure.ordinal());
    }
    out.head("price_per_gigabyte", "What the operator pays for 10^9 bytes from the origin");
    out.sample(
        "price_per_gigabyte",
        "currency=" + quoted(price.currency()),
        BigDecimal.valueOf(price.perGigabyte()));
    return out.text.toString();
  }

  private static String meaning(Figure figure) {
    return switch (figure) {
      case HTTP_BYTES -> "Segment bytes from the origin, by why they did not come from peers";
      case P2P_BYTES -> "Segment bytes from peers";
      case UPLOADED_BYTES -> "Segment bytes sent to peers";
      case PLAY_MILLIS -> "Time spent playing";
      case STALLS -> "Times that playing stopped for lack of data";
      case STALL_MILLIS -> "Time spent stalled";
      case STARTS -> "Times that playing began";
      case STARTUP_MILLIS -> "Time spent waiting for those beginnings";
    };
  }

  private void family(String name, String meaning, AudienceTable table, int column) {
    boolean byReason = name.startsWith("http_bytes");
    Map<String, Long> series = new TreeMap<>();
    table.forEach(
        (cell, counts) -> series.merge(labels(cell, byReason), counts[column], Long::sum));
    head(name, meaning);
    int decimals = name.contains("seconds") ? 3 : 0;
    series.forEach((labels, count) -> sample(name, labels, BigDecimal.valueOf(count, decimals)));
  }

  private void head(String name, String meaning) {
    String type = name.endsWith("_total") ? "counter" : "gauge";
    text.append("# HELP " + PREFIX + name + " " + meaning + "\n");
    text.append("# TYPE " + PREFIX + name + " " + type + "\n");
  }

  private void sample(String name, String labels, BigDecimal value) {
    text.append(PREFIX + name + "{" + labels + "} " + value.toPlainString() + "\n");
  }

  private static String labels(Cell cell, boolean withReason) {
    return ("stream=" + quoted(cell.stream()))
        + (",kind=" + quoted(ViewerReport.word(cell.kind())))
        + (",cohort=" + quoted(cell.cohort()))
        + (withReason ? ",reason=" + quoted(ViewerReport.word(cell.obstacle())) : "");
  }

  private static String quoted(String value) {
    return '"' + value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
  }
}
