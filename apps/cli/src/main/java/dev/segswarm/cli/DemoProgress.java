package dev.segswarm.cli;

import dev.segswarm.core.Traffic;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The demo's state: a table that redraws itself in a terminal, or else a line now and then. */
final class DemoProgress {
  private static final int BAR = 20;
  private static final int MOST_ROWS = 14;
  private static final long SECONDS_PER_LINE = 2;

  private final DemoSwarm demo;
  private final PrintWriter out;
  private final boolean redraws;
  private int drawn;
  private long nextLineAt = SECONDS_PER_LINE;

  DemoProgress(DemoSwarm demo, PrintWriter out, boolean redraws) {
    this.demo = demo;
    this.out = out;
    this.redraws = redraws;
  }

  void show(Duration elapsed) {
    if (redraws) {
      List<String> lines = table();
      lines.add(summary(elapsed));
      // One write that overwrites in place, and does not wrap, neither flickers nor creeps.
      String up = drawn == 0 ? "" : "\033[" + drawn + "F";
      out.print(up + "\033[?7l" + String.join("\033[K\n", lines) + "\033[K\n\033[J\033[?7h");
      drawn = lines.size();
    } else if (elapsed.toSeconds() >= nextLineAt) {
      nextLineAt = elapsed.toSeconds() + SECONDS_PER_LINE;
      out.println(summary(elapsed));
    }
    out.flush();
  }

  private List<String> table() {
    List<String> rows = new ArrayList<>();
    demo.nodes().forEach((name, node) -> rows.add(row(name, node.traffic())));
    List<String> lines = new ArrayList<>();
    lines.add("");
    lines.add("viewer  peers  from origin  from peers   uploaded  share from peers");
    lines.addAll(rows.subList(0, Math.min(MOST_ROWS, rows.size())));
    lines.add(rows.size() > MOST_ROWS ? "and " + (rows.size() - MOST_ROWS) + " more" : "");
    return lines;
  }

  private static String row(String name, Traffic traffic) {
    int filled = (int) Math.round(BAR * traffic.offload());
    return String.format(
        Locale.ROOT,
        "%6s %6d %9.2f MB %8.2f MB %7.2f MB  %s",
        name,
        traffic.peers(),
        traffic.httpBytes() / 1e6,
        traffic.p2pBytes() / 1e6,
        traffic.uploadedBytes() / 1e6,
        "#".repeat(filled) + ".".repeat(BAR - filled));
  }

  private String summary(Duration elapsed) {
    List<Traffic> all = demo.traffic();
    return String.format(
        Locale.ROOT,
        "%3d s  viewers %d  stalls %d  origin %.2f MB  peers %.2f MB (%.1f%%)",
        elapsed.toSeconds(),
        demo.viewers(),
        demo.stalls(),
        all.stream().mapToLong(Traffic::httpBytes).sum() / 1e6,
        all.stream().mapToLong(Traffic::p2pBytes).sum() / 1e6,
        100 * DemoSwarm.offloadOf(all));
  }
}
