package dev.segswarm.core.internal.operator;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Figure;
import dev.segswarm.common.internal.ViewerReport.Kind;
import dev.segswarm.common.internal.ViewerReport.Obstacle;
import dev.segswarm.core.internal.Tally;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Counts for one stream, and gives what has been added since the last report. */
final class Reporter {
  private final String stream;
  private final Tally tally;
  private final long[] fromPlayer = new long[Figure.ALL.size()];
  private final long[] reported = new long[Figure.ALL.size()];
  private Kind kind = Kind.LIBRARY;

  Reporter(String stream, Tally tally) {
    this.stream = stream;
    this.tally = tally;
  }

  Kind kind() {
    return kind;
  }

  void setKind(Kind next) {
    kind = next;
  }

  void count(Figure figure, long more) {
    fromPlayer[figure.ordinal()] += more;
  }

  /** Null if nothing has happened. */
  @Nullable ViewerReport take(boolean inShare, Obstacle obstacle) {
    List<Long> figures = new ArrayList<>();
    boolean any = false;
    for (Figure figure : Figure.ALL) {
      long total = fromPlayer[figure.ordinal()] + fromEngine(figure);
      figures.add(total - reported[figure.ordinal()]);
      any |= total != reported[figure.ordinal()];
      reported[figure.ordinal()] = total;
    }
    return any ? new ViewerReport(stream, kind, inShare, obstacle, figures) : null;
  }

  private long fromEngine(Figure figure) {
    return switch (figure) {
      case HTTP_BYTES -> tally.httpBytes();
      case P2P_BYTES -> tally.p2pBytes();
      case UPLOADED_BYTES -> tally.uploadedBytes();
      default -> 0;
    };
  }
}
