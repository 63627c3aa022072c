package dev.segswarm.player.peertube;

import static dev.segswarm.player.peertube.Fediverse.ALL;
import static dev.segswarm.player.peertube.Fediverse.settings;
import static dev.segswarm.player.peertube.Fediverse.status;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.StreamSwarmIdBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.NodeStatus.TrackerStatus;
import dev.segswarm.fixtures.MockPeerTube;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.transport.Dialect;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What an instance's tracker hears from a node, and when. */
class AnnouncesTest {
  private final Fediverse world = new Fediverse();
  private final MockPeerTube tube = world.instance("tube", "7.3.0");
  private final MockPeerTube.Video video = tube.upload();

  @Test
  void aSeederOfAllDialectsJoinsOnlyThePagesSwarmsOnTheInstancesTracker() {
    video.separateAudio = true;
    video.subtitles = true;

    SwarmNode node = seed(video.page(), settings());
    world.run(10);

    assertThat(world.hashes()).isEqualTo(hashes("main-0", "main-1", "secondary-0"));
    assertThat(status(node).trackers())
        .extracting(TrackerStatus::url)
        .containsExactly("wss://tube.invalid");
    assertThat(world.asked("/1.m3u8")).as("subtitles, which nobody could take").isEmpty();
  }

  @Test
  void theMasterPlaylistsUrlLeadsToTheSameSwarms() {
    seed(video.playlistUrl(), onTracker());
    world.run(10);

    assertThat(world.hashes()).isEqualTo(hashes("main-0", "main-1"));
  }

  @Test
  void aVideoOfAnotherInstanceGoesToThatInstancesTrackerInItsDialect() {
    MockPeerTube.Video remote = world.instance("other", "6.3.3").upload();
    tube.videos.set(0, remote);

    SwarmNode node = seed(tube.url + "/w/" + remote.uuid, onTracker());
    world.run(10);

    assertThat(world.hashes())
        .containsExactlyInAnyOrder(
            Dialect.V0_6.infoHash(remote.playlistUrl() + "+V0"),
            Dialect.V0_6.infoHash(remote.playlistUrl() + "+V1"));
    assertThat(status(node).trackers())
        .extracting(TrackerStatus::url)
        .containsExactly("wss://other.invalid");
  }

  @Test
  void anyOtherStreamIsAnnouncedOnlyIfItsSwarmsAreNamedExactly() {
    video.subtitles = true;
    video.master = "own.m3u8";

    seed(video.playlistUrl(), onTracker());
    seed(video.playlistUrl(), onTracker().dialects(Set.of(Dialect.V2_3)));
    world.run(60);
    assertThat(world.announces).isEmpty();

    seed(video.playlistUrl(), onTracker().dialects(Set.of(Dialect.V2_2)));
    world.run(10);
    assertThat(world.hashes()).isEqualTo(hashes("main-0", "main-1"));

    world.announces.clear();
    seed(
        video.playlistUrl(),
        onTracker().streamSwarmIdBuilder(StreamSwarmIdBuilder.template("x{height}")));
    world.run(10);
    assertThat(world.hashes())
        .containsExactlyInAnyOrder(Dialect.V2_3.infoHash("x240"), Dialect.V2_3.infoHash("x720"));
  }

  @Test
  void aLiveIsAnnouncedOnceItHasBegun() {
    video.live = true;
    video.state = 4;
    CompletableFuture<Void> added = world.seed(video.page());
    world.run(120);
    assertThat(world.announces).isEmpty();
    assertThat(added).isNotDone();

    video.state = 1;
    world.run(15);

    assertThat(world.hashes()).isEqualTo(hashes("main-0", "main-1"));
  }

  @Test
  void aViewerOfAVideoInTranscodingAnnouncesItOnceItIsPublished() {
    video.state = 2;
    CompletableFuture<SwarmStream> opened = SwarmStream.open(world.node(onTracker()), video.page());
    world.run(30);
    assertThat(opened).isCompleted();
    assertThat(world.announces).isEmpty();

    video.state = 1;
    world.run(10);

    assertThat(world.hashes()).isEqualTo(hashes("main-0"));
  }

  @ParameterizedTest
  @CsvSource({
    "list, no hash list",
    "tracker, no tracker",
    "host, no tracker",
    "latency, small latency",
    "build, nightly"
  })
  void whatPagesDoNotShareIsAnnouncedNowhere(String fault, String reason) {
    video.hashList = !fault.equals("list");
    tube.trackerEnabled = !fault.equals("tracker");
    tube.tracker = fault.equals("host") ? "ws://elsewhere.invalid/tracker/socket" : tube.tracker;
    tube.version = fault.equals("build") ? "8.2.3-nightly-2026-01-01" : tube.version;
    video.live = fault.equals("latency");
    video.latencyMode = 3;

    CompletableFuture<Void> added = world.seed(video.page());
    CompletableFuture<SwarmStream> opened = SwarmStream.open(world.node(settings()), video.page());
    world.run(30);

    assertThat(added).failsWithin(Duration.ZERO).withThrowableThat().withMessageContaining(reason);
    assertThat(opened).isCompleted();
    assertThat(world.announces).isEmpty();
  }

