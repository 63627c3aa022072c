package dev.segswarm.player;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.internal.Engine;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Reading an on-demand stream. */
class SwarmStreamTest extends StreamFixture {
  @Test
  void playsEachSegmentOnceAndKnowsTheEnd() {
    SwarmStream stream = open(vod(40));
    List<StreamSegment> segments = segments(stream);

    List<String> played = play(stream, segments.get(0), 40);

    assertThat(played).isEqualTo(origin.segments()).startsWith("0.ts").endsWith("39.ts");
    assertThat(stream.next(segments.get(39))).isEmpty();
    assertThat(stream.duration()).contains(ofSeconds(80));
    assertThat(stream.isLive()).isFalse();
    assertThat(stream.segmentAt(video(stream), ofSeconds(7))).contains(segments.get(3));
  }

  @Test
  void loadsNothingUntilAReadAndThenNextToNothingAheadWhileAlone() {
    SwarmStream stream = open(vod(20_000));
    run(30);
    assertThat(origin.segments()).isEmpty();

    read(stream, segments(stream).get(0));
    run(200);

    assertThat(origin.segments()).containsExactly("0.ts", "1.ts");
    assertThat(await(stream.cachedRanges(video(stream))))
        .containsExactly(new TimeRange(ofSeconds(0), ofSeconds(4)));
  }

  @Test
  void aSilentPlayersQueueIsDroppedUntilItIsHeardFromAgain() {
    origin.bitsPerSecond = 8000;
    SwarmStream stream = open(vod(100));
    List<LoaderEvent.SegmentAbort> aborted = new ArrayList<>();
    stream.onLoader(LoaderEvent.SegmentAbort.class, aborted::add);
    read(stream, segments(stream).get(0));

    run(60);
    int dropped = aborted.size();
    stream.playhead(ofSeconds(1), 1);
    run(60);

    assertThat(dropped).isGreaterThan(15);
    assertThat(aborted)
        .as("it was queued anew, and dropped again")
        .hasSizeGreaterThan(dropped + 15);
  }

  @Test
  void aSeekMovesTheQueueAtOnce() {
    origin.bitsPerSecond = 16_000;
    SwarmStream stream = open(vod(1000));
    List<LoaderEvent.SegmentAbort> aborted = new ArrayList<>();
    stream.onLoader(LoaderEvent.SegmentAbort.class, aborted::add);
    play(stream, segments(stream).get(0), 2);
    run(0.1);
    origin.log.clear();

    stream.seek(ofSeconds(1001));
    run(3);

    assertThat(origin.segments()).startsWith("500.ts", "501.ts").allMatch(s -> s.startsWith("50"));
    assertThat(aborted).hasSizeGreaterThan(15);
    assertThat(await(stream.cachedRanges(video(stream))).stream().map(TimeRange::start))
        .containsExactly(ofSeconds(0), ofSeconds(1000));
  }

  @Test
  void aPlayheadFarFromWhatWasReadIsASeek() {
    SwarmStream stream = open(vod(1000));
    read(stream, segments(stream).get(0));

    stream.playhead(ofSeconds(600), 1);
    run(1);

    assertThat(origin.segments()).contains("300.ts", "301.ts").doesNotContain("200.ts");
  }

  @Test
  void aSegmentCanBeReadWhileItArrives() throws IOException {
    origin.sizes = path -> 100_000;
    origin.bitsPerSecond = 800_000;
    SwarmStream stream = open(vod(1));

    try (InputStream input = stream.stream(segments(stream).get(0))) {
      run(0.5);
      assertThat(input.available()).isBetween(30_000, 50_000);
      assertThat(new String(input.readNBytes(4), UTF_8)).isEqualTo("0.ts");
      run(1);
      assertThat(input.readAllBytes()).hasSize(99_996);
    }
  }

  @Test
  void aFailedSegmentFailsItsReadsAndTheNextPlays() {
    origin.faults = asked -> asked.path().equals("0.ts") ? 404 : 0;
    SwarmStream stream = open(vod(2));
    InputStream input = stream.stream(segments(stream).get(0));

    assertThat(failureOf(stream.read(segments(stream).get(0))).status()).hasValue(404);
    assertThatThrownBy(input::read).isInstanceOf(LoadException.class);
    assertThat(read(stream, segments(stream).get(1))).isEqualTo("1.ts");
  }

