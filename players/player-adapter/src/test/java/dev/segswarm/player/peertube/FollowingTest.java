package dev.segswarm.player.peertube;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.fixtures.MockPeerTube;
import dev.segswarm.fixtures.MockPeerTube.Video;
import dev.segswarm.player.SeedOptions;
import dev.segswarm.player.Seeder;
import dev.segswarm.player.internal.StreamState;
import dev.segswarm.player.internal.StreamStates;
import dev.segswarm.transport.Dialect;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A seeder that is given a list of videos. */
class FollowingTest {
  private static final int VIDEO_BYTES = 2 * MockPeerTube.SEGMENTS * MockPeerTube.SEGMENT_BYTES;

  private final Fediverse world = new Fediverse();
  private final MockPeerTube tube = world.instance("tube", "8.3.0");
  private SwarmNode node;
  private Seeder seeder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "/",
        "/videos/browse?scope=local",
        "/c/news",
        "/c/news/videos",
        "/video-channels/news",
        "/a/news/videos",
        "/w/p/7?playlistPosition=2"
      })
  void everyKindOfListIsSeeded(String path) {
    List<Video> videos = upload(3);

    CompletableFuture<Void> added = follow(path, 100, SeedOptions.builder());
    world.run(20);

    assertThat(added).isCompleted();
    assertSeeds(videos);
    assertThat(world.asked(".ts")).hasSize(3 * 2 * MockPeerTube.SEGMENTS).doesNotHaveDuplicates();
  }

  @Test
  void aNewVideoTakesThePlaceOfTheOldestWhenTheCacheIsFull() {
    List<Video> videos = upload(4);
    follow("/c/news", 2.5, SeedOptions.builder());
    world.run(20);
    assertSeeds(videos.subList(2, 4));

    Video newest = tube.upload();
    world.run(90);

    assertSeeds(List.of(videos.get(3), newest));
    assertThat(world.asked(".ts")).as("nothing is evicted").hasSize(24).doesNotHaveDuplicates();
  }

  @Test
  void theMostViewedComeFirstAndOnlyChosenHeightsCount() {
    List<Video> videos = upload(4);
    videos.get(0).views = 9;
    videos.get(2).views = 5;

    follow("/", 1.2, SeedOptions.builder().order(SeedOptions.Order.MOST_VIEWED).maxHeight(480));
    world.run(20);

    assertSeeds(List.of(videos.get(0), videos.get(2)));
    assertThat(world.asked("720-")).isEmpty();
  }

  @Test
  void aVideoLargerThanTheCacheIsSeededOnlyIfNoneFits() {
    List<Video> videos = upload(2);

    follow("/", 0.5, SeedOptions.builder());
    world.run(20);

    assertSeeds(videos.subList(1, 2));
  }

  @Test
  void videosThatPagesDoNotShareArePassedOver() {
    List<Video> videos = upload(6);
    videos.get(1).hls = false;
    videos.get(2).hashList = false;
    videos.get(3).password = "made-up";
    videos.get(4).state = 2;
    tube.videos.add(
        world.instance("other", "8.3.0").upload("11111111-0000-4000-8000-000000000001"));

    follow("/", 100, SeedOptions.builder());
    world.run(30);
    assertSeeds(List.of(videos.get(0), videos.get(5)));

    videos.get(4).state = 1;
    tube.videos.remove(videos.get(0));
    world.run(90);
    assertSeeds(videos.subList(4, 6));
  }

  @Test
  void aLongListIsReadInPagesAtHalfTheRateThatPeerTubeAllows() {
    List<Video> videos = upload(130);
    videos.forEach(video -> video.heights = List.of(240));

    follow("/", 1000, SeedOptions.builder().maxVideos(120));
    world.run(200);

    assertSeeds(videos.subList(10, 130));
    var ofApi = world.requests.stream().filter(each -> each.what().contains("/api/")).toList();
    assertThat(Fediverse.mostWithin(ofApi, 10)).isLessThanOrEqualTo(25 + 7);
  }

  @Test
  void inALargeListAVideoWithNewFilesIsAnnouncedUnderItsNewHashAlone() {
    tube.version = "7.3.0";
    List<Video> videos = upload(40);
    videos.forEach(video -> video.heights = List.of(240));
    follow("/", 100, SeedOptions.builder());
    world.run(100);
    Video changed = videos.get(7);
    String old = Dialect.V2_2.infoHash("v2-" + changed.playlistUrl() + "-main-0");
    assertThat(world.hashes()).hasSize(40).contains(old);

    changed.master = "renamed-master.m3u8";
    world.run(60);
    world.announces.clear();
    world.run(400);

    assertThat(world.hashes())
        .hasSize(40)
        .doesNotContain(old)
        .contains(Dialect.V2_2.infoHash("v2-" + changed.playlistUrl() + "-main-0"));
  }

  @Test
  void anOutageOfTheApiDropsNothingAndTheListIsReadAgainAfterIt() {
    List<Video> videos = upload(2);
    follow("/c/news", 100, SeedOptions.builder());
    world.run(20);

    world.faults = url -> url.contains("/api/") ? 502 : 0;
    world.run(600);
    assertSeeds(videos);

    world.faults = url -> 0;
    tube.upload();
    world.run(60);
    assertSeeds(tube.videos);
  }

  @Test
  void removingAListRemovesItsVideosAndEndsItsRequests() {
    upload(2);
    follow("/c/news", 100, SeedOptions.builder());
    world.run(20);

    seeder.remove(tube.url + "/c/news");
    world.run(30);
    world.requests.clear();
    world.run(600);

    assertSeeds(List.of());
    assertThat(world.requests).isEmpty();
  }

  @Test
  void anUnknownChannelIsRefusedByName() {
    CompletableFuture<Void> added = follow("/c/nobody", 100, SeedOptions.builder());
    world.run(5);

    assertThat(added)
        .failsWithin(Duration.ZERO)
        .withThrowableThat()
        .withMessageContaining("/c/nobody names no public channel");
  }

  private List<Video> upload(int count) {
    return Stream.generate(tube::upload).limit(count).toList();
  }

  private CompletableFuture<Void> follow(String path, double room, SeedOptions.Builder options) {
    node = world.node(Fediverse.settings().cachedSegmentsBytes((long) (room * VIDEO_BYTES)));
    seeder = Seeder.start(node, List.of());
    return seeder.add(tube.url + path, options.build());
  }

  private void assertSeeds(List<Video> videos) {
    assertThat(seeder.unwrap(StreamStates.class).states())
        .extracting(StreamState::swarmId)
        .containsExactlyInAnyOrderElementsOf(videos.stream().map(Video::playlistUrl).toList());
  }
}
