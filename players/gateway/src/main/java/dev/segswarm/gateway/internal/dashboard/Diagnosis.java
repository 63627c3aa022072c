package dev.segswarm.gateway.internal.dashboard;

import static dev.segswarm.gateway.internal.dashboard.Finding.Level.PROBLEM;
import static dev.segswarm.gateway.internal.dashboard.Finding.Level.WARNING;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.ViewerReport.Obstacle;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.NodeStatus.TrackerStatus.State;
import dev.segswarm.gateway.internal.dashboard.Finding.Level;
import dev.segswarm.player.internal.OriginFault;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.link.Reach;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Turns evidence into findings. A fault that only follows from another is left out. */
public final class Diagnosis {
  private final Evidence evidence;
  private final NodeStatus node;
  private final boolean connected;
  private final List<Finding> findings = new ArrayList<>();

  private Diagnosis(Evidence evidence) {
    this.evidence = evidence;
    node = evidence.node();
    connected = !node.peers().isEmpty();
  }

  /** Problems first. Empty if nothing is known to be wrong. */
  public static List<Finding> of(Evidence evidence) {
    Diagnosis diagnosis = new Diagnosis(evidence);
    diagnosis.origin();
    if (diagnosis.sharing() && diagnosis.operator() && diagnosis.sites()) {
      boolean linkable = diagnosis.webRtc();
      diagnosis.trackers();
      diagnosis.swarmIds();
      if (linkable) {
        diagnosis.peers();
      }
      diagnosis.transfers();
    }
    return diagnosis.findings.stream().sorted(Comparator.comparing(Finding::level)).toList();
  }

  private void origin() {
    OriginFindings origin = new OriginFindings();
    StreamNames names = new StreamNames(evidence.streams());
    for (int i = 0; i < evidence.streams().size(); i++) {
      for (OriginFault fault : evidence.streams().get(i).faults()) {
        origin.add(names.nameIfSeveral(i), fault);
      }
    }
    LoadException segment = evidence.probes().segmentFailure();
    if (segment != null) {
      origin.add("", new OriginFault(OriginFault.Subject.SEGMENT, segment, false));
    }
    findings.addAll(origin.findings());
  }

  /** Whether any stream is left for which peers are looked for. */
  private boolean sites() {
    List<String> reasons =
        evidence.streams().stream().map(StreamState::notShared).filter(Objects::nonNull).toList();
    boolean others = reasons.size() < evidence.streams().size() || connected || evidence.counted();
    if (!reasons.isEmpty()) {
      add(
          "not-shared",
          others ? WARNING : PROBLEM,
          "A stream is not shared on its site",
          Redaction.textForReport(reasons.get(0)) + ".",
          "For a PeerTube video, give the address of its page. Where the instance itself does not"
              + " share, segswarm nodes still can on a --tracker of your own.");
    }
    return reasons.isEmpty() || others;
  }

  private boolean sharing() {
    if (!evidence.settings().useP2P()) {
      add(
          "p2p-off",
          PROBLEM,
          "Sharing is turned off",
          "No tracker or peer is contacted, so every segment comes from the origin.",
          "Leave out --no-p2p, or set useP2P to true.");
    }
    return evidence.settings().useP2P() && operator();
  }

  /** Whether the operator's tracker lets this node into any swarm. */
  private boolean operator() {
    List<Obstacle> verdicts =
        node.swarms().stream().map(NodeStatus.SwarmStatus::forbiddance).toList();
    if (verdicts.contains(Obstacle.TOKEN_REFUSED)) {
      add(
          "token-refused",
          PROBLEM,
          "The operator's tracker wants a valid token",
          "Without one this node joins no swarm of the stream. The log says what is wrong.",
          "Give --tracker-token a file or URL with a JWT for this stream's name.");
    }
    if (verdicts.contains(Obstacle.SWITCHED_OFF) || verdicts.contains(Obstacle.OUTSIDE_SHARE)) {
      add(
          "operator-off",
          WARNING,
          "The operator has this node play over HTTP",
          verdicts.contains(Obstacle.SWITCHED_OFF)
              ? "Sharing is switched off for the stream."
              : "Only a share of the viewers use peers, and this one is not among them.",
          "Change the policy in the tracker's console.");
    }
    return verdicts.isEmpty() || verdicts.contains(Obstacle.NONE);
  }