  @Test
  void aWithdrawnReadCanBeMadeAgain() {
    origin.bitsPerSecond = 8000;
    SwarmStream stream = open(vod(3));
    var first = stream.read(segments(stream).get(0));
    run(0.3);

    first.cancel(false);

    assertThat(play(stream, segments(stream).get(0), 3)).containsExactly("0.ts", "1.ts", "2.ts");
  }

  @Test
  void estimatesTheLinkNotTheCache() {
    origin.sizes = path -> 250_000;
    origin.bitsPerSecond = 3_000_000;
    SwarmStream stream = open(vod(5));
    assertThat(stream.bandwidthEstimate()).isEmpty();

    play(stream, segments(stream).get(0), 5);
    play(stream, segments(stream).get(0), 5);

    assertThat(stream.bandwidthEstimate().orElse(0)).isBetween(2_700_000L, 3_300_000L);
  }

  @Test
  void keysAndInitializationSegmentsComeWithTheirKindAndGapsAreNotFetched() {
    String tags = "#EXT-X-MAP:URI=\"i.mp4\"\n#EXT-X-KEY:METHOD=AES-128,URI=\"k?t=1\",IV=0x01\n";
    String text =
        playlist("%d.ts", 0, 3, true)
            .replace("#EXTINF:2,\n0", tags + "#EXTINF:2,\n0")
            .replace("#EXTINF:2,\n1", "#EXT-X-GAP\n#EXTINF:2,\n1");
    SwarmStream stream = open(origin.put("v.m3u8", text));
    StreamSegment first = segments(stream).get(0);
    Encryption encryption = first.encryption().get(0);

    assertThat(name(await(stream.read(encryption.key())))).isEqualTo("k");
    assertThat(name(await(stream.read(first.initialization().orElseThrow())))).isEqualTo("i.mp4");
    read(stream, first);
    run(5);

    assertThat(encryption.iv()).contains("0x01");
    assertThat(encryption.key().toString()).doesNotContain("t=1");
    assertThat(segments(stream).get(1).isGap()).isTrue();
    assertThat(origin.log.stream().map(asked -> asked.path() + " " + asked.request().kind()))
        .containsExactly(
            "v.m3u8 MANIFEST", "k KEY", "i.mp4 SEGMENT", "0.ts SEGMENT", "2.ts SEGMENT");
  }

  @Test
  void saysWhatCameInsteadOfAManifest() {
    String page = origin.put("v.m3u8", "<!doctype html><title>Sign in</title>");

    LoadException failure = failureOf(SwarmStream.open(node, page + "?token=SECRET"));

    assertThat(failure.code()).isEqualTo(LoadException.Code.MANIFEST);
    assertThat(failure.getMessage()).contains("HTML").doesNotContain("SECRET");
    assertThat(failureOf(SwarmStream.open(node, "v.m3u8")).code())
        .isEqualTo(LoadException.Code.REFUSED);
  }

  @Test
  void aTimelineOfCenturiesIsRefusedByName() {
    String text = playlist("%d.ts", 0, 10, true).replace("EXTINF:2,", "EXTINF:900000000,");

    LoadException failure = failureOf(SwarmStream.open(node, origin.put("v.m3u8", text)));

    assertThat(failure).hasMessageContaining("limit of 200 years");
  }

  @Test
  void closingTheStreamFailsItsReadsAndEndsItsWork() {
    origin.bitsPerSecond = 8000;
    SwarmStream stream = open(vod(100));
    var underWay = stream.read(segments(stream).get(0));
    run(0.3);

    stream.close();
    int requests = origin.log.size();
    run(120);

    assertThat(failureOf(underWay).code()).isEqualTo(LoadException.Code.ABORTED);
    assertThat(failureOf(stream.read(segments(stream).get(1)))).hasMessageContaining("closed");
    assertThat(origin.log).hasSize(requests);
    assertThat(node.unwrap(Engine.class).status().swarms()).isEmpty();
  }

  @Test
  void closingTheNodeLeavesNoReadHangingAndNoTimerSet() {
    SwarmStream stream = open(origin.put("v.m3u8", playlist("%d.ts", 0, 5, false)));
    var underWay = stream.read(segments(stream).get(0));
    run(0.01);

    node.close();
    run(0);

    assertThat(failureOf(underWay).code()).isEqualTo(LoadException.Code.ABORTED);
    assertThat(loop.pending()).isZero();
  }
}
