package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.NodeStatus.TrackerStatus;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.storage.SegmentStorage;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What {@code /ready} reports: a line for each part of a node that is not working. */
final class Readiness {
  /** When an origin is down, every stream of a catalogue fails alike. */
  private static final int MOST_STREAMS = 10;

  private Readiness() {}

  static List<String> impairmentsOf(
      NodeStatus node, SegmentStorage storage, List<StreamState> streams) {
    List<String> lines = new ArrayList<>();
    if (node.webRtcProblem() != null) {
      lines.add("webrtc: " + node.webRtcProblem());
    }
    storage.problem().ifPresent(problem -> lines.add("store: " + problem));
    for (TrackerStatus tracker : node.trackers()) {
      if (tracker.state() != TrackerStatus.State.CONNECTED) {
        String state = tracker.state().name().toLowerCase(Locale.ROOT);
        lines.add(
            "tracker: "
                + tracker.url()
                + " is "
                + state
                + (tracker.reason().isEmpty() ? "" : ": " + tracker.reason()));
      }
    }
    List<String> failures =
        streams.stream()
            .flatMap(stream -> stream.faults().stream().limit(1))
            .map(fault -> "origin: " + fault.failure().getMessage())
            .toList();
    failures.stream().limit(MOST_STREAMS).forEach(lines::add);
    if (failures.size() > MOST_STREAMS) {
      lines.add("origin: " + (failures.size() - MOST_STREAMS) + " more streams are failing");
    }
    return lines.stream().map(line -> line.replaceAll("[\\p{Cntrl}\\s]+", " ")).toList();
  }
}
