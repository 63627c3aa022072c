package dev.segswarm.acceptance.monitoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.segswarm.acceptance.support.Clips;
import dev.segswarm.acceptance.support.Segswarm;
import dev.segswarm.cli.internal.doctor.Examination;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.BlockingCalls;
import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.Isolated;
import dev.segswarm.fixtures.MockPeerTube;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Playlists;
import dev.segswarm.fixtures.Ports;
import dev.segswarm.fixtures.Program;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.gateway.internal.dashboard.Finding;
import dev.segswarm.gateway.internal.dashboard.RecordJson;
import dev.segswarm.gateway.internal.dashboard.Summary;
import dev.segswarm.player.Seeder;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.trackerserver.TrackerServer;
import dev.segswarm.transport.Dialect;
import dev.segswarm.transport.RtcConfig;
import dev.segswarm.transport.TurnServer;
import java.io.File;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each fault is set up for real, and the doctor must name it and no other. */
@Isolated
class DoctorTest {
  /** For faults that show only by something never happening. */
  private static final Duration BRIEFLY = Duration.ofSeconds(4);

  private static final String PLAYLIST =
      "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\ns0.ts\n#EXT-X-ENDLIST\n";

  private HttpOrigin origin;
  private TrackerServer tracker;
  private String stream;

  @BeforeEach
  void start() throws IOException {
    origin = HttpOrigin.serve(Clips.hlsLadder());
    tracker = TrackerServer.builder().port(0).start();
    stream = origin.url("/master.m3u8");
  }

  @AfterEach
  void stop() {
    tracker.close();
    origin.close();
  }

  @Test
  void healthySwarmHasNoFindingAndCostsTheOriginAFewBytes() throws Exception {
    try (SwarmNode other = viewer(settings(), stream);
        Program doctor = doctor(stream, "--wait", "60s")) {
      assertThat(doctor.exitCode()).as(doctor.toString()).isZero();
      assertThat(doctor.out())
          .contains("(hls-master, on demand)", "honours ranges", "1 other peer, 1 connected")
          .endsWith("Nothing is wrong: this machine can share this stream.\n");
      assertThat(doctor.err()).isEmpty();
      assertThat(origin.bytesSent(".m4s")).isEqualTo(16);
    }
  }

  @Test
  void nativeLibraryMissing() throws Exception {
    List<String> command = new ArrayList<>(Segswarm.command(arguments(stream, "--json")));
    int classPath = command.indexOf("-cp") + 1;
    command.set(
        classPath,
        Arrays.stream(command.get(classPath).split(File.pathSeparator))
            .filter(jar -> !jar.matches(".*webrtc-java-[\\d.]+-\\w+-\\w+\\.jar"))
            .collect(Collectors.joining(File.pathSeparator)));

    try (Program doctor = Program.start(command)) {
      assertThat(doctor.exitCode()).as(doctor.toString()).isEqualTo(1);
      assertThat(doctor.out()).hasLineCount(1);
      JsonNode report = new ObjectMapper().readTree(doctor.out());
      assertThat(report.fieldNames())
          .toIterable()
          .containsExactly(
              "ok",
              "findings",
              "streams",
              "webRtc",
              "candidates",
              "trackers",
              "swarms",
              "ranges",
              "offload");
      assertThat(report.get("ok").asBoolean()).isFalse();
      assertThat(report.findValuesAsText("code")).containsExactly("native-library");
      assertThat(report.at("/findings/0/level").asText()).isEqualTo("problem");
      assertThat(report.at("/findings/0/advice").asText()).contains("add the jar");
    }
  }

  @Test
  void trackerUnreachable() throws Exception {
    String closed = "ws://127.0.0.1:" + Ports.free();

    Summary summary = examine(settings().trackerAnnounce(List.of(closed + "/passkey?k=pass")));

    assertThat(codes(summary)).containsExactly("tracker-unreachable");
    assertThat(summary.findings().get(0).detail()).startsWith(closed + " cannot be reached");
    assertThat(RecordJson.of(summary)).doesNotContain("pass");
  }

  @Test
  void trackerSilent() throws Exception {
    try (DeafTracker silent = DeafTracker.silent()) {
      Summary summary = examine(settings().trackerAnnounce(List.of(silent.url())), stream, BRIEFLY);

      assertThat(codes(summary)).containsExactly("tracker-unreachable");
    }
  }

