package dev.segswarm.gateway.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.NodeStatus.TrackerStatus.State;
import dev.segswarm.core.internal.Tally;
import dev.segswarm.player.internal.OriginFault;
import dev.segswarm.player.internal.OriginFault.Subject;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.internal.link.Reach;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a running node's dashboard concludes. Each test spoils a healthy node in one way. */
class DiagnosisTest {
  private final Tally tally = new Tally();
  private LoaderSettings settings = LoaderSettings.builder().build();
  private String webRtcProblem;
  private Reach reach = new Reach(Reach.Scope.PUBLIC, "");
  private List<State> trackers = List.of(State.CONNECTED);
  private String swarmId = "https://cdn.test/live/master.m3u8";
  private int swarmSize = 3;
  private int peers = 2;
  private boolean ignoresRanges;
  private final PastTotals pastTotals = new PastTotals();
  private long millis;
  private List<OriginFault> faults = List.of();
  private String title = "";
  private String notShared;
  private ViewerReport.Obstacle forbiddance = ViewerReport.Obstacle.NONE;
  private boolean seeding;
  private boolean overdue = true;

  @Test
  void healthyNodeHasNoFinding() {
    assertThat(findings()).isEmpty();
  }

  @Test
  void nothingIsBlamedWhileTrackersAndPeersStillHaveTime() {
    overdue = false;
    peers = 0;
    assertThat(findings()).isEmpty();

    swarmSize = 0;
    trackers = List.of(State.CONNECTING);
    reach = new Reach(Reach.Scope.NONE, "none yet");
    assertThat(findings()).isEmpty();

    overdue = true;
    assertThat(findings()).containsExactly("problem no-candidates", "problem tracker-unreachable");
  }

  @Test
  void sharingOffHidesAllThatFollowsFromIt() {
    settings = settings.toBuilder().useP2P(false).build();
    trackers = List.of();
    peers = 0;

    assertThat(findings()).containsExactly("problem p2p-off");
  }

  @Test
  void missingLibraryIsNotAlsoBlamedOnTheFirewall() {
    webRtcProblem = "libpulse.so.0 is missing";
    peers = 0;

    assertThat(findings()).containsExactly("problem native-library");
  }

  @Test
  void noTracker() {
    trackers = List.of();
    swarmSize = 0;
    peers = 0;

    assertThat(findings()).containsExactly("problem no-tracker");
  }

  @Test
  void badTrackersOnlyWarnWhileOneWorksOrPeersRemain() {
    trackers = List.of(State.UNREACHABLE, State.REFUSING, State.CONNECTED);
    assertThat(findings())
        .containsExactly("warning tracker-unreachable", "warning tracker-refusing");

    trackers = List.of(State.UNREACHABLE);
    assertThat(findings()).containsExactly("warning tracker-unreachable");

    peers = 0;
    assertThat(findings()).containsExactly("problem tracker-unreachable");
  }

  @Test
  void tokenInThePathIsSuspectedOnlyWhileAlone() {
    swarmId = "https://cdn.test/5f4dcc3b5aa765d61d8327deb882cf99/master.m3u8";
    assertThat(findings()).isEmpty();

    swarmSize = 1;
    peers = 0;
    assertThat(findings()).containsExactly("problem no-peers", "warning swarm-id-token");

    title = "A video whose instance has named its swarms";
    assertThat(findings()).containsExactly("problem no-peers");
  }

  @Test
  void countThatIsOlderThanTheLinksIsNoEmptySwarm() {
    swarmSize = 1;

    assertThat(findings()).isEmpty();
  }

  @Test
  void seederAmongSeedersIsUnreachableOnlyOnceALinkHasFailed() {
    seeding = true;
    peers = 0;
    assertThat(findings()).isEmpty();

    tally.add(Tally.Counter.LINKS_FAILED, 1);
    assertThat(findings()).containsExactly("problem peers-unreachable");
  }

  @Test
  void transfersShowAnOriginWithoutRangesAndWrongBytes() {
    ignoresRanges = true;
    tally.add(Tally.Counter.PEERS_BANNED, 1);

    assertThat(findings()).containsExactly("warning no-ranges", "warning wrong-bytes");
  }

  @Test
  void aBanIsReportedForFiveMinutes() {
    tally.add(Tally.Counter.PEERS_BANNED, 1);
    millis = 1000;
    assertThat(findings()).containsExactly("warning wrong-bytes");

    millis += 301_000;
    assertThat(findings()).isEmpty();
  }

