package dev.segswarm.player.offline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoadException;
import dev.segswarm.player.MediaTrack;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrackChoiceTest extends LibraryFixture {
  @ParameterizedTest
  @CsvSource({Samples.HLS + ",hls", Samples.DASH + ",dash", Samples.SMOOTH + ",smooth"})
  void defaultIs480LinesTheMainAudioAndAllSubtitles(String path, String format) throws IOException {
    Title title = store(request(path));

    assertThat(names(title))
        .containsExactlyInAnyOrder("video 480p", "audio en", "text fr", "text es");
    assertThat(origin.segmentRequests()).hasSize(16).doesNotHaveDuplicates();
    assertThat(title.format()).isEqualTo(format);
    assertThat(title.duration()).isEqualTo(Duration.ofSeconds(8));
    assertThat(title.bytes()).isEqualTo(16 * Publisher.SEGMENT_BYTES);
    assertThat(assertPlaysOffline(title))
        .containsOnlyKeys(title.tracks().stream().map(TitleTrack::id).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {Samples.HLS, Samples.DASH, Samples.SMOOTH})
  void heightAndLanguageMoveTheChoice(String path) throws IOException {
    Title title = store(request(path).maxHeight(1080).language("ger"));
    assertThat(names(title))
        .containsExactlyInAnyOrder("video 720p", "audio de", "text fr", "text es");
    assertPlaysOffline(title);

    assertThat(names(store(request(path).maxHeight(100).language("ja"))))
        .as("with nothing that fits")
        .containsExactlyInAnyOrder("video 360p", "audio en", "text fr", "text es");
  }

  @ParameterizedTest
  @ValueSource(strings = {Samples.HLS, Samples.DASH, Samples.SMOOTH})
  void allTracksAreAll(String path) throws IOException {
    assertThat(assertPlaysOffline(store(request(path).allTracks()))).hasSize(7);
  }

  @ParameterizedTest
  @CsvSource({Samples.HLS + ",500000", Samples.DASH + ",564000", Samples.SMOOTH + ",564000"})
  void callbacksSeeEstimatesBeforeAnySegmentIsFetched(String path, long total) throws IOException {
    List<TitleTrack> offered = new ArrayList<>();
    List<Long> sizes = new ArrayList<>();
    Title title =
        store(
            request(path)
                .tracks(
                    all -> {
                      offered.addAll(all);
                      return all.stream()
                          .filter(one -> one.height() == 360 || one.language().equals("de"))
                          .toList();
                    })
                .sizeCheck(bytes -> sizes.add(bytes) && origin.segmentRequests().isEmpty()));

    assertThat(offered)
        .hasSize(7)
        .filteredOn(track -> track.kind() == MediaTrack.Kind.VIDEO)
        .extracting(TitleTrack::estimatedBytes)
        .containsExactly(3_000_000L, 1_000_000L, 500_000L);
    assertThat(sizes).containsExactly(total);
    assertThat(assertPlaysOffline(title)).hasSize(2);
  }

  @Test
  void choosingNothingIsRefused() throws IOException {
    LoadException failure = failureOf(request(Samples.DASH).tracks(all -> List.of()));

    assertThat(failure).hasMessageContaining("no track that was chosen");
    assertNothingLeft();
  }

  @Test
  void languageDecidesAmongVariantsWithOtherAudioGroups() throws IOException {
    String master =
        """
        #EXTM3U
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="English",LANGUAGE="en",URI="en.m3u8"
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="b",NAME="Deutsch",LANGUAGE="de-AT",URI="de.m3u8"
        #EXT-X-STREAM-INF:BANDWIDTH=1000000,RESOLUTION=854x480,AUDIO="a"
        480.m3u8
        #EXT-X-STREAM-INF:BANDWIDTH=500000,RESOLUTION=640x360,AUDIO="b"
        360.m3u8
        """;
    Title title = store(request(origin.put("/hls/groups.m3u8", master)).language("de"));

    assertThat(names(title)).containsExactlyInAnyOrder("video 360p", "audio de-AT");
    assertPlaysOffline(title);
  }

  @Test
  void audioThatIsInsideTheVideoNeedsNoPlaylist() throws IOException {
    String master =
        """
        #EXTM3U
        #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="English",LANGUAGE="en",DEFAULT=YES
        #EXT-X-MEDIA:TYPE=CLOSED-CAPTIONS,GROUP-ID="c",NAME="CC",INSTREAM-ID="CC1"
        #EXT-X-STREAM-INF:BANDWIDTH=1000000,RESOLUTION=854x480,AUDIO="a",CLOSED-CAPTIONS="c"
        480.m3u8
        """;
    Title title = store(request(origin.put("/hls/muxed.m3u8", master)));

    assertThat(origin.segmentRequests()).hasSize(4);
    assertThat(assertPlaysOffline(title)).hasSize(1);
  }

  @Test
  void radioKeepsOneAudioTrack() throws IOException {
    String radio =
        Samples.ALL
            .get(Samples.DASH)
            .replaceAll("(?s)<AdaptationSet mimeType=\"(video|text).*?Set>", "");
    Title title = store(request(origin.put("/radio.mpd", radio)).language("de"));

    assertThat(names(title)).containsExactly("audio de");
    assertPlaysOffline(title);
  }
}