  private boolean webRtc() {
    String problem = node.webRtcProblem();
    Reach reach = node.reach();
    if (problem != null) {
      add(
          "native-library",
          PROBLEM,
          "WebRTC's native library is missing",
          "Peers connect over WebRTC, which cannot run here.",
          "Fix this and start again: " + problem);
      return false;
    }
    if (reach.scope() == Reach.Scope.NONE && evidence.overdue() && !connected) {
      add(
          "no-candidates",
          PROBLEM,
          "There is no address to offer peers",
          "WebRTC found no candidates: " + reach.reason() + ".",
          evidence.settings().rtcConfig().relayOnly()
              ? "Correct --turn, or leave out --relay-only."
              : "Connect to a network, allow UDP, and widen --udp-ports if you set it.");
      return false;
    }
    boolean askedStun = !evidence.settings().rtcConfig().stunServers().isEmpty();
    if (reach.scope() == Reach.Scope.LOCAL && askedStun) {
      add(
          "private-candidates",
          WARNING,
          "Only private addresses are on offer",
          "No STUN server gave a public address, so most peers outside this network cannot"
              + " connect.",
          "Allow outgoing UDP, or name another --stun server or a --turn relay. On a server behind"
              + " one-to-one NAT, use --advertise.");
    }
    return true;
  }

  private void trackers() {
    if (node.trackers().isEmpty()) {
      add(
          "no-tracker",
          PROBLEM,
          "No tracker is set",
          "Peers find each other only through a tracker.",
          "Name the one that the other viewers use with --tracker.");
    }
    Level level = hasTracker() || connected ? WARNING : PROBLEM;
    // Trackers are first contacted when a swarm is joined.
    boolean late = evidence.overdue() && !node.swarms().isEmpty();
    for (NodeStatus.TrackerStatus tracker : node.trackers()) {
      String reason = Redaction.textForReport(tracker.reason());
      if (tracker.state() == State.REFUSING) {
        add(
            "tracker-refusing",
            level,
            "A tracker refuses this stream",
            tracker.url() + " says: " + reason + ".",
            "If it serves only listed streams, add the info hashes that 'segswarm inspect' prints."
                + " If it is private, check the key in its URL. Or use another --tracker.");
      } else if (tracker.state() == State.UNREACHABLE) {
        unreachable(level, tracker.url() + " cannot be reached: " + reason + ".");
      } else if (late && tracker.state() == State.CONNECTING) {
        unreachable(level, tracker.url() + " has not accepted the connection.");
      } else if (late && !evidence.counted()) {
        unreachable(level, tracker.url() + " took the connection, and answers no announce.");
      }
    }
  }

  private void unreachable(Level level, String detail) {
    add(
        "tracker-unreachable",
        level,
        "A tracker is unreachable",
        detail + " No new peers are found through it.",
        "Check its URL, and that the firewall lets WebSockets out. Or run your own with 'segswarm"
            + " tracker', and name it on every viewer.");
  }

  private void swarmIds() {
    String advice =
        "Give every viewer and seeder the same --swarm-id (swarmId in P2P Media Loader), such as"
            + " the stream's name.";
    if (evidence.probes().swarmIdVaries()) {
      add(
          "swarm-id-token",
          PROBLEM,
          "Every viewer gets a swarm of its own",
          "The swarm id is the manifest's URL after redirects, and two readings led to different"
              + " URLs: the origin puts a token or a session into the path or the host name.",
          advice);
    } else if (isAlone()
        && evidence.streams().stream()
            .anyMatch(each -> !each.isOnPage() && Redaction.mayHoldToken(each.swarmId()))) {
      add(
          "swarm-id-token",
          WARNING,
          "The swarm id may hold a token",
          "The swarm id is the manifest's URL, and a part of its path looks like a token. If that"
              + " part differs between viewers, they never meet.",
          "Compare the swarm's fingerprint with another viewer's. If they differ: " + advice);
    }
  }

