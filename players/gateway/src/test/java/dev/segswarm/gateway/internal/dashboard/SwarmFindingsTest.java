package dev.segswarm.gateway.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Engine;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.core.internal.sim.NetworkConditions;
import dev.segswarm.core.internal.sim.OriginServer;
import dev.segswarm.core.internal.sim.SimulatedNetwork;
import dev.segswarm.fixtures.Playlists;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.player.TrackReader;
import dev.segswarm.storage.SegmentBytes;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The findings of real nodes, which play a live stream of 200 kbit/s on virtual time. */
class SwarmFindingsTest {
  private static final String STREAM = "http://origin.invalid/live.m3u8";

  private final SimulatedNetwork network = new SimulatedNetwork(1, NetworkConditions.EVEN);
  private Function<String, byte[]> files = url -> Responses.noise(url, 50_000);

  SwarmFindingsTest() {
    network.serve(
        request -> {
          long first = network.loop.nanoTime() / (2 * Nanos.SECOND);
          return OriginServer.Answer.of(
              SegmentBytes.wrap(
                  request.url().equals(STREAM)
                      ? Playlists.playlist("%d.ts", first, 8, false).getBytes(UTF_8)
                      : files.apply(request.url())));
        });
  }

  @Test
  void theReserveIsNamedWhereUplinksAreThin() {
    assertThat(findingsOfSix(LoaderSettings.builder().uploadLimit(250_000))).contains("reserve");
  }

  @Test
  void itIsNotNamedWhereThereIsNone() {
    var settings = LoaderSettings.builder().uploadLimit(250_000).maxReserve(Duration.ZERO);

    assertThat(findingsOfSix(settings)).isEmpty();
  }

  @Test
  void aSwarmWithAmpleUplinksHasNoFinding() {
    assertThat(findingsOfSix(LoaderSettings.builder())).isEmpty();
  }

  private List<String> findingsOfSix(SettingsBuilder<LoaderSettings> settings) {
    List<SwarmNode> viewers = Stream.generate(() -> viewer(settings.build())).limit(6).toList();
    network.runFor(Duration.ofSeconds(50));
    return viewers.stream().flatMap(SwarmFindingsTest::findingsOf).toList();
  }

  private SwarmNode viewer(LoaderSettings settings) {
    SwarmNode node = network.start(network.host(1e7, 1e7), settings);
    SwarmStream.open(node, STREAM).thenAccept(open -> play(open.reader(MediaTrack.Kind.VIDEO)));
    network.runFor(Duration.ofSeconds(1));
    return node;
  }

  private static void play(TrackReader reader) {
    reader.next().thenRun(() -> play(reader));
  }

  private static Stream<String> findingsOf(SwarmNode node) {
    NodeStatus status = node.unwrap(Engine.class).status();
    assertThat(status.counts().segmentsLoaded()).isGreaterThan(20);
    Evidence.Recent recent = new PastTotals().at(0, status);
    return Diagnosis.of(
            new Evidence(
                node.settings(), status, List.of(), false, true, recent, Evidence.Probes.NONE))
        .stream()
        .map(Finding::code);
  }
}
