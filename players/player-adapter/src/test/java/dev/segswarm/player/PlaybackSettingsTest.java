package dev.segswarm.player;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RetryPolicy;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlaybackSettingsTest extends StreamFixture {
  private long requestsFor(String path) {
    return origin.log.stream().filter(asked -> asked.path().equals(path)).count();
  }

  @ParameterizedTest
  @CsvSource({"60, 20, 20", "10, 20, 6", "100, 60, 51"})
  void looksAheadAsFarAsItIsTold(int seconds, int maxPriority, int segments) {
    node =
        node(
            LoaderSettings.builder()
                .lookAhead(ofSeconds(seconds))
                .httpDownloadMaxPriority(maxPriority));
    SwarmStream stream = open(vod(100));

    read(stream, segments(stream).get(0));
    run(5);
    List<LoaderEvent> stillQueued = new ArrayList<>();
    stream.onLoader(LoaderEvent.SegmentAbort.class, stillQueued::add);
    stream.deselect(MediaTrack.Kind.VIDEO);
    run(1);

    assertThat(origin.segments().size() + stillQueued.size()).isEqualTo(segments);
  }

  @Test
  void keepsOnlySoMuchBehindThePlayheadAndCanSeekBack() {
    node = node(LoaderSettings.builder().keepBehind(ofSeconds(6)));
    SwarmStream stream = open(vod(30));
    play(stream, segments(stream).get(0), 15);

    stream.playhead(ofSeconds(21), 0);
    read(stream, segments(stream).get(15));

    assertThat(await(stream.cachedRanges(video(stream))).get(0).start()).hasSeconds(14);
    stream.seek(ofSeconds(2));
    assertThat(play(stream, segments(stream).get(1), 2)).containsExactly("1.ts", "2.ts");
  }

  @Test
  void manifestsKeysAndSegmentsEachHaveTheirRetries() {
    RetryPolicy usual = RetryPolicy.defaults();
    node =
        node(
            LoaderSettings.builder()
                .manifestRetryPolicy(usual.withAttempts(2))
                .keyRetryPolicy(usual.withAttempts(5))
                .segmentRetryPolicy(usual.withAttempts(3)));
    String key = "#EXT-X-KEY:METHOD=AES-128,URI=\"key\"\n#EXTINF";
    SwarmStream stream =
        open(origin.put("v.m3u8", playlist("%d.ts", 0, 1, true).replace("#EXTINF", key)));
    StreamSegment segment = segments(stream).get(0);
    origin.faults = asked -> 503;

    failureOf(SwarmStream.open(node, VirtualOrigin.ROOT + "other.m3u8"));
    failureOf(stream.read(segment.encryption().get(0).key()));
    failureOf(stream.read(segment));

    assertThat(requestsFor("other.m3u8")).isEqualTo(2);
    assertThat(requestsFor("key")).isEqualTo(5);
    assertThat(requestsFor("0.ts")).isEqualTo(3);
  }
}