  @Test
  void peersThatPassNothingAreReportedUntilAByteMoves() {
    assertThat(findings()).isEmpty();
    tally.add(Tally.Counter.SEGMENTS_LOADED, 20);
    assertThat(findings()).containsExactly("warning nothing-exchanged");

    tally.add(Tally.Counter.P2P_BYTES, 1);
    assertThat(findings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"140, 550, true", "50, 260, false"})
  void theReserveIsNamedWhileItCostsMuch(long forReserve, long fromOrigin, boolean named) {
    tally.add(Tally.Counter.RESERVE_BYTES, forReserve);
    tally.add(Tally.Counter.HTTP_BYTES, fromOrigin);
    tally.add(Tally.Counter.P2P_BYTES, 1000 - fromOrigin);
    millis = 1000;
    assertThat(findings()).isEqualTo(named ? List.of("warning reserve") : List.of());

    tally.add(Tally.Counter.P2P_BYTES, 1000);
    millis += 60_000;
    assertThat(findings()).isEmpty();
  }

  @Test
  void aWrongListBlamesNoPeerAndAFallbackStandsForTheBans() {
    tally.add(Tally.Counter.HASH_LIST_ERRORS, 1);
    assertThat(findings()).containsExactly("warning hash-list-wrong");

    tally.add(Tally.Counter.PEERS_BANNED, 5);
    tally.add(Tally.Counter.TRUST_FALLBACKS, 1);
    assertThat(findings()).containsExactly("warning hash-list-wrong", "warning trust-fallback");
  }

  @ParameterizedTest
  @CsvSource({
    "HTTP_STATUS, 403, SEGMENT, token",
    "HTTP_STATUS, 404, MANIFEST, Check the URL",
    "HTTP_STATUS, 404, SEGMENT, packager",
    "HTTP_STATUS, 429, KEY, limits",
    "HTTP_STATUS, 500, SEGMENT, their logs",
    "TIMEOUT, 0, SEGMENT, overloaded",
    "NETWORK, 0, MANIFEST, reach its port",
    "MANIFEST, 0, MANIFEST, inspect"
  })
  void adviceFitsTheWayInWhichTheOriginFails(Code code, int status, Subject what, String advice) {
    var fault = new OriginFault(what, new LoadException(code, "", status, "no", null), false);
    faults = List.of(fault, fault);

    assertThat(findings())
        .as("alike faults are one finding")
        .containsExactly("problem origin-failing");
    assertThat(diagnose().get(0).advice()).contains(advice);
    assertThat(diagnose().get(0).advice().contains("--header")).isEqualTo(status == 403);
  }

  @Test
  void oneMissingSegmentAmongGoodOnesOnlyWarns() {
    var missing = new LoadException(Code.HTTP_STATUS, "", 404, "no", null);
    faults = List.of(new OriginFault(Subject.SEGMENT, missing, true));

    assertThat(findings()).containsExactly("warning origin-failing");
  }

  @Test
  void aStreamThatIsNotAnnouncedIsNotBlamedOnTheTracker() {
    notShared = "it has no hash list";
    trackers = List.of(State.CONNECTING);
    swarmSize = 0;
    peers = 0;

    assertThat(findings()).containsExactly("problem not-shared");
  }

  @ParameterizedTest
  @CsvSource({"OUTSIDE_SHARE, warning operator-off", "TOKEN_REFUSED, problem token-refused"})
  void norIsTheOperatorsWord(ViewerReport.Obstacle word, String finding) {
    forbiddance = word;
    trackers = List.of(State.CONNECTING);
    swarmSize = 0;
    peers = 0;

    assertThat(findings()).containsExactly(finding);
  }

  private List<String> findings() {
    return diagnose().stream()
        .map(finding -> finding.level().name().toLowerCase(Locale.ROOT) + " " + finding.code())
        .toList();
  }

  private List<Finding> diagnose() {
    NodeStatus.PeerStatus peer =
        new NodeStatus.PeerStatus("id", "key", "video", "", Dialect.V2_3, true, 0, 0, 0);
    NodeStatus node =
        new NodeStatus(
            "own",
            tally.httpBytes(),
            tally.p2pBytes(),
            0,
            tally.counts(),
            webRtcProblem,
            reach,
            ignoresRanges,
            trackers.stream()
                .map(state -> new NodeStatus.TrackerStatus("ws://t", state, ""))
                .toList(),
            List.of(new NodeStatus.SwarmStatus("key", "video", swarmSize, peers, 0, forbiddance)),
            Collections.nCopies(peers, peer),
            List.of());
    pastTotals.add(millis, node);
    StreamState stream =
        new StreamState(swarmId, title, swarmId, "hls-master", true, faults, notShared, List.of());
    Evidence evidence =
        new Evidence(
            settings,
            node,
            List.of(stream),
            seeding,
            overdue,
            pastTotals.at(millis, node),
            Evidence.Probes.NONE);
    return Diagnosis.of(evidence);
  }
}