  @Test
  void whenAVideoGetsNewFilesItsOldHashesAreNeverAnnouncedAgain() {
    seed(video.page(), settings());
    world.run(30);

    video.master = "renamed-master.m3u8";
    video.heights = List.of(240, 480, 720);
    world.announces.clear();
    world.run(150);

    assertThat(world.hashes()).isEqualTo(hashes("main-0", "main-1", "main-2"));
  }

  @Test
  void aDeletedVideoIsNotAnnouncedAgainNorStopped() {
    SwarmNode node = seed(video.page(), settings());
    world.run(30);

    tube.videos.clear();
    world.announces.clear();
    world.requests.clear();
    world.run(900);
    node.close();
    world.run(1);

    assertThat(world.announces).isEmpty();
    assertThat(world.asked("/api/v1/videos/")).hasSizeBetween(1, 15);
  }

  @Test
  void aBusySeederStaysWithinFifteenMessagesInFiveMinutesAndStillMeetsViewers() {
    video.heights = List.of(240);
    SwarmNode seeder = seed(video.page(), settings());
    String id = status(seeder).peerId();
    List<SwarmNode> viewers = new ArrayList<>();
    for (int i = 0; i < 30; i++) {
      viewers.add(world.node(onTracker()));
      SwarmStream.open(viewers.get(i), video.page());
      world.run(12);
    }
    world.run(300);

    var sent = world.announces.stream().filter(each -> senderOf(each.what()).equals(id)).toList();
    assertThat(Fediverse.mostWithin(sent, 300)).isBetween(10L, 15L);
    assertThat(status(seeder).peerCount()).isGreaterThan(15);
    assertThat(world.asked("sha256")).as("one list for each node").hasSize(viewers.size() + 1);
  }

  @Test
  void anUnknownHashIsLeftAloneForAnHourAndTheTrackerForThreeMinutes() {
    world.network.tracker.refuse("Unknown infoHash x requested by ip 192.0.2.1");
    video.heights = List.of(240);
    SwarmNode node = seed(video.page(), settings());
    world.run(170);
    assertThat(world.network.tracker.sockets()).isZero();
    assertThat(status(node).trackers().get(0).state()).isEqualTo(TrackerStatus.State.REFUSING);

    world.network.tracker.refuse(null);
    world.run(3400);
    assertThat(world.announces).hasSize(1);

    world.run(60);
    assertThat(status(node).swarms().get(0).size()).isOne();
  }

  @Test
  void tooManyRequestsEndThemForFiveMinutes() {
    video.heights = List.of(240);
    seed(video.page(), settings());
    world.run(100);
    world.network.tracker.refuse("Too many requests (16 of ip 192.0.2.1 for torrent x");
    world.run(330);

    assertThat(world.announces).hasSize(2);
  }

  @Test
  void anyTrackerThatRefusesIsAskedEverMoreRarely() {
    video.heights = List.of(240);
    world.network.tracker.refuse("not on the list");
    seed(video.page(), settings().trackerAnnounce(List.of("ws://own.invalid")));
    world.run(1200);

    List<Long> pauses = new ArrayList<>();
    for (int i = 1; i < world.announces.size(); i++) {
      pauses.add(Math.round(world.announces.get(i).second() - world.announces.get(i - 1).second()));
    }
    assertThat(pauses).containsExactly(30L, 60L, 120L, 240L, 300L, 300L);
  }

  private SettingsBuilder<LoaderSettings> onTracker() {
    return settings().trackerAnnounce(List.of(tube.tracker));
  }

  private SwarmNode seed(String url, SettingsBuilder<LoaderSettings> settings) {
    SwarmNode node = world.node(settings);
    world.seed(node, url, ALL);
    return node;
  }

  private Set<String> hashes(String... endings) {
    return Set.copyOf(
        List.of(endings).stream()
            .map(ending -> Dialect.V2_2.infoHash("v2-" + video.playlistUrl() + "-" + ending))
            .toList());
  }

  private static String senderOf(TrackerRequest request) {
    return request instanceof TrackerRequest.Answer answer
        ? answer.peerId()
        : ((TrackerRequest.Announce) request).peerId();
  }
}
