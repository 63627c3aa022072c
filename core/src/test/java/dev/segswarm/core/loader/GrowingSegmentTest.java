package dev.segswarm.core.loader;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.RenditionId;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.SegmentSink;
import dev.segswarm.core.internal.Track;
import dev.segswarm.core.internal.TrackOptions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.Dialect;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Low-latency DASH: segments of 2 s that the origin sends in ten chunks, each as it is made. */
class GrowingSegmentTest {
  private static final int CHUNKS = 10;
  private static final long CHUNK_TIME = 200 * MILLI;
  private static final int CHUNK_BYTES = Rig.SIZE / CHUNKS;
  private static final Duration BUFFER = Duration.ofMillis(1200);

  private final Rig rig = new Rig();
  private final List<Viewer> viewers = new ArrayList<>();
  private long zero;
  private int next;

  @Test
  void viewersShareEachChunkWhileTheSegmentIsMade() {
    start(3, settings -> settings);
    play(3);
    long before = fromOrigin();

    play(20);

    assertThat((fromOrigin() - before) / (20.0 * Rig.SIZE))
        .as("copies from the origin")
        .isLessThan(1.6);
    viewers.forEach(Viewer::assertPlayedWell);
  }

  @Test
  void originTakesOverInTimeWhenTheSourceVanishes() {
    start(3, settings -> settings);
    play(6);
    viewers.forEach(viewer -> viewer.read(next));
    rig.run(Duration.ofSeconds(1));
    Viewer source =
        viewers.stream()
            .max(
                Comparator.comparingLong(
                    one -> one.client.node.traffic().httpBytes() - one.httpBefore))
            .orElseThrow();

    source.client.host.setOnline(false);
    viewers.remove(source);
    rig.run(Duration.ofSeconds(1));
    next++;
    play(3);

    viewers.forEach(Viewer::assertPlayedWell);
  }

  @Test
  void peerWithOtherBytesIsNeverFollowed() {
    start(2, settings -> settings);
    viewers.get(0).host = "other";

    play(10);

    viewers.get(1).assertPlayedWell();
  }

  @Test
  void peerThatTurnsToOtherBytesIsFoundOut() {
    start(2, settings -> settings);
    play(5);
    viewers.get(0).host = "other";
    play(40);
    viewers.get(1).wrong = 0;

    play(20);

    assertThat(viewers.get(1).wrong).isZero();
  }

  @Test
  void viewerThatDoesNotUploadIsNeverASource() {
    start(2, settings -> settings.consumeOnly(viewers.isEmpty()));

    play(10);

    assertThat(viewers.get(0).client.node.traffic().uploadedBytes()).isZero();
    viewers.forEach(Viewer::assertPlayedWell);
  }

  private void start(int count, UnaryOperator<SettingsBuilder<LoaderSettings>> settings) {
    while (viewers.size() < count) {
      viewers.add(new Viewer(rig.client(settings)));
    }
    rig.run(Duration.ofSeconds(5));
    zero = rig.now();
    rig.madeAt = (number, end) -> zero + (number * CHUNKS + (end - 1) / CHUNK_BYTES) * CHUNK_TIME;
    rig.fault = (seen, answer) -> answer.with(OriginServer.Flaw.NO_LENGTH);
  }

  private void play(int segments) {
    for (int i = 0; i < segments; i++, next++) {
      viewers.forEach(viewer -> viewer.read(next));
      rig.run(Duration.ofSeconds(2));
    }
  }

  private long fromOrigin() {
    return viewers.stream().mapToLong(viewer -> viewer.client.node.traffic().httpBytes()).sum();
  }

  /** A player that asks for each segment as its first chunk appears. */
  private final class Viewer {
    final Client client;
    final Track track;
    String host = "origin";
    long httpBefore;
    long longestDelay;
    int wrong;
    int unfinished;
    final List<String> failures = new ArrayList<>();

    Viewer(Client client) {
      this.client = client;
      RenditionId id = RenditionId.unshared("video").sharedIn(Dialect.V2_3, "live", 0);
      var options =
          new TrackOptions(
              TrackOptions.Role.VIEWER, "video", Rig.SIZE * 4L, Duration.ofSeconds(2), true);
      track = client.node.unwrap(Engine.class).open(id, options, event -> {});
    }

    void read(int number) {
      httpBefore = client.node.traffic().httpBytes();
      unfinished++;
      Segment segment =
          Rig.segment(host, number).neededBy(rig.network.loop.now().plus(BUFFER)).build();
      track.read(
          segment,
          Map.of(),
          new SegmentSink() {
            private int offset;

            @Override
            public void onStart(long size, Map<String, String> headers) {}

            @Override
            public void onData(SegmentBytes data) {
              longestDelay =
                  Math.max(longestDelay, rig.now() - rig.madeAt.applyAsLong(number, offset + 1));
              wrong += data.equals(Rig.bytes(number).slice(offset, offset + data.size())) ? 0 : 1;
              offset += data.size();
            }

            @Override
            public void onComplete() {
              unfinished -= offset == Rig.SIZE ? 1 : 0;
            }

            @Override
            public void onFailure(LoadException failure) {
              failures.add(failure.getMessage());
            }
          });
    }

    void assertPlayedWell() {
      rig.run(Duration.ofSeconds(1));
      assertThat(failures).isEmpty();
      assertThat(wrong).isZero();
      assertThat(unfinished).isZero();
      assertThat(Duration.ofNanos(longestDelay)).as("a chunk's delay").isLessThan(BUFFER);
    }
  }
}
