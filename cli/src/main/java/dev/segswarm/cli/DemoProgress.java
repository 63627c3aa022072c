package dev.segswarm.cli;

import dev.segswarm.core.Traffic;
import dev.segswarm.demo.Member;
import dev.segswarm.demo.Swarm;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The demo's state: a table that redraws itself in a terminal, or else a line now and then. */
final class DemoProgress {
  private static final int BAR = 20;
  private static final int MOST_ROWS = 16;
  private static final long SECONDS_PER_LINE = 2;

  private final Swarm swarm;
  private final PrintWriter out;
  private final boolean redraws;
  private int drawn;
  private long nextLineAt = SECONDS_PER_LINE;

  DemoProgress(Swarm swarm, PrintWriter out, boolean redraws) {
    this.swarm = swarm;
    this.out = out;
    this.redraws = redraws;
  }

  void show(Duration elapsed) {
    if (redraws) {
      List<String> lines = table();
      lines.add(summary(elapsed));
      out.print(drawn == 0 ? "" : "\033[" + drawn + "F\033[J");
      lines.forEach(out::println);
      drawn = lines.size();
    } else if (elapsed.toSeconds() >= nextLineAt) {
      nextLineAt = elapsed.toSeconds() + SECONDS_PER_LINE;
      out.println(summary(elapsed));
    }
    out.flush();
  }

  private List<String> table() {
    List<String> lines = new ArrayList<>();
    lines.add("");
    lines.add("viewer  peers  from origin  from peers  uploaded  share from peers");
    List<Member> members = swarm.members();
    for (int i = 0; i < Math.min(MOST_ROWS, members.size()); i++) {
      Traffic traffic = members.get(i).node().traffic();
      int filled = (int) Math.round(BAR * traffic.offload());
      lines.add(
          String.format(
              Locale.ROOT,
              "%6d %6d %9.2f MB %8.2f MB %6.2f MB  %s",
              i + 1,
              traffic.peers(),
              traffic.httpBytes() / 1e6,
              traffic.p2pBytes() / 1e6,
              traffic.uploadedBytes() / 1e6,
              "#".repeat(filled) + ".".repeat(BAR - filled)));
    }
    lines.add(members.size() > MOST_ROWS ? "and " + (members.size() - MOST_ROWS) + " more" : "");
    return lines;
  }

  private String summary(Duration elapsed) {
    List<Member> members = swarm.members();
    return String.format(
        Locale.ROOT,
        "%3d s: %d nodes, %d stalls, %.2f copies from the origin, %.1f%% saved",
        elapsed.toSeconds(),
        members.size(),
        members.stream().mapToInt(Member::stalls).sum(),
        swarm.originCopies(),
        100 * swarm.offload());
  }
}
