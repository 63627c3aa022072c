package dev.segswarm.player;

import static dev.segswarm.core.internal.Nanos.MILLI;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** A reader's choice of quality beside a seeder that has every rendition. */
class QualityWithPeersTest {
  private static final String URL = "http://origin.invalid/m.m3u8";
  private static final int SEGMENTS = 80;
  private static final List<Integer> KILOBITS = List.of(250, 1000, 3000);

  private final SimulatedNetwork network = new SimulatedNetwork(1, NetworkConditions.EVEN);
  private final Map<String, SegmentBytes> files = new HashMap<>();
  private final Host viewer = network.host(bytes(10_000), bytes(1500));
  private long stalled;

  private static double bytes(int kilobits) {
    return kilobits * 1000.0 / Byte.SIZE;
  }

  @Test
  void staysWithinTheViewersLinkAndRisesWithItThoughTheOriginIsNotMeasuredAgain() {
    TrackReader reader = join();

    assertThat(watch(reader, 35).subList(25, 35)).containsOnly(1000L);
    viewer.setDownlink(bytes(20_000));
    assertThat(watch(reader, 44).subList(34, 44)).containsOnly(3000L);

    assertThat(stalled).isLessThan(50 * MILLI);
    assertThat(viewer.originBytes).as("of some 30 MB").isLessThan(2_000_000);
  }

  private TrackReader join() {
    network.serve(
        request -> OriginServer.Answer.of(files.computeIfAbsent(request.url(), this::file)));
    Seeder.start(node(network.host(bytes(100_000), bytes(100_000))), List.of(URL));
    network.runFor(Duration.ofSeconds(30));
    StreamOptions options = StreamOptions.builder().quality(QualityChooser.standard()).build();
    TrackReader reader =
        await(SwarmStream.open(node(viewer), URL, options)).reader(MediaTrack.Kind.VIDEO);
    await(reader.next());
    return reader;
  }

  /** The bitrate of each segment, taken when the last has been played. */
  private List<Long> watch(TrackReader reader, int segments) {
    List<Long> seen = new ArrayList<>();
    while (seen.size() < segments) {
      network.runFor(Duration.ofSeconds(2));
      long asked = network.loop.nanoTime();
      seen.add(await(reader.next()).orElseThrow().segment().track().bitrate() / 1000);
      stalled += network.loop.nanoTime() - asked;
    }
    return seen;
  }

  private SwarmNode node(Host host) {
    return network.start(
        host,
        LoaderSettings.builder()
            .trackerAnnounce(List.of(SimulatedNetwork.TRACKER_URL))
            .cachedSegmentsBytes(200_000_000)
            .build());
  }

  private <T> T await(CompletableFuture<T> future) {
    assertThat(network.loop.runUntil(future::isDone, Duration.ofMinutes(1))).isTrue();
    return future.join();
  }

  private SegmentBytes file(String url) {
    String name = url.substring(url.lastIndexOf('/') + 1);
    String kilobits = name.split("[-.]")[0];
    if (name.endsWith(".ts")) {
      return SegmentBytes.wrap(
          Responses.noise(name, (int) (2 * bytes(Integer.parseInt(kilobits)))));
    }
    StringBuilder master = new StringBuilder("#EXTM3U\n");
    KILOBITS.forEach(
        rate ->
            master.append("#EXT-X-STREAM-INF:BANDWIDTH=%d000\n%d.m3u8\n".formatted(rate, rate)));
    String text =
        url.equals(URL)
            ? master.toString()
            : StreamFixture.playlist(kilobits + "-%d.ts", 0, SEGMENTS, true);
    return SegmentBytes.wrap(text.getBytes(UTF_8));
  }
}