  @Test
  void trackerRefusing() throws Exception {
    try (DeafTracker refusing = DeafTracker.refusing("members only")) {
      Summary summary = examine(settings().trackerAnnounce(List.of(refusing.url())));

      assertThat(codes(summary)).containsExactly("tracker-refusing");
      assertThat(summary.findings().get(0).detail()).contains("members only");
    }
  }

  @Test
  void noCandidates() throws Exception {
    try (DatagramSocket deaf = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      TurnServer relay = TurnServer.parse("turn:user:password@127.0.0.1:" + deaf.getLocalPort());
      RtcConfig relayed = RtcConfig.builder().turnServers(List.of(relay)).relayOnly(true).build();

      Summary summary = examine(settings().rtcConfig(relayed), stream, BRIEFLY);

      assertThat(codes(summary)).containsExactly("no-candidates");
      assertThat(summary.findings().get(0).advice()).contains("--turn");
    }
  }

  @Test
  void stunServerSilent() throws Exception {
    try (DatagramSocket deaf = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      List<String> stun = List.of("127.0.0.1:" + deaf.getLocalPort());

      Summary summary =
          examine(settings().rtcConfig(RtcConfig.builder().stunServers(stun).build()));

      assertThat(codes(summary)).containsExactly("no-peers", "private-candidates");
    }
  }

  @Test
  void noPeers() throws Exception {
    Summary summary = examine(settings());

    assertThat(codes(summary)).containsExactly("no-peers");
    assertThat(summary.swarms()).hasSize(4).allMatch(swarm -> swarm.others() == 0);
  }

  @Test
  void peersSpeakAnotherDialect() throws Exception {
    try (SwarmNode other = viewer(settings().dialects(Set.of(Dialect.V2_2)), stream)) {
      Summary summary = examine(settings());

      assertThat(codes(summary)).containsExactly("other-dialect");
      assertThat(summary.findings().get(0).advice()).isEqualTo("Use --protocol 2.2,2.3.");
    }
  }

  @Test
  void peersAreCountedButTakeNoLink() throws Exception {
    try (SwarmNode other = viewer(settings().consumeOnly(true), stream)) {
      Summary summary = examine(settings().consumeOnly(true), stream, BRIEFLY);

      assertThat(codes(summary)).containsExactly("peers-unreachable", "consume-only");
    }
  }

  @Test
  void swarmIdsDifferByATokenUntilOneIsGiven() throws Exception {
    try (HttpOrigin cdn = plainOrigin()) {
      String url = cdn.url("/enter.m3u8");
      Summary summary = examine(settings(), url, Patience.LIMIT);
      Summary named =
          Summary.of(
              Examination.of(settings().build(), url, "show", Patience.LIMIT, Duration.ZERO));

      assertThat(codes(summary)).containsExactly("swarm-id-token", "no-peers", "no-ranges");
      assertThat(summary.findings().get(0).advice()).contains("--swarm-id");
      assertThat(RecordJson.of(summary)).doesNotContain("visitor");
      assertThat(codes(named)).doesNotContain("swarm-id-token");
    }
  }

  @Test
  void originWithoutRanges() throws Exception {
    try (HttpOrigin plain = plainOrigin();
        SwarmNode other = viewer(settings(), plain.url("/media.m3u8"))) {
      Summary summary = examine(settings(), plain.url("/media.m3u8"), Patience.LIMIT);

      assertThat(codes(summary)).containsExactly("no-ranges");
      assertThat(summary.ok()).isTrue();
    }
  }

  @Test
  void aPeerTubePageIsExaminedOnItsInstancesTracker() throws Exception {
    try (HttpOrigin server = new HttpOrigin()) {
      MockPeerTube tube = MockPeerTube.on(server, "7.0.1");
      tube.tracker = "ws://127.0.0.1:" + tracker.port() + "/tracker/socket";
      MockPeerTube.Video video = tube.upload();
      video.separateAudio = true;
      var settings = settings().trackerAnnounce(List.of(tube.tracker));

      try (SwarmNode other = viewer(settings, video.page())) {
        Summary summary = examine(settings, video.page(), Patience.LIMIT);
        assertThat(codes(summary)).isEmpty();
        assertThat(summary.swarms())
            .filteredOn(swarm -> swarm.others() != null)
            .extracting(Summary.Swarm::connected)
            .containsExactly(1, 0);
      }
    }
  }

  @Test
  void aPeerTubeTrackerIsNotAskedAboutOtherDialects() throws Exception {
    String peerTube = "ws://127.0.0.1:" + tracker.port() + "/tracker/socket";
    var settings = settings().trackerAnnounce(List.of(peerTube));

    try (SwarmNode other = viewer(settings(), stream)) {
      assertThat(codes(examine(settings, stream, Duration.ofSeconds(1))))
          .containsExactly("not-shared");
      assertThat(codes(examine(settings.dialects(Set.of(Dialect.V2_2)))))
          .containsExactly("no-peers");
    }
  }

