package com.example;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.segswarm.core.HybridLoader;
import dev.segswarm.core.LoaderEvent;
import dev.segswarm.core.Segment;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.demo.Member;
import dev.segswarm.demo.Swarm;
import dev.segswarm.demo.TestStream;
import dev.segswarm.player.MediaTrack;
import dev.segswarm.player.SwarmStream;
import dev.segswarm.storage.SegmentBytes;
import dev.segswarm.transport.RtcConfig;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs each example against an origin and a tracker on this machine, over real WebRTC. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ExamplesTest {
  private static final int SEGMENTS = 10;
  private static final RtcConfig RTC = RtcConfig.loopback();

  private Swarm swarm;
  private List<SegmentBytes> expected;

  @BeforeEach
  void start() throws IOException {
    swarm = Swarm.local().stream(TestStream.vod(SEGMENTS, 100_000));
    expected = download(URI.create(swarm.streamUrl()));
    assertEquals(SEGMENTS, expected.size());
  }

  @AfterEach
  void stop() {
    swarm.close();
  }

  @Test
  void theLoaderFeedsItsQueueToThePlayer() throws Exception {
    Map<String, SegmentBytes> fed = new ConcurrentSkipListMap<>();
    var remaining = new CountDownLatch(3);
    String baseUrl =
        links(links(URI.create(swarm.streamUrl())).get(0)).get(0).toString().replace("0.ts", "");

    QueueLoader.play(
        swarm.trackerUrl(),
        RTC,
        baseUrl,
        new QueueLoader.Player() {
          @Override
          public void feed(Segment segment, SegmentBytes data) {
            fed.put(segment.id(), data);
            remaining.countDown();
          }

          @Override
          public void warn(Exception error) {
            error.printStackTrace();
          }

          @Override
          public void awaitEnd() throws InterruptedException {
            remaining.await();
          }
        });

    assertEquals(expected.subList(0, 3), List.copyOf(fed.values()));
  }

  @Test
  void theStreamPlayerGivesTheDecoderEveryByte() throws IOException {
    var decoder = new ByteArrayOutputStream();

    StreamPlayer.play(swarm.trackerUrl(), List.of(), swarm.streamUrl(), decoder);

    assertArrayEquals(SegmentBytes.concat(expected).toArray(), decoder.toByteArray());
  }

  @Test
  void theStreamPlayerSetsUpItsDecoderOnceAndFeedsItEveryPiece() {
    List<Object> decoded = new ArrayList<>();
    var logged = new LinkedBlockingQueue<String>();
    try (var node = SwarmNode.builder().useP2P(false).build()) {
      SwarmStream stream = StreamPlayer.open(node, swarm.streamUrl(), logged::add);

      StreamPlayer.playByPieces(
          stream,
          new StreamPlayer.Decoder() {
            @Override
            public void configure(MediaTrack track) {
              decoded.add(track);
            }

            @Override
            public void feed(SegmentBytes data, Duration start) {
              decoded.add(data);
            }
          });

      assertEquals(stream.tracks().get(0), decoded.remove(0));
      assertEquals(expected, decoded);
      assertTrue(assertDoesNotThrow(logged::take).startsWith("loaded"));
    }
  }

  @Test
  void aStoredFilmPlays(@TempDir Path folder) throws IOException {
    var decoder = new ByteArrayOutputStream();

    OfflineFilms.storeAndPlay(
        swarm.trackerUrl(),
        RTC,
        swarm.streamUrl(),
        folder,
        bytes -> CompletableFuture.completedFuture(true),
        decoder);

    assertArrayEquals(SegmentBytes.concat(expected).toArray(), decoder.toByteArray());
  }

  @Test
  void loadersShareANodeAndItsMeters() throws IOException {
    String first = links(links(URI.create(swarm.streamUrl())).get(0)).get(0).toString();
    var registry = new SimpleMeterRegistry();

    double offload =
        SharedNode.play(
            swarm.trackerUrl(),
            RTC,
            (video, audio) -> {
              var loaded = new CompletableFuture<SegmentBytes>();
              SharedNode.meter(video.node(), registry);
              HybridLoader live = SharedNode.liveLoader(audio.node(), () -> {});
              live.on(LoaderEvent.SegmentLoaded.class, event -> loaded.complete(event.data()));
              live.load(List.of(Segment.builder("0", first).sequence(0).build()), "news");
              assertEquals(expected.get(0), loaded.join());
              assertFalse(
                  registry.find("segswarm.downloaded").tag("stream", "news").meters().isEmpty());
            });

    assertEquals(0, offload);
  }

  @Test
  void aFolderStandsInForTheOrigin(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("v.m3u8"), "#EXTM3U\n#EXTINF:2,\n0.ts\n#EXT-X-ENDLIST\n");
    Files.write(folder.resolve("0.ts"), expected.get(0).toArray());

    try (var node = FolderOrigin.start(swarm.trackerUrl(), RTC, folder);
        var stream = SwarmStream.open(node, "http://localhost/v.m3u8").join()) {
      assertEquals(
          expected.get(0),
          stream.reader(MediaTrack.Kind.VIDEO).next().join().orElseThrow().bytes());
    }
  }

  @Test
  void aPlayerGetsTheWholeStreamThroughTheGateway() throws IOException {
    List<SegmentBytes> played = new ArrayList<>();

    EmbeddedGateway.play(
        swarm.trackerUrl(), RTC, swarm.streamUrl(), url -> played.addAll(download(url)));

    assertEquals(expected, played);
  }

  @Test
  void theSeederServesAViewer() {
    StreamSeeder.seed(
        swarm.trackerUrl(),
        RTC,
        swarm.streamUrl(),
        () -> {
          Member viewer =
              swarm.viewer(
                  settings -> settings.p2pOnly(true).p2pOnlyTimeout(Duration.ofMinutes(2)));
          swarm.runUntil(() -> !viewer.played().isZero());
          assertTrue(viewer.bytesFromPeers() > 0);
          assertEquals(0, viewer.wrongSegments());
        });
  }

  /** The segments of a master playlist's first variant. */
  static List<SegmentBytes> download(URI master) throws IOException {
    List<SegmentBytes> segments = new ArrayList<>();
    for (URI segment : links(links(master).get(0))) {
      try (InputStream in = segment.toURL().openStream()) {
        segments.add(SegmentBytes.wrap(in.readAllBytes()));
      }
    }
    return segments;
  }

  private static List<URI> links(URI playlist) throws IOException {
    var connection = playlist.toURL().openConnection();
    try (InputStream in = connection.getInputStream()) {
      URI base = URI.create(connection.getURL().toString());
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"))
          .map(base::resolve)
          .toList();
    }
  }
}
