package dev.segswarm.cli;

import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.gateway.internal.dashboard.Finding;
import dev.segswarm.gateway.internal.dashboard.Summary;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What {@code doctor} prints for people: a line for each thing checked, and then the findings. */
final class DoctorReport {
  private static final int WIDTH = 80;

  private final List<String> lines = new ArrayList<>();

  private DoctorReport() {}

  static List<String> of(Summary summary) {
    DoctorReport report = new DoctorReport();
    report.checks(summary);
    for (Finding finding : summary.findings()) {
      String level = finding.level() == Finding.Level.PROBLEM ? "Problem: " : "Warning: ";
      report.lines.addAll(List.of("", level + finding.title()));
      report.paragraph(finding.detail());
      report.paragraph("What to do: " + finding.advice());
    }
    if (summary.findings().isEmpty()) {
      report.lines.addAll(List.of("", "Nothing is wrong: this machine can share this stream."));
    }
    return report.lines.stream().map(Text::oneLine).toList();
  }

  private void checks(Summary summary) {
    for (Summary.Stream stream : summary.streams()) {
      String kind = stream.kind() + (stream.live() ? ", live" : ", on demand");
      row("Stream", stream.url() + (stream.kind().isEmpty() ? "" : " (" + kind + ")"));
      if (!stream.fingerprint().isEmpty()) {
        row("Swarm id", "fingerprint " + stream.fingerprint());
      }
    }
    Boolean ranges = summary.ranges();
    if (ranges != null) {
      row("Origin", ranges ? "honours ranges" : "ignores ranges");
    }
    Boolean webRtc = summary.webRtc();
    if (webRtc == null) {
      return;
    }
    row("WebRTC", webRtc ? candidates(summary) : "cannot run");
    for (NodeStatus.TrackerStatus tracker : summary.trackers()) {
      String state = tracker.state().name().toLowerCase(Locale.ROOT);
      row("Tracker", tracker.url() + " " + (summary.swarms().isEmpty() ? "not asked" : state));
    }
    for (Summary.Swarm swarm : summary.swarms()) {
      Integer others = swarm.others();
      if (others != null) {
        String count = others + (others == 1 ? " other peer, " : " other peers, ");
        row("Swarm", swarm.rendition() + ": " + count + swarm.connected() + " connected");
      }
    }
    Double offload = summary.offload();
    if (offload != null) {
      row("Played", Math.round(100 * offload) + "% from peers");
    }
  }

  private static String candidates(Summary summary) {
    return switch (summary.candidates()) {
      case PUBLIC -> "runs, with a public address";
      case LOCAL -> "runs, with private addresses only";
      case NONE -> "runs, without an address";
      case UNKNOWN -> "made no offer in time";
    };
  }

  private void row(String name, String value) {
    lines.add("%-9s %s".formatted(name, value));
  }

  private void paragraph(String text) {
    StringBuilder line = new StringBuilder(" ");
    // A command at the end stays on one line, so that it can be copied.
    for (String word : text.split("(?<!\\bsudo\\b.{0,400}) ")) {
      if (line.length() > 1 && line.length() + 1 + word.length() > WIDTH) {
        lines.add(line.toString());
        line.setLength(1);
      }
      line.append(' ').append(word);
    }
    lines.add(line.toString());
  }
}