  @Test
  void playingShowsWhatComesFromPeers() throws Exception {
    String url = origin.put("/few.m3u8", Playlists.playlist("few%d.ts", 0, 10, true));
    IntStream.range(0, 10)
        .forEach(n -> origin.put("/few" + n + ".ts", Responses.noise("" + n, 50_000)));

    try (SwarmNode seeder = SwarmNode.start(settings().build())) {
      Seeder.start(seeder, List.of(url));
      Patience.await("the seeder").until(() -> seeder.traffic().httpBytes() >= 10 * 50_000);
      try (Program doctor = doctor(url, "--wait", "60s", "--play", "1m")) {
        assertThat(doctor.exitCode()).as(doctor.toString()).isZero();
        assertThat(doctor.out()).containsPattern("Played +([3-9]\\d|100)% from peers");
      }
    }
  }

  @Test
  void manifestMissing() throws Exception {
    String url = origin.url("/secret-folder/gone.m3u8?token=secret");

    Summary summary = examine(settings(), url, Patience.LIMIT);

    assertThat(codes(summary)).containsExactly("origin-failing");
    assertThat(summary.findings().get(0).detail()).contains("404", "gone.m3u8");
    assertThat(RecordJson.of(summary)).doesNotContain("secret");
  }

  @Test
  void segmentsMissing() throws Exception {
    origin.generate("/hollow.m3u8", () -> PLAYLIST);

    Summary summary = examine(settings(), origin.url("/hollow.m3u8"), Patience.LIMIT);

    assertThat(codes(summary)).containsExactly("origin-failing", "no-peers");
    assertThat(summary.findings().get(0).detail()).contains("404", "s0.ts");
  }

  private SettingsBuilder<LoaderSettings> settings() {
    return LoaderSettings.builder()
        .trackerAnnounce(List.of(tracker.url().toString()))
        .rtcConfig(RtcConfig.withoutServers());
  }

  private Summary examine(SettingsBuilder<LoaderSettings> settings) throws Exception {
    return examine(settings, stream, Patience.LIMIT);
  }

  private static Summary examine(
      SettingsBuilder<LoaderSettings> settings, String url, Duration patience) throws Exception {
    return Summary.of(Examination.of(settings.build(), url, null, patience, Duration.ZERO));
  }

  private static List<String> codes(Summary summary) {
    return summary.findings().stream().map(Finding::code).toList();
  }

  /** A viewer whom the tracker has counted. */
  private static SwarmNode viewer(SettingsBuilder<LoaderSettings> settings, String url) {
    SwarmNode node = SwarmNode.start(settings.build());
    SwarmStream.open(node, url).join();
    Patience.await("the tracker's reply")
        .until(
            () ->
                node.unwrap(BlockingCalls.class).status().swarms().stream()
                    .anyMatch(swarm -> swarm.size() > 0));
    return node;
  }

  private Program doctor(String url, String... flags) {
    return Program.start(Segswarm.command(arguments(url, flags)));
  }

  private List<String> arguments(String url, String... flags) {
    List<String> all = new ArrayList<>(List.of("doctor", url, "--stun", "none"));
    all.addAll(List.of("--tracker", tracker.url().toString()));
    all.addAll(List.of(flags));
    return all;
  }

  /** Knows no ranges, and sends each new visitor of {@code /enter.m3u8} to a folder of its own. */
  private static HttpOrigin plainOrigin() {
    AtomicInteger visitors = new AtomicInteger();
    HttpOrigin server = new HttpOrigin();
    server.otherwise(
        exchange -> {
          boolean playlist = exchange.getRequestURI().getPath().endsWith(".m3u8");
          Responses.sendWhole(exchange, 200, playlist ? PLAYLIST.getBytes(UTF_8) : new byte[5000]);
        });
    server.on(
        "/enter.m3u8",
        exchange -> {
          String cookie = exchange.getRequestHeaders().getFirst("Cookie");
          String folder = cookie != null ? cookie : "visitor=" + visitors.incrementAndGet();
          exchange.getResponseHeaders().set("Set-Cookie", folder);
          exchange.getResponseHeaders().set("Location", "/" + folder + "/media.m3u8");
          Responses.sendWhole(exchange, 302, new byte[1]);
        });
    return server;
  }
}
