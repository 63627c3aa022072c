package dev.segswarm.trackerserver.internal.audience;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Kind;
import dev.segswarm.common.internal.ViewerReport.Obstacle;

/** The viewers whose reports are added together. */
public record Cell(String stream, Kind kind, boolean inShare, Obstacle obstacle) {
  /** Stands for all streams beyond the limit on names. */
  static final String OTHER_STREAMS = "(other streams)";

  public static Cell of(ViewerReport report) {
    return new Cell(report.stream(), report.kind(), report.inShare(), report.obstacle());
  }

  String cohort() {
    return inShare ? "p2p" : "http";
  }

  Cell nameless() {
    return new Cell(OTHER_STREAMS, kind, inShare, obstacle);
  }
}