  private void peers() {
    Map<Dialect, Integer> elsewhere = new TreeMap<>(evidence.probes().elsewhere());
    if (isAlone() && !elsewhere.isEmpty()) {
      TreeSet<Dialect> all = new TreeSet<>(evidence.settings().dialects());
      all.addAll(elsewhere.keySet());
      add(
          "other-dialect",
          PROBLEM,
          "The other peers speak another dialect",
          elsewhere.entrySet().stream()
              .map(each -> peers(each.getValue()) + " in dialect " + each.getKey())
              .collect(Collectors.joining(" and ", "The trackers count ", ", and none in ours.")),
          all.stream()
              .map(Dialect::toString)
              .collect(Collectors.joining(",", "Use --protocol ", ".")));
    } else if (isAlone()) {
      add(
          "no-peers",
          PROBLEM,
          "Nobody else is in this swarm",
          "The trackers count no other peer. Peers meet only if they have the same tracker, swarm"
              + " id, dialect and rendition.",
          adviceWhenAlone());
    } else if (!connected && evidence.others() > 0 && hasTracker() && linksAreOverdue()) {
      add(
          "peers-unreachable",
          PROBLEM,
          "No peer can be reached",
          "The trackers count "
              + peers(evidence.others())
              + " besides this one, and no link has opened. A firewall or a strict NAT is the usual"
              + " cause; peers that are full do not answer either.",
          "Allow UDP in both directions. Where that cannot be done, name a --turn relay.");
    }
  }

  private String adviceWhenAlone() {
    if (evidence.streams().stream().allMatch(StreamState::isOnPage)) {
      return "The instance has named the swarms, so nobody may be watching now. Open the video's"
          + " page in a browser, with P2P turned on.";
    }
    return evidence.seeding()
        ? "If there are viewers, compare their tracker and swarm id with this seeder's."
        : "Start a second viewer or 'segswarm seed'. If there are others, compare their tracker,"
            + " swarm id and version of P2P Media Loader (--protocol).";
  }

  private void transfers() {
    if (node.originIgnoresRanges() || Objects.equals(evidence.probes().ranges(), false)) {
      add(
          "no-ranges",
          WARNING,
          "The origin ignores range requests",
          "It sends a whole segment where a few bytes would do: to finish what a peer began, or to"
              + " check a new peer.",
          "Turn on byte ranges at the origin or the CDN, and turn off compression of segments.");
    }
    findings.addAll(TrafficFindings.of(evidence));
    if (evidence.settings().consumeOnly()) {
      add(
          "consume-only",
          WARNING,
          "This node offers nothing",
          "It takes from peers and gives nothing back, so they serve it last.",
          "Leave out --consume-only, and set an --upload-limit if upload is scarce.");
    }
  }

  /** Seeders have no use for each other, so among them silence is no fault. */
  private boolean linksAreOverdue() {
    return evidence.overdue()
        && (!evidence.seeding() || evidence.lately(NodeStatus.Counts::linksFailed) > 0);
  }

  private boolean isAlone() {
    return !connected && hasTracker() && evidence.others() == 0;
  }

  private boolean hasTracker() {
    return evidence.counted()
        && node.trackers().stream().anyMatch(tracker -> tracker.state() == State.CONNECTED);
  }

  private void add(String code, Level level, String title, String detail, String advice) {
    findings.add(new Finding(code, level, title, detail, advice));
  }

  private static String peers(long count) {
    return TrafficFindings.counted(count, "peer");
  }
}
