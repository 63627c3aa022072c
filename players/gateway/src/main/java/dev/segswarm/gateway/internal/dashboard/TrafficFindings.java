package dev.segswarm.gateway.internal.dashboard;

import static dev.segswarm.gateway.internal.dashboard.Finding.Level.WARNING;

import dev.segswarm.core.internal.NodeStatus.Counts;
import java.util.ArrayList;
import java.util.List;

/** What the segments that a node has lately loaded say of its peers, its checks and its reserve. */
final class TrafficFindings {
  /** Fewer may all be a player's first buffer, which does not wait for peers. */
  private static final int SEGMENTS_THAT_TELL = 15;

  /** A swarm that works well loses a few points to the reserve, which are not worth a stall. */
  private static final int RESERVE_PERCENT = 8;

  private final Evidence evidence;
  private final List<Finding> findings = new ArrayList<>();

  private TrafficFindings(Evidence evidence) {
    this.evidence = evidence;
  }

  static List<Finding> of(Evidence evidence) {
    TrafficFindings traffic = new TrafficFindings(evidence);
    traffic.hashList();
    boolean lies = traffic.lies();
    if (!lies && !evidence.seeding() && !traffic.reserve()) {
      traffic.exchange();
    }
    return traffic.findings;
  }

  private void hashList() {
    long wrong = evidence.lately(Counts::hashListErrors);
    if (wrong > 0) {
      add(
          "hash-list-wrong",
          "The origin disagrees with the hash list",
          "In the last minutes, the origin's own bytes did not match the list for "
              + counted(wrong, "segment")
              + ". No peer is at fault, and every viewer has to fetch such a segment from the origin.",
          "Make the list anew from the files that the origin serves now, and purge both from the"
              + " CDN. The log names the segments.");
    }
  }

  private boolean lies() {
    long banned = evidence.lately(Counts::peersBanned);
    boolean fellBack = evidence.lately(Counts::trustFallbacks) > 0;
    if (fellBack) {
      add(
          "trust-fallback",
          "A swarm fell back to the origin",
          "In the last minutes its peers sent wrong bytes again and again, so this node stopped taking from them for a while.",
          "Check every byte, with --hashes or a signing seeder and --trusted-key. If one path serves"
              + " several streams, give each a --swarm-id of its own.");
    } else if (banned > 0) {
      add(
          "wrong-bytes",
          "Peers sent wrong bytes",
          "In the last minutes, bytes from "
              + counted(banned, "peer")
              + " failed a check. They may be watching another stream under the same swarm id.",
          "If one path serves several streams, give each a --swarm-id of its own.");
    }
    return fellBack;
  }

  private boolean reserve() {
    Evidence.Recent recent = evidence.recent();
    long percent = 100 * recent.reserveBytes() / Math.max(1, recent.bytes());
    boolean limits = percent >= RESERVE_PERCENT;
    if (limits) {
      add(
          "reserve",
          "The reserve limits the saving",
          percent
              + "% of the latest bytes came from the origin though peers offered them. Waiting longer"
              + " would have spent the buffer that is kept against a stall.",
          "Give peers more time or more speed: a longer buffer, more distance from the live edge, or"
              + " a seeder. Or lower maxReserve, which saves bytes at the risk of stalls.");
    }
    return limits;
  }

  private void exchange() {
    long unshared = evidence.recent().segmentsUnshared();
    if (!evidence.node().peers().isEmpty() && unshared >= SEGMENTS_THAT_TELL) {
      add(
          "nothing-exchanged",
          "Peers are connected, and nothing passes",
          "The last "
              + unshared
              + " segments all came from the origin, and no peer took any. The peers are at another"
              + " place in the stream, or cannot send in the time that the reserve leaves them.",
          "Start 'segswarm seed' on a fast line, which holds what each viewer needs next.");
    }
  }

  private void add(String code, String title, String detail, String advice) {
    findings.add(new Finding(code, WARNING, title, detail, advice));
  }

  static String counted(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
