package dev.segswarm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.fixtures.HttpOrigin;
import dev.segswarm.fixtures.MockPeerTube;
import dev.segswarm.fixtures.Playlists;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands, given the address of a page or a site's own rule. */
class PeerTubeCommandsTest {
  private static final String UUID = "9c9de5e8-0a1e-484a-b099-e80766180a6d";

  private final HttpOrigin server = new HttpOrigin();
  private final MockPeerTube tube = MockPeerTube.on(server, "8.3.0");
  private final MockPeerTube.Video video = tube.upload(UUID);

  @AfterEach
  void stop() {
    server.close();
  }

  @ParameterizedTest
  @CsvSource({
    "6.3.3, URL+V0 URL+V1",
    "7.0.1, URL+V0 URL+V1",
    "7.1.0-rc.1, v2-URL-main-0 v2-URL-main-1 v2-URL-secondary-0",
    "7.10.0, v2-URL-main-0 v2-URL-main-1 v2-URL-secondary-0",
    "8.2.3, v2-URL-main-0 v2-URL-main-1 v2-URL-secondary-0",
    "10.0.0, pt-v2-ID-main-default-240 pt-v2-ID-main-default-720 pt-v2-ID-secondary-default-default"
  })
  void inspectNamesOnlyTheSwarmsOfThatVersion(String version, String ids) {
    tube.version = version;
    video.separateAudio = true;
    video.subtitles = true;

    assertThat(swarmIds(video.page(), "--parts"))
        .containsExactlyInAnyOrder(
            ids.replace("ID", UUID).replace("URL", video.playlistUrl()).split(" "));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/w/%s?start=1m", "/videos/watch/%s;threadId=3", "/videos/embed/%s/#t"})
  void inspectSaysWhatTheSiteSaid(String path) {
    video.separateAudio = true;

    Outcome outcome = Outcome.of("inspect", tube.url + path.formatted(UUID));

    assertThat(outcome.out())
        .contains("PeerTube 8.3.0, dialect 2.3", tube.tracker, video.playlistUrl() + ".sha256.json")
        .contains("FuGEr478XuVjbIYvey2c", "2fMq0WjAzTVvRhQPUpCi");
  }

  @Test
  void whatCannotBePlayedIsRefusedWithItsReason() {
    Outcome.of("inspect", tube.url + "/w/12").assertFailed(1, "names no video");
    Outcome.of("inspect", tube.url + "/c/news").assertFailed(1, "lists videos");
    Outcome.of("inspect", video.page(), "--swarm-id", "x")
        .assertFailed(1, "leave out the swarm id");
    video.hls = false;
    Outcome.of("inspect", video.page()).assertFailed(1, "plain MP4");
    video.state = 4;
    Outcome.of("inspect", video.page()).assertFailed(1, "has not begun");
    video.password = "made-up";
    Outcome.of("inspect", video.page()).assertFailed(1, "X-PeerTube-Video-Password");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "<html>", "[]", "{\"uuid\":7}", "{\"uuid\":\"../../x\"}"})
  void anAnswerThatIsNoVideoIsRefused(String body) {
    server.put("/api/v1/videos/" + UUID, body);

    Outcome.of("inspect", video.page()).assertFailed(1, server.host());
  }

  @Test
  void aVideosNameStaysOneLineOfText() {
    String path = "/api/v1/videos/" + UUID;
    String json = new String(tube.answer(URI.create(path), null).body(), UTF_8);
    server.put(path, json.replace("Film", "A\\nTracker \\u001b[2J"));

    assertThat(Outcome.of("inspect", video.page()).out().lines())
        .contains("Video      A Tracker [2J 6d");
  }

  @Test
  void aManifestWhoseUrlLooksLikeAPageIsStillRead() {
    server.refuse("/api/v1/config", 404);
    String url = server.put("/videos/watch/12", Playlists.playlist("%d.ts", 0, 3, true));

    assertThat(Outcome.of("inspect", url).out()).contains("HLS media playlist", "3 segments");
  }

  @Test
  void aPasswordGoesToTheNamedInstanceAlone() {
    try (HttpOrigin other = new HttpOrigin()) {
      MockPeerTube.Video remote = MockPeerTube.on(other, "7.0.1").upload();
      tube.videos.add(remote);

      List<String> ids =
          swarmIds(tube.url + "/w/" + remote.uuid, "-H", "X-PeerTube-Video-Password: made-up");

      assertThat(ids).as("as its own instance names them").contains(remote.playlistUrl() + "+V1");
      assertThat(server.log()).allMatch(a -> a.headers().containsKey("X-PeerTube-Video-Password"));
      assertThat(other.log())
          .isNotEmpty()
          .noneMatch(a -> a.headers().containsKey("X-PeerTube-Video-Password"));
    }
  }

  @Test
  void aPageIsStoredAndFoundWholeAgain(@TempDir Path folder) {
    video.password = "made-up";
    List<String> flags =
        List.of(
            "--store", folder.toString(), "--no-p2p", "-H", "X-PeerTube-Video-Password: made-up");

    Outcome stored = run("store", video.page(), flags);
    assertThat(stored.err()).contains("Stored video 240p", "4.0 kB");

    assertThat(run("store", "offline:" + stored.out().strip(), flags).err())
        .contains("all there already");
  }

  @Test
  void aSitesRuleNamesItsSwarmsAndLeavesNoOthers() {
    video.separateAudio = true;
    video.subtitles = true;
    String url = video.playlistUrl();

    assertThat(
            swarmIds(url, "--swarm-id=x", "--stream-swarm-id=tv:{swarmId}:{streamType}:{height|a}"))
        .containsExactlyInAnyOrder("tv:x:main:240", "tv:x:main:720", "tv:x:secondary:a");
    assertThat(swarmIds(url, "--stream-swarm-id={defaultStreamSwarmId}"))
        .hasSize(3)
        .isSubsetOf(swarmIds(url));
    assertThat(swarmIds(url, "--stream-swarm-id={streamType}"))
        .as("two renditions never share an id")
        .containsExactlyInAnyOrder("main", "secondary");
  }

  @ParameterizedTest
  @CsvSource({
    "fixed, names no fact",
    "a-{hight}, names {hight}",
    "a-{height, never closed",
    "a}-{height}, never opened",
    "a-$${height}, write {swarmId}"
  })
  void aBadTemplateIsRefused(String template, String why) {
    Outcome.of("inspect", video.playlistUrl(), "--stream-swarm-id", template).assertFailed(2, why);
  }

  private static List<String> swarmIds(String url, String... flags) {
    Outcome outcome = run("inspect --json", url, List.of(flags));
    assertThat(outcome.code()).as(outcome.out()).isZero();
    return Pattern.compile("\"streamSwarmId\":\"([^\"]*)")
        .matcher(outcome.out())
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  private static Outcome run(String command, String url, List<String> flags) {
    List<String> arguments = new ArrayList<>(List.of(command.split(" ")));
    arguments.add(url);
    arguments.addAll(flags);
    return Outcome.of(arguments.toArray(String[]::new));
  }
}
