package dev.segswarm.player;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.player.internal.Collector;
import dev.segswarm.player.internal.Hints;
import dev.segswarm.player.internal.OpenRendition;
import dev.segswarm.player.internal.Reply;
import dev.segswarm.player.internal.Session;
import dev.segswarm.player.internal.SessionListener;
import dev.segswarm.player.internal.Source;
import dev.segswarm.storage.SegmentBytes;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** A player over HTTP judges its link by how long responses take. */
class PacingTest extends StreamFixture {
  private static final Hints OVER_HTTP = new Hints(Hints.Caller.OVER_HTTP, Map.of(), "", "", -1, 0);
  private static final int BITRATE = 2_000_000;

  @Test
  void aCachedSegmentLooksAsFastAsTheLinkAndSlowerThanWhatItCannotCarry() throws IOException {
    origin.bitsPerSecond = 3_000_000;

    List<Double> seen = speedsOfCachedSegments(OVER_HTTP, BITRATE, 500_000, 6_000_000);

    assertThat(seen).allSatisfy(speed -> assertThat(speed).isBetween(3e6, 5e6));
  }

  @Test
  void nothingIsHeldBackOnALinkThatCarriesEveryRendition() throws IOException {
    origin.bitsPerSecond = 30_000_000;

    assertThat(speedsOfCachedSegments(OVER_HTTP, BITRATE, 6_000_000))
        .containsOnly(Double.POSITIVE_INFINITY);
  }

  @Test
  void nothingIsHeldBackWithoutAChoice() throws IOException {
    origin.bitsPerSecond = 2_200_000;

    assertThat(speedsOfCachedSegments(OVER_HTTP, BITRATE)).containsOnly(Double.POSITIVE_INFINITY);
  }

  @Test
  void nothingIsHeldBackFromAPlayerWhoseBufferIsRunningDry() throws IOException {
    origin.bitsPerSecond = 3_000_000;
    Hints dry = new Hints(Hints.Caller.OVER_HTTP, Map.of(), "", "one", 300 * Nanos.MILLI, 1);

    assertThat(speedsOfCachedSegments(dry, BITRATE, 6_000_000).subList(1, 8))
        .containsOnly(Double.POSITIVE_INFINITY);
  }

  @Test
  void theFirstPlayerGetsWhatWasReadAtLaunchAndTheNextANewReading() throws IOException {
    Engine engine = node.unwrap(Engine.class);
    Source source = Source.onWeb(engine, origin.put("v.m3u8", playlist("%d.ts", 0, 3, true)), null);
    Session session = new Session(engine, source, TrackOptions.Role.VIEWER, SessionListener.NONE);
    session.open(Reply.ignored());
    run(30);
    origin.put("v.m3u8", playlist("%d.ts", 0, 4, true));

    List<Duration> lengths = new ArrayList<>();
    for (int player = 0; player < 2; player++) {
      session.fresh(OVER_HTTP, Reply.of(top -> lengths.add(top.duration()), failure -> {}));
      run(1);
    }

    assertThat(lengths).containsExactly(Duration.ofSeconds(6), Duration.ofSeconds(8));
  }

  /** Plays the first rendition twice, and gives the second time's speeds in bits per second. */
  private List<Double> speedsOfCachedSegments(Hints hints, int... bitrates) throws IOException {
    origin.sizes = path -> BITRATE / 4;
    StringBuilder master = new StringBuilder("#EXTM3U\n");
    for (int bitrate : bitrates) {
      master.append("#EXT-X-STREAM-INF:BANDWIDTH=%d\n%<d.m3u8\n".formatted(bitrate));
      origin.put(bitrate + ".m3u8", playlist(bitrate + "-%d.ts", 0, 8, true));
    }
    Engine engine = node.unwrap(Engine.class);
    Source source = Source.onWeb(engine, origin.put("m.m3u8", master.toString()), null);
    Session session = new Session(engine, source, TrackOptions.Role.VIEWER, SessionListener.NONE);
    session.open(Reply.ignored());
    run(1);
    OpenRendition rendition = session.rendition(session.top().renditions().get(0));
    rendition.warmUp();
    run(1);
    List<Double> speeds = new ArrayList<>();
    for (int i = 0; i < 16; i++) {
      run(i == 8 ? 60 : 0);
      double askedAt = seconds();
      CompletableFuture<SegmentBytes> got = new CompletableFuture<>();
      MediaSegment segment = Objects.requireNonNull(rendition.find(i % 8, false));
      session
          .playbacks()
          .read(
              rendition,
              segment,
              false,
              hints,
              new Collector(Reply.of(got::complete, got::completeExceptionally)));
      speeds.add(await(got).size() * 8 / (seconds() - askedAt));
    }
    return speeds.subList(8, 16);
  }
}
